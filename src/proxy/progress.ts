import type { JsonObject } from "../base/json.ts";
import { type Message, notification } from "./message.ts";

const NOTICE_EVERY_MS = 2000;
/** The guard counts in thousandths, so that the server's own figures, which follow, are nearly always higher. */
const STEPS_PER_UNIT = 1000;

/** The progress of one request, which must keep rising although both the guard and the server report it. */
export class Progress {
  private highest = 0;
  private reportedByGuard = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly token: string | number,
    private readonly toClient: (message: Buffer) => void,
  ) {}

  /** Tells the client every two seconds that the request is held, until `stop`. The wait ends at `until`. */
  start(holdId: number, until: number): void {
    const message = `Waiting for a person's approval (request ${holdId}). Open \`autospec ui\` to answer.`;
    // With a total, clients show how much of the wait has passed, and not our tiny figures.
    const total = raised(this.highest, Math.max(1, Math.ceil((until - Date.now()) / NOTICE_EVERY_MS)) + 1);
    const send = (): void => this.toClient(this.notice({ progressToken: this.token, total, message }));
    this.reportedByGuard = true;
    send();
    this.timer = setInterval(send, NOTICE_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** The server's own notice, raised if it would fall below ours. */
  fromServer({ params, bytes }: Message): Buffer {
    if (typeof params.progress !== "number") return bytes;
    if (this.reportedByGuard && params.progress <= this.highest) return this.notice(params);
    this.highest = Math.max(this.highest, params.progress);
    return bytes;
  }

  private notice(params: JsonObject): Buffer {
    this.highest = raised(this.highest, 1);
    return notification("notifications/progress", { ...params, progress: this.highest });
  }
}

/** Counts in whole steps, since adding fractions leaves digits such as 0.0049999. */
function raised(value: number, steps: number): number {
  const next = (Math.round(value * STEPS_PER_UNIT) + steps) / STEPS_PER_UNIT;
  // A step is lost on a figure that is too large for a double to tell them apart.
  return next > value ? next : value * (1 + steps * 1e-12);
}
