import type { IncomingMessage, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { LIMITS } from "../../base/limits.ts";
import { INVALID_REQUEST } from "../message.ts";
import { type BodyRoom, SMALL_BODY_BYTES } from "./body.ts";
import { MirroredHeaders } from "./mirrored-headers.ts";
import type { OfferedServer } from "./offered.ts";
import { idText, isRequest } from "./outline.ts";
import { checkStateless, header, type Posted, readPost } from "./posted.ts";
import { Rejection } from "./reply.ts";
import type { HttpSession } from "./session.ts";
import { type Caller, Tenant, type TenantSettings } from "./tenant.ts";

export interface GatewayOptions extends Omit<TenantSettings, "serverCount"> {
  readonly servers: readonly OfferedServer[];
  readonly maxSessions: number;
  readonly idleMs: number;
}

interface Target {
  readonly server: OfferedServer;
  readonly mirrored: MirroredHeaders;
}

const SHUTTING_DOWN = "AutoSpec Guard is shutting down";
const REVOKED = "the token has been revoked";
const DRAIN_POLL_MS = 20;
const MAX_REAP_MS = 30_000;

/** Offers servers over Streamable HTTP, in every revision that has it, with the guard in between. */
export class Gateway {
  isDraining = false;
  private readonly targets: ReadonlyMap<string, Target>;
  private readonly tenants = new Map<Caller | undefined, Tenant>();
  private readonly bodyRoom: BodyRoom = { left: LIMITS.arrivingBytes };
  private readonly reaper: NodeJS.Timeout;

  constructor(private readonly options: GatewayOptions) {
    this.targets = new Map(options.servers.map((server) => [server.name, { server, mirrored: new MirroredHeaders() }]));
    const reap = (): void => {
      for (const tenant of this.tenants.values()) tenant.reap(Date.now() - options.idleMs);
    };
    this.reaper = setInterval(reap, Math.min(MAX_REAP_MS, options.idleMs / 4)).unref();
  }

  get sessionCount(): number {
    return [...this.tenants.values()].reduce((sum, tenant) => sum + tenant.sessions.size, 0);
  }

  /** Takes over the response. `caller` is absent without authentication. */
  async handle(name: string, request: IncomingMessage, response: ServerResponse, caller?: Caller): Promise<void> {
    let posted: Posted | undefined;
    try {
      const target = this.targets.get(name);
      if (!target) throw new Rejection(404, `no such server; there are: ${[...this.targets.keys()].join(", ")}`);
      const tenant = this.tenantOf(caller);
      if (request.method !== "POST") return this.manage(tenant, name, request, response);
      if (!(Number(header(request, "content-length")) <= SMALL_BODY_BYTES)) {
        const id = header(request, "mcp-session-id");
        await (id === undefined ? tenant.shared.get(name) : tenant.sessions.get(id))?.writable.opened;
      }
      posted = await readPost(request, response, this.bodyRoom);
      // The token may have been revoked while the body was arriving.
      if (caller?.revoked.aborted) throw new Rejection(401, REVOKED);
      await this.post(tenant, target, posted);
    } catch (error) {
      if (response.destroyed) return;
      if (!(error instanceof Rejection)) throw error;
      response.removeHeader("mcp-session-id");
      error.send(response, posted && isRequest(posted.first) ? idText(posted.first) : undefined);
    }
  }

  /** Takes no more requests, lets the running ones finish until `deadline` aborts, and then ends everything. */
  async drain(deadline: AbortSignal): Promise<void> {
    this.isDraining = true;
    clearInterval(this.reaper);
    const tenants = (): Tenant[] => [...this.tenants.values()];
    while (!deadline.aborted && tenants().some((tenant) => tenant.isBusy)) {
      // Repeated in each round, because a call that is being judged now may be held by the next.
      for (const tenant of tenants()) tenant.endWaiting(SHUTTING_DOWN);
      await sleep(DRAIN_POLL_MS);
    }
    await Promise.all(tenants().map((tenant) => tenant.close(SHUTTING_DOWN)));
  }

  private post(tenant: Tenant, { server, mirrored }: Target, posted: Posted): Promise<void> {
    const { request, response, first, read } = posted;
    const inSession = !posted.isStateless && header(request, "mcp-session-id") !== undefined;
    // A running call may need a session's responses and notifications to finish.
    if (this.isDraining && (!inSession || posted.members.some(isRequest))) throw new Rejection(503, SHUTTING_DOWN);
    if (posted.isStateless) {
      checkStateless(posted, mirrored);
      return tenant.exchange(server, posted, mirrored);
    }
    if (inSession) return sessionOf(tenant, server.name, request).post(posted);
    if (first.method === "initialize" && isRequest(first) && !read.batch) {
      if (this.sessionCount >= this.options.maxSessions && !this.makeRoom()) {
        throw new Rejection(503, `there are ${this.options.maxSessions} sessions, which is the limit`);
      }
      const session = tenant.openSession(server, posted);
      response.setHeader("mcp-session-id", session.id);
      return session.post(posted);
    }
    // Forward it even without a session: the remote server answers with its own error if it needs one.
    if (server.connectOnce && !read.batch) return tenant.exchange(server, posted, mirrored);
    throw new Rejection(400, "the Mcp-Session-Id header is missing; send `initialize` first", INVALID_REQUEST);
  }

  /** Ends an idle session of the token with the most sessions, so that abandoned ones cannot crowd out other tokens. */
  private makeRoom(): boolean {
    const tenants = [...this.tenants.values()].sort((a, b) => b.sessions.size - a.sessions.size);
    return tenants.some((tenant) => tenant.endIdlestSession());
  }

  /** GET and DELETE, which only sessions have. */
  private manage(tenant: Tenant, name: string, request: IncomingMessage, response: ServerResponse): void {
    const { method } = request;
    if ((method !== "GET" && method !== "DELETE") || header(request, "mcp-session-id") === undefined) {
      response.setHeader("allow", "POST");
      throw new Rejection(405, "send messages with POST; GET and DELETE need an Mcp-Session-Id");
    }
    const session = sessionOf(tenant, name, request);
    if (method === "GET") session.listen(response, header(request, "last-event-id"));
    else {
      tenant.endSession(session, "the client ended the session");
      response.writeHead(200, { "content-length": 0 }).end();
    }
  }

  private tenantOf(caller: Caller | undefined): Tenant {
    if (caller?.revoked.aborted) throw new Rejection(401, REVOKED);
    const known = this.tenants.get(caller);
    if (known) return known;
    const tenant = new Tenant(caller, { ...this.options, serverCount: this.targets.size });
    this.tenants.set(caller, tenant);
    caller?.revoked.addEventListener("abort", () => tenant.close(REVOKED).then(() => this.tenants.delete(caller)));
    return tenant;
  }
}

/** Another token's session gets the same 404 as one that has ended. */
function sessionOf(tenant: Tenant, server: string, request: IncomingMessage): HttpSession {
  const session = tenant.sessions.get(header(request, "mcp-session-id") ?? "");
  if (session?.server !== server) throw new Rejection(404, "no such session; send `initialize` to start another");
  session.checkVersion(header(request, "mcp-protocol-version"));
  return session;
}
