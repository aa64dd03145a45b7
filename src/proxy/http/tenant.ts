import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Checkpoint, Guard, Peer } from "../../guard/decision.ts";
import type { JsonView } from "../json-view.ts";
import { META } from "../message.ts";
import { Relay } from "../relay.ts";
import { TaskCalls } from "../task-calls.ts";
import { type IdentitySettings, identify, type TokenIdentity } from "./identity.ts";
import { type HeaderValues, type MirroredHeaders, PARAM_PREFIX } from "./mirrored-headers.ts";
import type { OfferedServer, ServerWatcher } from "./offered.ts";
import { metaOf } from "./outline.ts";
import { header, type Posted } from "./posted.ts";
import { Rejection } from "./reply.ts";
import { HttpSession } from "./session.ts";
import { SharedServer } from "./shared-server.ts";
import { StatelessExchange } from "./stateless-exchange.ts";

export interface TenantSettings extends IdentitySettings, Pick<Peer, "workspace" | "shadow"> {
  readonly guard: Guard;
  /** For the operator: a server has failed, or has written something that is not JSON-RPC. */
  report(event: "failed" | "output", server: string, text: string): void;
}

/** The holder of a token. All of its requests come with the same object. */
export interface Caller extends TokenIdentity {
  readonly revoked: AbortSignal;
}

/** What the stateless requests of one client share. */
interface Client {
  readonly checkpoint: Checkpoint;
  readonly tasks: TaskCalls;
  lastActive: number;
}

const MAX_CLIENTS = 10_000;
const NAME_CHARS = 100;
const TRAIT_CHARS = 300;
const STRAY_BYTES = 8192;

/** All that one token has open. No session, server process or request is shared between tenants. */
export class Tenant {
  readonly sessions = new Map<string, HttpSession>();
  /** By the server's name. */
  readonly shared = new Map<string, SharedServer>();
  private readonly clients = new Map<string, Client>();
  private readonly exchanges = new Set<StatelessExchange>();
  private readonly closing = new Set<Promise<void>>();

  constructor(
    private readonly caller: Caller | undefined,
    private readonly settings: TenantSettings,
  ) {}

  get isBusy(): boolean {
    return this.exchanges.size > 0 || [...this.sessions.values()].some((session) => session.isBusy);
  }

  openSession(server: OfferedServer, { request, first }: Posted): HttpSession {
    const peer = this.peerOf(server, request, first.view.at("params", "clientInfo"), randomUUID());
    const watcher = this.watcher(server, (reason) => this.endSession(session, reason));
    const session: HttpSession = new HttpSession(server.name, this.connect(peer), server.connect, watcher);
    this.sessions.set(session.id, session);
    return session;
  }

  endSession(session: HttpSession, reason: string): void {
    this.sessions.delete(session.id);
    this.follow(session.close(reason));
  }

  /** Ends the session that has been idle longest. False if none is idle. */
  endIdlestSession(): boolean {
    const idle = [...this.sessions.values()].filter((session) => session.idleSince !== undefined && !session.isBusy);
    const [idlest] = idle.sort((a, b) => (a.idleSince ?? 0) - (b.idleSince ?? 0));
    if (idlest) this.endSession(idlest, "the session was idle");
    return idlest !== undefined;
  }

  async exchange(server: OfferedServer, posted: Posted, mirrored: MirroredHeaders): Promise<void> {
    const { checkpoint, tasks } = this.clientOf(this.peerOf(server, posted.request, metaOf(posted.first, META.client)));
    const exchange = new StatelessExchange(posted, new Relay(checkpoint, tasks), {
      connect: server.connectOnce?.(paramHeaders(posted.request)) ?? ((events) => this.share(server).connect(events)),
      stray: (line) => this.reportStray(server, line),
      mirrored,
    });
    this.exchanges.add(exchange);
    await exchange.run().finally(() => this.exchanges.delete(exchange));
  }

