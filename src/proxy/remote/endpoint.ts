import type { Agent, IncomingMessage } from "node:http";
import { lazyModule } from "../../base/lazy-module.ts";
import type { HeaderValues } from "../http/mirrored-headers.ts";
import { addressOf } from "./headers.ts";
import { Refusal } from "./responses.ts";
import type { SignIn } from "./sign-in.ts";

export interface HttpRequest {
  readonly method: "GET" | "POST" | "DELETE";
  readonly headers: HeaderValues;
  readonly signal: AbortSignal;
  readonly body?: Buffer;
  /** In place of the server's URL, and of the same origin. */
  readonly url?: URL;
  /** The body has left this process. */
  onSent?(): void;
}

// Not `fetch`, which ends a stream that has been quiet for five minutes.
const CLIENTS = {
  "http:": lazyModule<typeof import("node:http")>("node:http"),
  "https:": lazyModule<typeof import("node:https")>("node:https"),
};

const MAX_REDIRECTS = 5;
/** Below the five seconds after which many servers close an idle connection, since a call is never sent twice. */
const IDLE_SOCKET_MS = 4000;

/** A remote server's URL, with the credentials that it wants. */
export class Endpoint {
  private agent: Agent | undefined;

  constructor(
    readonly url: URL,
    private readonly headers: HeaderValues,
    /** Absent when the headers carry the credentials. */
    private readonly signIn?: SignIn,
  ) {}

  async request(request: HttpRequest): Promise<IncomingMessage> {
    const { signIn } = this;
    if (!signIn) return this.follow(request);
    const token = await signIn.accessToken();
    let response = await this.follow(request, token);
    if (response.statusCode === 401) {
      response.resume();
      const fresh = await signIn.replace(token);
      if (fresh !== undefined) response = await this.follow(request, fresh);
    }
    const challenge = response.headers["www-authenticate"] ?? "";
    const lacksScope = response.statusCode === 403 && challenge.includes("insufficient_scope");
    if (response.statusCode !== 401 && !lacksScope) return response;
    response.resume();
    const scope = lacksScope ? /scope="([\w :./-]+)"/.exec(challenge)?.[1] : undefined;
    const command = `autospec login ${addressOf(this.url)}${scope ? ` --scope '${scope}'` : ""}`;
    throw new Refusal(`it wants you to sign in. Run \`${command}\` in a terminal`);
  }

  /** Follows only redirects that keep the method and the origin, so that credentials reach nobody else. */
  private async follow(request: HttpRequest, token?: string): Promise<IncomingMessage> {
    const headers = { ...this.headers, ...request.headers, ...(token && { authorization: `Bearer ${token}` }) };
    let url = request.url ?? this.url;
    for (let redirects = 0; ; redirects++) {
      const response = await this.send(url, { ...request, headers });
      const { location } = response.headers;
      if (location === undefined || !String(response.statusCode).startsWith("3")) return response;
      response.resume();
      url = new URL(location, url);
      const keepsMethod = request.method === "GET" || response.statusCode === 307 || response.statusCode === 308;
      if (url.origin !== this.url.origin || !keepsMethod || redirects === MAX_REDIRECTS) {
        throw new Refusal(`it redirects to ${addressOf(url)}. If you trust that address, use it instead`);
      }
    }
  }

  private send(url: URL, { method, headers, body, signal, onSent }: HttpRequest): Promise<IncomingMessage> {
    const client = CLIENTS[url.protocol as keyof typeof CLIENTS]();
    this.agent ??= new client.Agent({ keepAlive: true, timeout: IDLE_SOCKET_MS });
    const options = { method, headers: { "user-agent": "autospec-guard", ...headers }, signal, agent: this.agent };
    return new Promise((resolve, reject) =>
      client.request(url, options, resolve).on("error", reject).end(body, onSent),
    );
  }
}
