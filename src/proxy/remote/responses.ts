import type { IncomingMessage } from "node:http";
import { createParser } from "eventsource-parser";
import { LIMITS } from "../../base/limits.ts";
import { mediaType, readBody } from "../http/body.ts";
import { JsonView } from "../http/json-view.ts";
import { type Outline, onOneLine, outlines } from "../http/outline.ts";

/** The server was reached, and its answer cannot be used. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status?: number,
    /** The JSON-RPC error response that came with the status. */
    readonly response?: JsonView,
  ) {
    super(message);
  }
}

/** How far an event stream has been read, to take it up again from there. */
export interface Cursor {
  lastEventId?: string;
  retryMs?: number;
}

export interface ServerEvent {
  readonly type: string;
  readonly data: Buffer;
}

export const POST_HEADERS = { "content-type": "application/json", accept: "application/json, text/event-stream" };

const BYTE_ORDER_MARK = Buffer.from("\ufeff");

const tooLarge = (): Refusal => new Refusal(`it sent a message of more than ${LIMITS.messageBytes} bytes`);

/** Throws a `Refusal` unless the status is one of success. */
export async function accepted(response: IncomingMessage): Promise<IncomingMessage> {
  const { statusCode: status = 0, statusMessage } = response;
  if (status >= 200 && status < 300) return response;
  const body = JsonView.of((await readBody(response)) ?? Buffer.alloc(0));
  const isRpcError = body.at("jsonrpc") && typeof body.at("error", "code")?.value === "number";
  const detail = mediaType(response) === "text/html" ? "" : body.bytes.toString("utf8", 0, 200);
  const message = `it answered ${status} ${statusMessage}${detail && `: ${detail}`}`;
  throw new Refusal(message, status, isRpcError ? body : undefined);
}

export function isEventStream(response: IncomingMessage): boolean {
  return mediaType(response) === "text/event-stream";
}

export async function* eventsOf(response: IncomingMessage, cursor: Cursor = {}): AsyncGenerator<ServerEvent> {
  const events: ServerEvent[] = [];
  const parser = createParser({
    maxBufferSize: LIMITS.messageBytes,
    onEvent({ id, event, data }) {
      if (id) cursor.lastEventId = id;
      if (data.trim()) events.push({ type: event ?? "message", data: onOneLine(Buffer.from(data, "latin1")) });
    },
    onRetry(retryMs) {
      cursor.retryMs = retryMs;
    },
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") throw tooLarge();
    },
  });
  for await (const chunk of response) {
    // Latin-1 has one character for each byte, so the data comes out exactly as it was sent.
    parser.feed((chunk as Buffer).toString("latin1"));
    yield* events.splice(0);
  }
}

/** The messages in a successful response, whether it is one JSON body or an event stream. */
export async function* messagesOf(response: IncomingMessage, cursor?: Cursor): AsyncGenerator<Buffer> {
  if (isEventStream(response)) {
    for await (const { type, data } of eventsOf(response, cursor)) if (type === "message") yield data;
    return;
  }
  const body = await readBody(response);
  if (!body) {
    response.destroy();
    throw tooLarge();
  }
  // Clients that use `fetch` never see the mark that some frameworks put before JSON.
  const message = BYTE_ORDER_MARK.equals(body.subarray(0, 3)) ? body.subarray(3) : body;
  if (mediaType(response) === "application/json" && message.length > 0) yield message;
}

/** The response to a request of the bridge's own, which the client never sees. */
export async function answerIn(response: IncomingMessage): Promise<Outline> {
  for await (const message of messagesOf(await accepted(response))) {
    const answer = outlines(message).find(({ method }) => method === undefined);
    if (answer) return answer;
  }
  throw new Refusal("it ended its response without an answer");
}
