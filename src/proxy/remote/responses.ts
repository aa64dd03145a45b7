import { createParser } from "eventsource-parser";
import { LIMITS } from "../../base/limits.ts";
import { mediaType, readBody } from "../http/body.ts";
import { joinLinesInPlace, type Outline, outlines } from "../http/outline.ts";
import { JsonView } from "../json-view.ts";
import { withoutByteOrderMark } from "../stray-output.ts";
import type { HttpResponse } from "./http-client.ts";

/** The server was reached, and its answer cannot be used. */
export class BadResponse extends Error {
  constructor(
    message: string,
    readonly status?: number,
    /** The JSON-RPC error response that came with the status. */
    readonly response?: JsonView,
    /** From its `Retry-After` header. */
    readonly retryAfterMs?: number,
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

export const TOO_MANY_REQUESTS = 429;

const tooLarge = (): BadResponse => new BadResponse(`it sent a message of more than ${LIMITS.messageBytes} bytes`);

/** Throws a `BadResponse` unless the status is one of success. */
export async function accepted(response: HttpResponse): Promise<HttpResponse> {
  const { status, statusText } = response;
  if (status >= 200 && status < 300) return response;
  const body = JsonView.of(await wholeBody(response).catch(() => Buffer.alloc(0)));
  const isRpcError = body.at("jsonrpc") && typeof body.at("error", "code")?.value === "number";
  const detail = mediaType(response) === "text/html" ? "" : body.bytes.toString("utf8", 0, 200);
  const pause = retryAfterMs(response);
  const advice = pause ? ` (try again in ${Math.ceil(pause / 1000)} s)` : "";
  const message = `it answered ${status} ${statusText}${detail && `: ${detail}`}${advice}`;
  throw new BadResponse(message, status, isRpcError ? body : undefined, pause);
}

/** `Retry-After` holds seconds or a date. */
export function retryAfterMs({ headers }: HttpResponse): number | undefined {
  const value = headers["retry-after"] ?? "";
  const ms = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

async function wholeBody(response: HttpResponse): Promise<Buffer> {
  const body = await readBody(response.body);
  if (body) return withoutByteOrderMark(body);
  response.body.destroy();
  throw tooLarge();
}

export function isEventStream(response: HttpResponse): boolean {
  return mediaType(response) === "text/event-stream";
}

export async function* eventsOf(response: HttpResponse, cursor: Cursor = {}): AsyncGenerator<ServerEvent> {
  const events: ServerEvent[] = [];
  const parser = createParser({
    maxBufferSize: LIMITS.messageBytes,
    onEvent({ id, event, data }) {
      if (id) cursor.lastEventId = id;
      if (!data.trim()) return;
      events.push({
        type: event ?? "message",
        data: withoutByteOrderMark(joinLinesInPlace(Buffer.from(data, "latin1"))),
      });
    },
    onRetry(retryMs) {
      cursor.retryMs = retryMs;
    },
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") throw tooLarge();
    },
  });
  for await (const chunk of response.body) {
    // Latin-1 has one character for each byte, so the data comes out exactly as it was sent.
    parser.feed((chunk as Buffer).toString("latin1"));
    yield* events.splice(0);
  }
}

/** The messages in a successful response, whether it is one JSON body or an event stream. */
export async function* messagesOf(response: HttpResponse, cursor?: Cursor): AsyncGenerator<Buffer> {
  if (isEventStream(response)) {
    for await (const { type, data } of eventsOf(response, cursor)) if (type === "message") yield data;
    return;
  }
  const message = await wholeBody(response);
  if (mediaType(response) === "application/json" && message.length > 0) yield message;
}

/** The response to a request that the guard made by itself, which the client never sees. */
export async function answerIn(response: HttpResponse): Promise<Outline> {
  for await (const message of messagesOf(await accepted(response))) {
    const answer = outlines(message).find(({ method }) => method === undefined);
    if (answer) return answer;
  }
  throw new BadResponse("it ended its response without an answer");
}
