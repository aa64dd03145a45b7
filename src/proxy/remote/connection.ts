import { messageOf } from "../../base/errors.ts";
import { isGuarded } from "../guarded-methods.ts";
import type { HeaderValues, MirroredHeaders } from "../http/mirrored-headers.ts";
import { cancelledKey, idText, isRequest, keyOf, metaOf, outlines } from "../http/outline.ts";
import { Valve } from "../http/valve.ts";
import { CONNECTION_CLOSED, META } from "../message.ts";
import type { Upstream, UpstreamEvents } from "../upstream.ts";
import type { Outgoing } from "./carrier.ts";
import { Endpoint, type ServerAddress } from "./endpoint.ts";
import { addressOf } from "./headers.ts";
import { openSse, type SseLink } from "./old-sse.ts";
import { BadResponse, POST_HEADERS } from "./responses.ts";
import { SessionCarrier } from "./session-carrier.ts";
import { StatelessCarrier } from "./stateless-carrier.ts";

/** What the connections to one server share. */
export interface Remote {
  readonly address: ServerAddress;
  readonly mirrored: MirroredHeaders;
}

export interface ConnectionOptions {
  /** Sent with each POST, in place of the generated headers of the same name. */
  readonly headers?: HeaderValues;
  /** Called when an exchange fails, before the client gets an error response for each of its requests. */
  onFailure(failure: Failure): void;
}

export interface Failure {
  readonly cause: string;
  readonly status: number | undefined;
  /** The status came with a JSON-RPC error, which the client gets. */
  readonly isAnswer: boolean;
}

interface OpenRequest {
  readonly idText: string;
  readonly method: string;
  readonly isStateless: boolean;
  /** Ends the POST that carried it. */
  readonly stop: AbortController;
}

const MAX_UNSENT_BYTES = 16 * 1024 * 1024;
const CLOSE_MS = 2000;
const HANDSHAKE: readonly (string | undefined)[] = ["initialize", "notifications/initialized"];
/** How a server of the old transport answers an `initialize` that is posted to its stream's URL. */
const OLD_SSE_STATUSES: readonly (number | undefined)[] = [400, 404, 405];

/**
 * One client's connection to a remote server. It picks the transport, and makes sure that each request gets a response.
 */
export class RemoteConnection implements Upstream {
  private readonly open = new Map<string, OpenRequest>();
  private readonly posts = new Set<AbortController>();
  private readonly reading = new Valve();
  private readonly idle = new Valve();
  private readonly endpoint: Endpoint;
  private readonly stateless: StatelessCarrier;
  private readonly session: SessionCarrier;
  private sse: SseLink | undefined;
  /** The latest step of the handshake, which later messages must not overtake. */
  private handshake: Promise<void> | undefined;
  private unsentBytes = 0;
  private closing: Promise<void> | undefined;
  private isGone = false;

  constructor(
    remote: Remote,
    private readonly events: UpstreamEvents,
    private readonly options: ConnectionOptions,
  ) {
    this.endpoint = new Endpoint(remote.address);
    this.stateless = new StatelessCarrier(this.endpoint, remote.mirrored, (message) => this.deliver(message));
    this.session = new SessionCarrier(this.endpoint, (message) => this.deliver(message));
  }

  send(body: Buffer): boolean {
    const members = outlines(body);
    const [first] = members;
    if (!first || this.closing) return true;
    const isStateless = metaOf(first, META.version) !== undefined || (!this.handshake && first.method !== "initialize");
    const cancelled = cancelledKey(first);
    // Without a session, to close a request's stream is to cancel it.
    if (cancelled !== undefined && (this.abandon(cancelled)?.isStateless ?? isStateless)) return true;

    const stop = new AbortController();
    const requests = members.filter(isRequest);
    for (const request of requests) {
      this.open.set(request.key, { idText: idText(request), method: request.method, isStateless, stop });
    }
    const openKeys = (): string[] => requests.map(({ key }) => key).filter((key) => this.open.get(key)?.stop === stop);
    const onSent = this.countUnsent(body.length);
    const headers = { ...POST_HEADERS, ...this.options.headers };
    // A 429 may come from an API that the tool called after doing part of its work, so calls are not repeated.
    const isRepeatable = !members.some(({ method }) => isGuarded(method));
    const post = { method: "POST", headers, body, signal: stop.signal, onSent, isRepeatable } as const;
    this.posts.add(stop);
    // Only requests and notifications wait for the handshake. The server may need a response in order to finish it.
    const carried = Promise.resolve(first.method && this.handshake)
      .then(() => this.carry({ members, post, isOpen: () => openKeys().length > 0 }, isStateless))
      .catch((error: unknown) => (stop.signal.aborted ? undefined : this.fail(openKeys(), error)))
      .finally(() => {
        onSent();
        this.posts.delete(stop);
        this.noteIdle();
      });
    if (!isStateless && HANDSHAKE.includes(first.method)) this.handshake = carried;
    return this.unsentBytes < MAX_UNSENT_BYTES;
  }