  /** Ends what has been idle since before this time. */
  reap(before: number): void {
    for (const session of this.sessions.values()) {
      if ((session.idleSince ?? before) < before) this.endSession(session, "the session was idle");
    }
    for (const [name, shared] of this.shared) if ((shared.idleSince ?? before) < before) this.endShared(name);
    for (const [key, { lastActive }] of this.clients) if (lastActive < before) this.clients.delete(key);
  }

  /** For a shutdown: ends held calls and subscriptions, which would not end by themselves. */
  endWaiting(reason: string): void {
    for (const open of [...this.sessions.values(), ...this.exchanges]) open.endWaiting(reason);
  }

  /** Resolves once none of its server processes is left. */
  async close(reason: string): Promise<void> {
    for (const exchange of this.exchanges) exchange.end(reason);
    for (const session of this.sessions.values()) this.endSession(session, reason);
    for (const name of this.shared.keys()) this.endShared(name);
    await Promise.all(this.closing);
  }

  private peerOf(server: OfferedServer, request: IncomingMessage, info?: JsonView, connection?: string): Peer {
    const ownSession = header(request, "autospec-session");
    if (ownSession !== undefined && !/^[!-~]{1,128}$/.test(ownSession)) {
      throw new Rejection(400, "Autospec-Session must be 1 to 128 visible ASCII characters");
    }
    const name = (info?.at("name")?.string ?? header(request, "user-agent") ?? "unknown").slice(0, NAME_CHARS);
    const { workspace, shadow } = this.settings;
    const traits = [addressOf(request), info?.at("version")?.string, header(request, "user-agent")].map((trait) =>
      trait?.slice(0, TRAIT_CHARS),
    );
    const identity = identify({ token: this.caller, ownSession, name, connection, traits }, this.settings);
    return {
      ...identity,
      server: server.name,
      isElsewhere: server.isElsewhere,
      workspace,
      shadow,
      cwd: process.cwd(),
      revoked: this.caller?.revoked,
    };
  }

  private connect(peer: Peer): Checkpoint {
    // `setClient` is disabled, or the relay would overwrite `name (token)` with the bare name.
    return Object.assign(this.settings.guard.connect(peer), { setClient() {} });
  }

  private clientOf(peer: Peer): Client {
    const key = JSON.stringify([peer.server, peer.client, peer.approvalScope]);
    const client = this.clients.get(key) ?? { checkpoint: this.connect(peer), tasks: new TaskCalls(), lastActive: 0 };
    client.lastActive = Date.now();
    this.clients.set(key, client);
    if (this.clients.size > MAX_CLIENTS) this.clients.delete(this.clients.keys().next().value ?? "");
    return client;
  }

  private share(server: OfferedServer): SharedServer {
    const running = this.shared.get(server.name);
    if (running) return running;
    const forget = (): unknown => this.shared.get(server.name) === started && this.shared.delete(server.name);
    const started: SharedServer = new SharedServer(server.connect, this.watcher(server, forget));
    this.shared.set(server.name, started);
    return started;
  }

  private endShared(name: string): void {
    const shared = this.shared.get(name);
    this.shared.delete(name);
    if (shared) this.follow(shared.close());
  }

  private watcher(server: OfferedServer, onGone: (reason: string) => void): ServerWatcher {
    return {
      gone: (reason, failed) => {
        if (failed) this.settings.report("failed", server.name, reason);
        onGone(reason);
      },
      stray: (line) => this.reportStray(server, line),
    };
  }

  private reportStray(server: OfferedServer, line: Buffer): void {
    this.settings.report("output", server.name, line.toString("utf8", 0, STRAY_BYTES));
  }

  private follow(closing: Promise<void>): void {
    this.closing.add(closing);
    void closing.finally(() => this.closing.delete(closing));
  }
}

/** The client's network address. A forged `X-Forwarded-For` gains nothing: it only ever narrows a token's approvals. */
function addressOf(request: IncomingMessage): string | undefined {
  return header(request, "x-forwarded-for")?.split(",", 1)[0]?.trim() ?? request.socket.remoteAddress;
}

/** The only client headers that are passed to a server. The client's token never is. */
function paramHeaders({ headers }: IncomingMessage): HeaderValues {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => name.startsWith(PARAM_PREFIX))) as HeaderValues;
}
