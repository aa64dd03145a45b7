import { setTimeout as sleep } from "node:timers/promises";
import type { HeaderValues } from "../http/mirrored-headers.ts";
import { Cookies } from "./cookies.ts";
import { addressOf } from "./headers.ts";
import { type HttpRequest, type HttpResponse, send } from "./http-client.ts";
import { BadResponse, retryAfterMs, TOO_MANY_REQUESTS } from "./responses.ts";
import { joinScopes, type SignIn } from "./sign-in.ts";

/** A remote server's URL, with the credentials that it wants. */
export interface ServerAddress {
  readonly url: URL;
  readonly headers: HeaderValues;
  /** Absent when the headers carry the credentials. */
  readonly signIn: SignIn | undefined;
}

export interface EndpointRequest extends HttpRequest {
  /** In place of the server's URL, and of the same origin. */
  readonly url?: URL;
  /** Sending it twice does no harm, so it is sent again after a 429. */
  readonly isRepeatable?: boolean;
}

const MAX_REDIRECTS = 5;
const MAX_REPEATS = 3;
const FIRST_PAUSE_MS = 500;
/** If `Retry-After` is longer than this, the client gets an error instead of waiting. */
const MAX_PAUSE_MS = 10_000;
/** Scopes come from the server and go into a command for the user to paste. */
const SHELL_SAFE_SCOPES = /^[\w :./+=@*,-]+$/;

/** One client's requests to a remote server, with its credentials and cookies. */
export class Endpoint {
  readonly url: URL;
  private readonly cookies = new Cookies();

  constructor(private readonly address: ServerAddress) {
    this.url = address.url;
  }

  async request(request: EndpointRequest): Promise<HttpResponse> {
    for (let repeats = 0; ; repeats++) {
      const response = await this.authorised(request);
      if (response.status !== TOO_MANY_REQUESTS || !request.isRepeatable || repeats === MAX_REPEATS) return response;
      const pause = retryAfterMs(response) ?? FIRST_PAUSE_MS * 2 ** repeats;
      if (pause > MAX_PAUSE_MS) return response;
      response.body.resume();
      await sleep(pause, undefined, { signal: request.signal });
    }
  }

  private async authorised(request: EndpointRequest): Promise<HttpResponse> {
    const { signIn } = this.address;
    if (!signIn) return this.follow(request);
    const token = await signIn.accessToken();
    let response = await this.follow(request, token);
    if (response.status === 401 || lacksScope(response)) {
      response.body.resume();
      const fresh = response.status === 401 ? await signIn.replace(token) : signIn.storedSince(token);
      if (fresh !== undefined) response = await this.follow(request, fresh);
    }
    if (response.status !== 401 && !lacksScope(response)) return response;
    response.body.resume();
    const wanted = lacksScope(response) && /\bscope="([^"]+)"/.exec(response.headers["www-authenticate"] ?? "")?.[1];
    const scope = wanted && joinScopes(signIn.scope, wanted);
    const option = scope && SHELL_SAFE_SCOPES.test(scope) ? ` --scope '${scope}'` : "";
    throw new BadResponse(
      `it wants you to sign in. Run \`autospec login ${addressOf(this.url)}${option}\` in a terminal`,
    );
  }

  /** Follows only redirects that keep the method and the origin, so that credentials reach nobody else. */
  private async follow(request: EndpointRequest, token?: string): Promise<HttpResponse> {
    const headers: HeaderValues = {
      ...this.address.headers,
      ...request.headers,
      ...(token && { authorization: `Bearer ${token}` }),
    };
    let url = request.url ?? this.url;
    for (let redirects = 0; ; redirects++) {
      const cookie = this.cookies.header(url, headers.cookie);
      const response = await send(url, { ...request, headers: { ...headers, ...(cookie && { cookie }) } });
      this.cookies.keep(url, response.setCookies);
      const { location } = response.headers;
      if (location === undefined || response.status < 300 || response.status >= 400) return response;
      response.body.resume();
      url = new URL(location, url);
      const keepsMethod = request.method === "GET" || response.status === 307 || response.status === 308;
      if (url.origin !== this.url.origin || !keepsMethod || redirects === MAX_REDIRECTS) {
        throw new BadResponse(`it redirects to ${addressOf(url)}. If you trust that address, use it instead`);
      }
    }
  }
}

function lacksScope({ status, headers }: HttpResponse): boolean {
  return status === 403 && (headers["www-authenticate"] ?? "").includes("insufficient_scope");
}
