import type { CallFilter, CallSummary, Review } from "../../../src/review/review.ts";
import { List } from "../../list.ts";

const PAGE = 100;
/** If more pages of calls than this arrive between two fetches, the list drops the older ones. */
const CATCH_UP_PAGES = 20;

export type Filter = Omit<CallFilter, "limit" | "before">;

/** The recorded calls that fit a filter, newest first. Only as many are fetched as have been scrolled to. */
export class CallPager {
  readonly list = new List<CallSummary>((call) => call.id);
  private current: Filter = {};
  private complete = false;

  constructor(private readonly review: Review) {}

  get filter(): Filter {
    return this.current;
  }

  set filter(filter: Filter) {
    this.current = filter;
    this.list.reset();
  }

  get hasOlder(): boolean {
    return !this.complete;
  }

  /** Fetches the newest calls, down to those that are already listed. */
  async fetchNewer(): Promise<void> {
    const { filter } = this;
    const newestKnown = this.list.items[0]?.id ?? Number.POSITIVE_INFINITY;
    const fresh: CallSummary[] = [];
    let [ended, oldest] = [false, Number.POSITIVE_INFINITY];
    do {
      const page = await this.review.calls({ ...filter, before: fresh.at(-1)?.id, limit: PAGE });
      fresh.push(...page);
      [ended, oldest] = [page.length < PAGE, page.at(-1)?.id ?? 0];
    } while (!ended && oldest > newestKnown && fresh.length < CATCH_UP_PAGES * PAGE);
    if (filter !== this.filter) return;
    const kept = ended || oldest > newestKnown ? [] : this.list.items.filter((call) => call.id < oldest);
    if (kept.length === 0) this.complete = ended;
    this.list.set([...fresh, ...kept]);
    // Calls far below the selection are dropped, so that following a busy log takes bounded memory.
    if (this.list.items.length > this.list.index + 3 * PAGE) {
      this.list.set(this.list.items.slice(0, this.list.index + 2 * PAGE));
      this.complete = false;
    }
  }

  /** Fetches one more page if the selection is near the end. */
  async fetchOlder(): Promise<void> {
    const { filter, list } = this;
    const last = list.items.at(-1);
    if (this.complete || !last || list.index < list.items.length - PAGE / 2) return;
    const page = await this.review.calls({ ...filter, before: last.id, limit: PAGE });
    if (filter !== this.filter || last !== list.items.at(-1)) return;
    this.complete = page.length < PAGE;
    list.set([...list.items, ...page]);
  }

  /** Changes a listed call in place, because `fetchNewer` refetches only the newest page. */
  update(id: number, change: Partial<CallSummary>): void {
    this.list.set(this.list.items.map((call) => (call.id === id ? { ...call, ...change } : call)));
  }
}
