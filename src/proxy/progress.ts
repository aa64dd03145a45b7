import type { JsonObject } from "../base/json.ts";
import { type Message, notification } from "./message.ts";

const NOTICE_EVERY_MS = 2000;
/** Our steps are tiny, so that the server's own figures, which follow, are nearly always higher as they stand. */
const STEP = 1e-6;

/** The progress of one request, which must keep rising although both the guard and the server report it. */
export class Progress {
  private highest = 0;
  private reportedByGuard = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly token: string | number,
    private readonly toClient: (message: Buffer) => void,
  ) {}

  /** Tells the client again and again that the request is held, until `stop`. */
  start(holdId: number): void {
    const message = `Waiting for a person's approval (request ${holdId}). Open \`autospec ui\` to answer.`;
    const send = (): void => this.toClient(this.notice({ progressToken: this.token, message }));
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
    this.highest += Math.max(STEP, this.highest * 1e-12);
    return notification("notifications/progress", { ...params, progress: this.highest });
  }
}
