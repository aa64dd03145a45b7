import type { ServerResponse } from "node:http";
import { LIMITS } from "../../base/limits.ts";
import { CONNECTION_CLOSED, errorResponse } from "../message.ts";
import { joinLinesInPlace } from "./outline.ts";

/** Well within the minute after which clients and proxies give up on a silent response. */
const HEARTBEAT_MS = 15_000;

const STREAM_HEADERS = { "content-type": "text/event-stream", "cache-control": "no-cache", "x-accel-buffering": "no" };

/** A request that is turned away before it reaches the guard. */
export class Rejection extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly code = CONNECTION_CLOSED,
    /** The id of the request, where the caller of `send` cannot know it. */
    private readonly idText?: string,
  ) {
    super(message);
  }

  send(response: ServerResponse, idText = "null"): void {
    if (this.status === 503) response.setHeader("retry-after", 1);
    sendJson(response, this.status, errorResponse(this.idText ?? idText, this.code, this.message));
  }
}

function sendJson(response: ServerResponse, status: number, body: Buffer): void {
  response.writeHead(status, { "content-type": "application/json", "content-length": body.length }).end(body);
}

/**
 * One HTTP response. It is plain JSON, which is cheapest, and becomes an event stream if a message must precede the
 * answer.
 */
export class Reply {
  /** Called as the event stream opens. */
  onOpen: (() => void) | undefined;
  isStreaming = false;
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS);

  constructor(readonly response: ServerResponse) {
    if (response.destroyed) clearInterval(this.heartbeat);
    response.on("close", () => clearInterval(this.heartbeat));
  }

  get isConnected(): boolean {
    return !this.response.destroyed && !this.response.writableEnded;
  }

  /** Must not be called once the event stream is open. */
  json(status: number, message: Buffer): void {
    if (this.isConnected) sendJson(this.response, status, message);
  }

  open(): void {
    if (this.isStreaming || !this.isConnected) return;
    this.isStreaming = true;
    this.response.writeHead(200, STREAM_HEADERS).flushHeaders();
    this.onOpen?.();
  }

  /** False asks the sender to wait for `drain`. A client that falls a whole message limit behind is disconnected. */
  event(message: Buffer, id?: string): boolean {
    this.open();
    const { response } = this;
    if (response.writableLength > LIMITS.messageBytes) response.destroy();
    if (!this.isConnected) return true;
    const head = Buffer.from(`event: message\n${id === undefined ? "" : `id: ${id}\n`}data: `);
    const event = Buffer.concat([head, message, Buffer.from("\n\n")]);
    joinLinesInPlace(event.subarray(head.length, -2));
    return response.write(event);
  }

  end(): void {
    this.open();
    if (this.isConnected) this.response.end();
  }

  private beat(): void {
    this.open();
    if (this.isConnected) this.response.write(":\n\n");
  }
}
