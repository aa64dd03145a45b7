import { setTimeout as sleep } from "node:timers/promises";
import { isRequest, type Outline, outlines } from "../http/outline.ts";
import type { Carrier, Deliver, Outgoing } from "./carrier.ts";
import type { Endpoint, EndpointRequest } from "./endpoint.ts";
import type { HttpResponse } from "./http-client.ts";
import {
  accepted,
  answerIn,
  BadResponse,
  type Cursor,
  isEventStream,
  messagesOf,
  TOO_MANY_REQUESTS,
} from "./responses.ts";

const INITIALIZED = Buffer.from('{"jsonrpc":"2.0","method":"notifications/initialized"}');
const RETRY_MS = 500;
const MAX_RETRY_MS = 30_000;
const MAX_RESUME_FAILURES = 5;
const MAX_RETRY_AFTER_MS = 10 * 60_000;
const DELETE_MS = 2000;
/** Besides 5xx: a time-out, a server that still holds the old stream, and a rate limit. */
const TRANSIENT_STATUSES = [408, 409, TOO_MANY_REQUESTS];

interface Session {
  id?: string;
  version?: string;
}

/** Streamable HTTP from 2025-03-26 to 2025-11-25: a session, a GET stream, and streams that can be resumed. */
export class SessionCarrier implements Carrier {
  private session: Session = {};
  private initialize: Buffer | undefined;
  private renewal: Promise<void> | undefined;
  private listening: AbortController | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly deliver: Deliver,
  ) {}

  async carry(outgoing: Outgoing): Promise<void> {
    const { members, post } = outgoing;
    const method = members[0]?.method;
    if (method === "initialize") [this.initialize, this.session] = [post.body, {}];
    let { session } = this;
    let response = await this.send(session, post);
    if (response.status === 404 && session.id !== undefined && members.some(isRequest)) {
      // The server has forgotten the session and ran nothing. A client on stdio cannot start another, so we do.
      response.body.resume();
      if (session === this.session) this.renewal ??= this.renew(post).finally(() => (this.renewal = undefined));
      await this.renewal;
      session = this.session;
      response = await this.send(session, post);
    }
    await accepted(response);
    if (method === "initialize") session.id = sessionIdOf(response);
    if (method === "notifications/initialized") this.listen();
    await this.follow(session, response, outgoing, (message) => {
      if (method === "initialize") session.version ??= versionIn(outlines(message)[0]);
      return this.deliver(message);
    });
  }

  async close(): Promise<void> {
    this.listening?.abort();
    if (this.session.id === undefined) return;
    const request = { method: "DELETE", headers: {}, signal: AbortSignal.timeout(DELETE_MS) } as const;
    // A server that misses this ends the session by its own time-out.
    (await this.send(this.session, request).catch(() => undefined))?.body.destroy();
  }

  private send({ id, version }: Session, request: EndpointRequest): Promise<HttpResponse> {
    const session = { ...(id && { "mcp-session-id": id }), ...(version && { "mcp-protocol-version": version }) };
    return this.endpoint.request({ ...request, headers: { ...request.headers, ...session } });
  }

  private async renew(post: EndpointRequest): Promise<void> {
    const response = await this.send({}, { ...post, body: this.initialize, isRepeatable: true });
    const session = { id: sessionIdOf(response), version: versionIn(await answerIn(response)) };
    (await accepted(await this.send(session, { ...post, body: INITIALIZED, isRepeatable: true }))).body.resume();
    this.session = session;
    this.listen();
  }

  /** Reads the response to a POST, and takes its stream up again wherever it breaks off before the last answer. */
  private async follow(session: Session, first: HttpResponse, outgoing: Outgoing, deliver: Deliver): Promise<void> {
    const { signal } = outgoing.post;
    const cursor: Cursor = {};
    for (let failures = 0, isFirst = true; ; isFirst = false) {
      let failure: unknown;
      try {
        const response = isFirst ? first : await this.openStream(session, cursor, signal);
        failures = 0;
        for await (const message of messagesOf(response, cursor)) {
          await deliver(message);
          // A stream may stay open after its last answer. It is read to its end only to keep the socket for reuse.
          if ((!isFirst || outgoing.members[0]?.method === "initialize") && !outgoing.isOpen()) return;
        }
      } catch (error) {
        if (isFinal(error, signal) || cursor.lastEventId === undefined || ++failures > MAX_RESUME_FAILURES) throw error;
        failure = error;
      }
      if (!outgoing.isOpen() || cursor.lastEventId === undefined) return;
      await sleep(retryMs(cursor, failures, failure), undefined, { signal });
    }
  }

  /** Keeps the GET stream open for as long as the server offers one. */
  private listen(): void {
    this.listening?.abort();
    this.listening = new AbortController();
    const { signal } = this.listening;
    const { session } = this;
    const cursor: Cursor = {};
    const keepOpen = async (): Promise<void> => {
      for (let failures = 0; ; ) {
        let failure: unknown;
        try {
          const response = await this.openStream(session, cursor, signal);
          failures = 0;
          for await (const message of messagesOf(response, cursor)) await this.deliver(message);
        } catch (error) {
          if (isFinal(error, signal)) return;
          failures++;
          failure = error;
        }
        await sleep(retryMs(cursor, failures, failure), undefined, { signal });
      }
    };
    // It rejects only when it is aborted while it sleeps.
    keepOpen().catch(() => {});
  }

  private async openStream(session: Session, { lastEventId }: Cursor, signal: AbortSignal): Promise<HttpResponse> {
    const headers = { accept: "text/event-stream", ...(lastEventId && { "last-event-id": lastEventId }) };
    const response = await accepted(await this.send(session, { method: "GET", headers, signal }));
    if (isEventStream(response)) return response;
    response.body.destroy();
    throw new BadResponse("it broke off its response and does not resume it");
  }
}

function sessionIdOf({ headers }: HttpResponse): string | undefined {
  return headers["mcp-session-id"] as string | undefined;
}

function versionIn(response: Outline | undefined): string | undefined {
  return response?.view.at("result", "protocolVersion")?.string;
}

/** Whether opening the stream again would fail in the same way. Network errors are always worth another try. */
function isFinal(error: unknown, signal: AbortSignal): boolean {
  if (signal.aborted) return true;
  if (!(error instanceof BadResponse)) return false;
  const { status = 0 } = error;
  return status < 500 && !TRANSIENT_STATUSES.includes(status);
}

function retryMs(cursor: Cursor, failures: number, failure: unknown): number {
  const backOff = Math.min(MAX_RETRY_MS, Math.max(50, cursor.retryMs ?? RETRY_MS) * 2 ** failures);
  const asked = (failure instanceof BadResponse && failure.retryAfterMs) || 0;
  return Math.max(backOff, Math.min(MAX_RETRY_AFTER_MS, asked));
}