  pause(): void {
    this.reading.shut();
  }

  resume(): void {
    this.reading.open();
  }

  /** Gives open requests a moment to end, as a child process has once its stdin is closed. */
  close(urgent = false): Promise<void> {
    this.closing ??= (async () => {
      for (const [key, { method }] of this.open) if (method === "subscriptions/listen") this.abandon(key);
      this.resume();
      this.idle.shut();
      this.noteIdle();
      const timer = setTimeout(() => this.idle.open(), urgent ? 0 : CLOSE_MS);
      await this.idle.opened;
      clearTimeout(timer);
      for (const stop of this.posts) stop.abort();
      this.sse?.close();
      await this.session.close();
      this.leave("the connection was closed", false);
    })();
    return this.closing;
  }

  private async carry(outgoing: Outgoing, isStateless: boolean): Promise<void> {
    if (this.sse) return this.sse.post(outgoing.post);
    try {
      await (isStateless ? this.stateless : this.session).carry(outgoing);
    } catch (error) {
      const isOpening = !isStateless && outgoing.members[0]?.method === "initialize";
      if (!isOpening || !(error instanceof BadResponse && OLD_SSE_STATUSES.includes(error.status))) throw error;
      this.sse = await openSse(this.endpoint, (message) => this.deliver(message), outgoing.post.signal);
      if (!this.sse) throw error;
      void this.sse.ended.then((reason) => this.closing || this.leave(this.describe(reason), true));
      return this.sse.post(outgoing.post);
    }
    if (outgoing.isOpen()) throw new BadResponse("it ended its response without an answer");
  }

  private async deliver(message: Buffer): Promise<void> {
    if (this.isGone) return;
    for (const { method, key } of outlines(message)) if (method === undefined && key) this.open.delete(key);
    this.events.message(message);
    this.noteIdle();
    await this.reading.opened;
  }

  /** Stops waiting for a request, and ends its POST unless others of its batch still need that. */
  private abandon(key: string): OpenRequest | undefined {
    const request = this.open.get(key);
    this.open.delete(key);
    if (request && ![...this.open.values()].some(({ stop }) => stop === request.stop)) request.stop.abort();
    return request;
  }

  private fail(keys: readonly string[], error: unknown): void {
    const { status, response } = error instanceof BadResponse ? error : ({} as Partial<BadResponse>);
    const cause = this.describe(messageOf(error));
    this.options.onFailure({ cause, status, isAnswer: response !== undefined });
    // The server's own error goes through, since clients tell the protocol's era from it. It often lacks the id.
    const errorText = response?.at("error")?.text ?? JSON.stringify({ code: CONNECTION_CLOSED, message: cause });
    for (const key of keys) {
      const addressed = `{"jsonrpc":"2.0","id":${this.open.get(key)?.idText},"error":${errorText}}`;
      void this.deliver(response && keyOf(response.at("id")) === key ? response.bytes : Buffer.from(addressed));
    }
  }

  private describe(cause: string): string {
    return `the server at ${addressOf(this.endpoint.url)} failed: ${cause}`;
  }

  /** Counts these bytes towards back-pressure until the returned function is first called. */
  private countUnsent(bytes: number): () => void {
    let counted = bytes;
    this.unsentBytes += counted;
    return () => {
      const wasFull = this.unsentBytes >= MAX_UNSENT_BYTES;
      this.unsentBytes -= counted;
      counted = 0;
      if (wasFull && this.unsentBytes < MAX_UNSENT_BYTES) this.events.drain();
    };
  }

  private noteIdle(): void {
    if (this.posts.size === 0 && this.open.size === 0) this.idle.open();
  }

  private leave(reason: string, failed: boolean): void {
    if (this.isGone) return;
    this.isGone = true;
    this.open.clear();
    this.events.gone(reason, failed);
  }
}
