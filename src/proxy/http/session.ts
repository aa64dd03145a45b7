import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import type { Checkpoint } from "../../guard/decision.ts";
import { CONNECTION_CLOSED, cancelNotice, errorResponse, INVALID_REQUEST } from "../message.ts";
import { Relay, type Route } from "../relay.ts";
import type { Connect, Upstream } from "../upstream.ts";
import type { ServerWatcher } from "./offered.ts";
import { cancelledKey, idText, isRequest, type Outline, outlines } from "./outline.ts";
import type { Posted } from "./posted.ts";
import { Rejection } from "./reply.ts";
import { type Post, SessionRouter } from "./session-router.ts";
import { Valve } from "./valve.ts";

const SESSION_VERSIONS = ["2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25"];

/** A session of the revisions up to 2025-11-25: one client, with a connection of its own to the server. */
export class HttpSession {
  readonly id = randomUUID();
  /** Back-pressure: shut while the server's input buffer is full. */
  readonly writable = new Valve();
  private readonly router = new SessionRouter((response) => this.waitFor(response));
  private readonly relay: Relay;
  private readonly upstream: Upstream;
  private readonly behind = new Set<ServerResponse>();
  private connections = 0;
  private lastActive = Date.now();
  private closing: Promise<void> | undefined;

  constructor(
    readonly server: string,
    checkpoint: Checkpoint,
    connect: Connect,
    private readonly watcher: ServerWatcher,
  ) {
    this.relay = new Relay(checkpoint, undefined, (question) => this.toClient(question));
    this.upstream = connect({
      message: (message) => void this.relay.fromServer(message, (bytes) => this.toClient(bytes), watcher.stray),
      drain: () => this.writable.open(),
      gone: (reason, failed) => this.closing || this.watcher.gone(reason, failed),
    });
  }

  get isBusy(): boolean {
    return this.router.posts.size > 0;
  }

  /** When the client's last connection ended, or undefined while it has one. */
  get idleSince(): number | undefined {
    return this.connections > 0 ? undefined : this.lastActive;
  }

  checkVersion(header: string | undefined): void {
    if (header === undefined || header === this.router.version || SESSION_VERSIONS.includes(header)) return;
    throw new Rejection(400, `this session speaks ${this.router.version}, not the version in MCP-Protocol-Version`);
  }

  listen(response: ServerResponse, lastEventId: string | undefined): void {
    this.track(response);
    this.router.listen(response, lastEventId);
  }

  async post({ bytes, read, members, response }: Posted): Promise<void> {
    if (this.closing) throw new Rejection(404, "this session has ended");
    const requests = members.filter(isRequest);
    const keys = new Set(requests.map(({ key }) => key));
    if (keys.size < requests.length || requests.some(({ key }) => this.router.posts.has(key))) {
      throw new Rejection(400, "a request with this id is still open", INVALID_REQUEST);
    }
    this.track(response);
    const post = requests.length > 0 ? this.router.expect(requests, read.batch, response) : undefined;
    const relayed = this.relay.fromClient(bytes, this.routeFor(post), read);
    for (const member of members) this.router.settle(cancelledKey(member) ?? "");
    await relayed;
    if (post) return;
    await this.writable.opened;
    response.writeHead(202).end();
  }

  /** Cancels the held calls, and tells the client why. */
  endWaiting(reason: string): void {
    for (const post of new Set(this.router.posts.values())) if (post.state === "held") this.cancel(post, reason);
  }

  close(reason: string): Promise<void> {
    // Deferred, so that `closing` is already set in the callbacks that this triggers.
    this.closing ??= Promise.resolve().then(async () => {
      await this.relay.serverGone(reason);
      this.router.close();
      this.writable.open();
      await Promise.all([this.relay.close(), this.upstream.close()]);
    });
    return this.closing;
  }

  private cancel({ requests }: Post, reason: string): void {
    for (const request of requests) {
      this.router.settle(request.key, errorResponse(idText(request), CONNECTION_CLOSED, reason));
      void this.relay.fromClient(cancelNotice(idText(request)), this.routeFor(undefined));
    }
  }

  private routeFor(post: Post | undefined): Route {
    return {
      toServer: (message) => {
        if (post) post.state = "running";
        if (!this.closing && !this.upstream.send(message)) this.writable.shut();
      },
      toClient: (message) => this.toClient(message, post),
      onHold: () => {
        if (post) post.state = "held";
        post?.stream.reply?.open();
      },
    };
  }

  /** `about` is given for the guard's own messages: the POST on whose stream they belong. */
  private toClient(bytes: Buffer, about?: Post): void {
    for (const message of outlines(bytes)) {
      const isGreeting = this.router.version === "" && this.answersInitialize(message);
      if (isGreeting) this.router.version = message.view.at("result", "protocolVersion")?.string ?? "";
      this.router.route(message, about);
      if (isGreeting && message.view.at("error") && !this.closing)
        this.watcher.gone("it refused to start a session", false);
    }
  }

  private answersInitialize({ method, key }: Outline): boolean {
    return method === undefined && this.router.posts.get(key ?? "")?.requests[0]?.method === "initialize";
  }

  /** Stops reading from the server until this client has caught up. */
  private waitFor(response: ServerResponse): void {
    if (this.behind.has(response)) return;
    this.behind.add(response);
    this.upstream.pause();
    const caughtUp = (): void => {
      response.off("drain", caughtUp).off("close", caughtUp);
      this.behind.delete(response);
      if (this.behind.size === 0) this.upstream.resume();
    };
    response.on("drain", caughtUp).on("close", caughtUp);
  }

  private track(response: ServerResponse): void {
    if (response.destroyed) return;
    this.connections++;
    response.on("close", () => {
      this.connections--;
      this.lastActive = Date.now();
    });
  }
}
