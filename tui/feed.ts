import { randomUUID } from "node:crypto";
import { ATTEND_EVERY_MS, type Review } from "../src/review/review.ts";

const TICK_MS = 1000;
const GOODBYE_MS = 1000;

type Fetch = () => Promise<unknown>;

export interface FeedClient {
  /** Fetches what has changed. */
  fetch(): Promise<void>;
  /** Whether a person can see the UI. */
  isVisible(): boolean;
  /** Asks for a redraw: data has arrived, or the countdowns have moved on. */
  changed(): void;
}

/** Fetches the UI's data when it changes, tells the store that a UI is open, and retries what fails. */
export class Feed {
  private readonly window = randomUUID();
  /** A lane is a named queue of fetches. These are the busy ones, each with the fetch that waits for its turn. */
  private readonly lanes = new Map<string, Fetch | undefined>();
  private readonly failures = new Map<string, { readonly error: unknown; readonly fetch: Fetch }>();
  private closed = false;
  private fetchedSinceTick = false;
  private stop: (() => void)[] = [];

  constructor(
    private readonly review: Review,
    private readonly client: FeedClient,
  ) {}

  /** The error of a fetch whose retries have not succeeded yet. */
  get failure(): unknown {
    return this.failures.values().next().value?.error;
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

  /** Fetches in one lane run one at a time, and of those that wait only the newest runs. Lanes are independent. */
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
      this.failures.set(lane, { error, fetch });
    }
    const next = this.lanes.get(lane);
    this.lanes.delete(lane);
    if (next) this.load(lane, next);
    this.client.changed();
  }

  /** Tells the store whether a person can see this UI. Proxies use that to decide where to ask. */
  async attend(): Promise<void> {
    const open = !this.closed && this.client.isVisible();
    // After a failure the UI counts as closed, which is safe. The next fetch reports the cause.
    await this.review.attend({ window: this.window, open }).catch(() => {});
  }

  /** The store does not announce allowed calls or expiries, so the UI fetches at least once a second. */
  private tick(): void {
    if (!this.fetchedSinceTick) this.refresh();
    for (const [lane, { fetch }] of this.failures) if (!this.lanes.has(lane)) this.load(lane, fetch);
    if (this.lanes.has("queue")) this.client.changed();
    this.fetchedSinceTick = false;
  }
}
