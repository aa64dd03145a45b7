import type { Reply } from "./reply.ts";

const BACKLOG_BYTES = 1024 * 1024;
const SMALL_BYTES = 32 * 1024;

interface SentEvent {
  readonly number: number;
  readonly message: Buffer;
}

/** One event stream of a session. It outlives its connection, so that a client can resume it with `Last-Event-ID`. */
export class SessionStream {
  reply: Reply | undefined;
  private isEnded = false;
  private backlog: SentEvent[] = [];
  private backlogBytes = 0;
  private count = 0;
  /** The number of the last event that was written to a connection. */
  private written = 0;

  constructor(
    readonly id: number,
    /** Whether the client's revision allows an empty first event, which gives it an id to resume from. */
    private readonly isPrimed: boolean,
  ) {}

  /** The stream and the event that a `Last-Event-ID` names. */
  static position(lastEventId: string): [stream: number, event: number] | undefined {
    const match = /^(\d+)-(\d+)$/.exec(lastEventId);
    return match ? [Number(match[1]), Number(match[2])] : undefined;
  }

  get isConnected(): boolean {
    return this.reply?.isConnected ?? false;
  }

  /**
   * Whether to keep an ended stream for a resume. A connection can die unnoticed, so a small stream is kept even after
   * it was written in full.
   */
  get isWorthKeeping(): boolean {
    return this.reply?.isStreaming === true && (!this.isConnected || this.backlogBytes <= SMALL_BYTES);
  }

  hasMoreAfter(event: number): boolean {
    return !this.isEnded || event < this.count;
  }

  /** Continues the stream in this reply, from the event after `last`. */
  attach(reply: Reply, last = this.written): void {
    this.reply?.end();
    this.reply = reply;
    if (this.isPrimed) reply.onOpen = () => reply.event(Buffer.alloc(0), `${this.id}-${last}`);
    for (const event of this.backlog) if (event.number > last) this.write(event);
    if (this.isEnded) reply.end();
  }

  /** False asks the sender to wait for `drain`. */
  send(message: Buffer): boolean {
    const event = { number: ++this.count, message };
    this.backlog.push(event);
    this.backlogBytes += message.length;
    while (this.backlogBytes > BACKLOG_BYTES && this.backlog.length > 1) {
      this.backlogBytes -= this.backlog.shift()?.message.length ?? 0;
    }
    return this.write(event);
  }

  end(): void {
    this.isEnded = true;
    this.reply?.end();
  }

  private write({ number, message }: SentEvent): boolean {
    if (!this.reply?.isConnected) return true;
    this.written = number;
    return this.reply.event(message, `${this.id}-${number}`);
  }
}
