import { randomUUID } from "node:crypto";
import { messageOf } from "../src/base/errors.ts";
import { ATTEND_EVERY_MS, type Review } from "../src/review/review.ts";

const TICK_MS = 1000;
const GOODBYE_MS = 1000;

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
  /** Why the store is away, if it is. */
  away: string | undefined;
  private readonly window = randomUUID();
  private state: "idle" | "fetching" | "stale" | "closed" = "idle";
  private fetchedSinceTick = false;
  private stop: (() => void)[] = [];

  constructor(
    private readonly review: Review,
    private readonly client: FeedClient,
  ) {}

  open(): void {
    const timers = [setInterval(() => this.tick(), TICK_MS), setInterval(() => void this.attend(), ATTEND_EVERY_MS)];
    this.stop = [this.review.subscribe(() => this.refresh()), ...timers.map((timer) => () => clearInterval(timer))];
    void this.attend();
    this.refresh();
  }

  async close(): Promise<void> {
    this.state = "closed";
    for (const stop of this.stop) stop();
    // A store that hangs must not keep the person from leaving.
    await Promise.race([this.attend(), new Promise((resolve) => setTimeout(resolve, GOODBYE_MS).unref())]);
  }

  /** One fetch runs at a time, and one more follows it if anything changed meanwhile. */
  refresh(): void {
    if (this.state === "fetching") this.state = "stale";
    if (this.state !== "idle") return;
    this.state = "fetching";
    this.fetchedSinceTick = true;
    void this.load(async () => {
      await this.client.fetch();
      this.away = undefined;
    }).then(() => {
      if (this.state === "closed") return;
      const stale = this.state === "stale";
      this.state = "idle";
      if (stale) this.refresh();
    });
  }

  /** Runs any fetch. It never rejects. */
  async load(fetch: () => Promise<unknown>): Promise<void> {
    await fetch().catch((error: unknown) => {
      this.away = messageOf(error);
    });
    this.client.changed();
  }

  async attend(): Promise<void> {
    const open = this.state !== "closed" && this.client.isVisible();
    // If this fails the presence lapses, which is the safe side. The next fetch says why.
    await this.review.attend({ window: this.window, open }).catch(() => {});
  }

  /** Plain calls and expiries are not announced, so a quiet second is a reason to look. */
  private tick(): void {
    if (this.state === "idle" && !this.fetchedSinceTick) this.refresh();
    else this.client.changed();
    this.fetchedSinceTick = false;
  }
}
