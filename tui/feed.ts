import { randomUUID } from "node:crypto";
import { messageOf } from "../src/base/errors.ts";
import { ATTEND_EVERY_MS, type Review } from "../src/review/review.ts";

const TICK_MS = 1000;
const GOODBYE_MS = 1000;

type Fetch = () => Promise<unknown>;

export interface FeedClient {
  /** Fetches what has changed. */
  fetch(): Promise<void>;
  /** Whether a person can see the UI. */
  isVisible(): boolean;
  /** Data has come, or time has passed. */
  changed(): void;
}

/** Keeps the UI's data fresh and its presence known, and tries again for as long as the store is away. */
export class Feed {
  private readonly window = randomUUID();
  /** The lanes that are busy, each with the fetch that comes next. */
  private readonly lanes = new Map<string, Fetch | undefined>();
  private readonly failures = new Map<string, { readonly cause: string; readonly fetch: Fetch }>();
  private closed = false;
  private fetchedSinceTick = false;
  private stop: (() => void)[] = [];

  constructor(
    private readonly review: Review,
    private readonly client: FeedClient,
  ) {}

  /** Why the store is away, if it is. */
  get away(): string | undefined {
    return this.failures.values().next().value?.cause;
  }

  open(): void {
    const timers = [setInterval(() => this.tick(), TICK_MS), setInterval(() => void this.attend(), ATTEND_EVERY_MS)];
    this.stop = [this.review.subscribe(() => this.refresh()), ...timers.map((timer) => () => clearInterval(timer))];
    void this.attend();
    this.refresh();
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const stop of this.stop) stop();
    // A store that hangs must not keep the person from leaving.
    await Promise.race([this.attend(), new Promise((resolve) => setTimeout(resolve, GOODBYE_MS).unref())]);
  }

  refresh(): void {
    this.fetchedSinceTick = true;
    this.load("queue", () => this.client.fetch());
  }

  /** A lane runs one fetch at a time, and then only the last that was asked for. A slow lane holds up no other. */
  load(lane: string, fetch: Fetch): void {
    if (this.closed) return;
    const busy = this.lanes.has(lane);
    this.lanes.set(lane, busy ? fetch : undefined);
    if (!busy) void this.run(lane, fetch);
  }

  private async run(lane: string, fetch: Fetch): Promise<void> {
    try {
      await fetch();
      this.failures.delete(lane);
    } catch (error) {
      this.failures.set(lane, { cause: messageOf(error), fetch });
    }
    const next = this.lanes.get(lane);
    this.lanes.delete(lane);
    if (next) this.load(lane, next);
    this.client.changed();
  }

  async attend(): Promise<void> {
    const open = !this.closed && this.client.isVisible();
    // If this fails the presence lapses, which is the safe side. The next fetch says why.
    await this.review.attend({ window: this.window, open }).catch(() => {});
  }

  /** Plain calls and expiries are not announced, so a quiet second is a reason to look. */
  private tick(): void {
    if (!this.fetchedSinceTick) this.refresh();
    for (const [lane, { fetch }] of this.failures) if (!this.lanes.has(lane)) this.load(lane, fetch);
    if (this.lanes.has("queue")) this.client.changed();
    this.fetchedSinceTick = false;
  }
}
