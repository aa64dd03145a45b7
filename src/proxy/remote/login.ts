import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { auth, extractWWWAuthenticateParams, type OAuthClientProvider } from "@modelcontextprotocol/sdk/client/auth.js";
import type { OAuthClientInformationMixed, OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import { InputError, messageOf } from "../../base/errors.ts";
import { isLoopback } from "../http/loopback.ts";
import { type Discovery, discover } from "./discovery.ts";
import { type Grant, GrantFile } from "./grant-file.ts";
import { addressOf } from "./headers.ts";
import { fetchWithin } from "./http-client.ts";
import { POST_HEADERS } from "./responses.ts";
import { joinScopes, scopeOf } from "./sign-in.ts";

export interface LoginOptions {
  readonly url: URL;
  readonly home: string;
  /** Of the loopback address that the browser returns to; 0 picks one. */
  readonly port: number;
  readonly scope?: string;
  /** For an authorisation server that does not register clients by itself. */
  readonly client?: OAuthClientInformationMixed;
  /** Sends the user to the authorisation page. */
  open(page: URL): void;
}

const REQUEST_MS = 30_000;
const BROWSER_MINUTES = 5;

const CLIENT_METADATA = {
  client_name: "AutoSpec Guard",
  // OpenID providers assume "web", for which they refuse a redirect to loopback.
  application_type: "native",
  grant_types: ["authorization_code", "refresh_token"],
  response_types: ["code"],
  token_endpoint_auth_method: "none",
};

/** Takes the user through OAuth's authorisation code flow with PKCE, and stores the grant. */
export async function login(options: LoginOptions): Promise<void> {
  requireTls(options.url);
  const listener = createServer().listen(options.port, "127.0.0.1");
  await once(listener, "listening");
  try {
    const file = new GrantFile(options.home, options.url);
    const grant = await authorise(options, file.read(), listener);
    await file.locked(() => file.write(grant));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = messageOf((error instanceof TypeError && error.cause) || error);
    const help = cause.includes("dynamic client registration") ? "\nhelp: register a client and pass --client-id" : "";
    throw new Error(`cannot sign in to ${addressOf(options.url)}: ${cause}${help}`);
  } finally {
    listener.close();
    listener.closeAllConnections();
  }
}

/** Asks the server who signs its users in, and which scopes it wants. */
async function askServer(url: URL): Promise<Discovery & { readonly scope: string | undefined }> {
  const ping = JSON.stringify({ jsonrpc: "2.0", id: 0, method: "ping" });
  const challenge = await fetchSafely(url, { method: "POST", headers: POST_HEADERS, body: ping });
  await challenge.body?.cancel();
  const { resourceMetadataUrl, scope } = extractWWWAuthenticateParams(challenge);
  const discovery = await discover(url, resourceMetadataUrl, fetchSafely);
  if (discovery) return { ...discovery, scope: scope ?? discovery.state.resourceMetadata?.scopes_supported?.join(" ") };
  if (challenge.status === 401) throw new Error("its authorisation server publishes no metadata");
  throw new InputError(`${addressOf(url)} does not ask for a sign-in, and names no authorisation server`);
}

async function authorise(options: LoginOptions, earlier: Grant | undefined, listener: Server): Promise<Grant> {
  const { url, open } = options;
  const discovery = await askServer(url);
  const { authorizationServerUrl, authorizationServerMetadata: metadata, resourceMetadata } = discovery.state;
  const granted = earlier?.authorizationServer === authorizationServerUrl ? scopeOf(earlier) : undefined;
  const scope = joinScopes(granted, options.scope ?? discovery.scope) || undefined;
  const redirectUrl = `http://127.0.0.1:${(listener.address() as AddressInfo).port}/callback`;
  const state = randomUUID();
  const got: {
    client?: OAuthClientInformationMixed;
    verifier?: string;
    page?: URL;
    tokens?: OAuthTokens;
  } = { client: options.client };
  const provider: OAuthClientProvider = {
    redirectUrl,
    clientMetadata: { ...CLIENT_METADATA, redirect_uris: [redirectUrl] },
    state: () => state,
    clientInformation: () => got.client,
    saveClientInformation: (client) => void Object.assign(got, { client }),
    discoveryState: () => discovery.state,
    codeVerifier: () => got.verifier ?? "",
    saveCodeVerifier: (verifier) => void Object.assign(got, { verifier }),
    tokens: () => undefined,
    saveTokens: (tokens) => void Object.assign(got, { tokens }),
    redirectToAuthorization: (page) => void Object.assign(got, { page }),
  };

  const flow = { serverUrl: url, scope, fetchFn: fetchSafely };
  await auth(provider, flow);
  if (!got.page) throw new Error("the server names no authorisation page");
  requireTls(got.page);
  const returned = browserReturn(listener, state);
  open(got.page);
  const authorizationCode = codeIn(await returned, discovery);
  const issuedAt = Date.now();
  await auth(provider, { ...flow, authorizationCode });
  if (!got.tokens || !got.client) throw new Error("the authorisation server gave no token");
  return {
    server: addressOf(url),
    authorizationServer: authorizationServerUrl,
    metadata,
    resource: resourceMetadata?.resource,
    client: got.client,
    tokens: got.tokens,
    scope: got.tokens.scope ?? scope,
    issuedAt,
  };
}

/** The query of the first request that carries our `state`. Any other did not come from this sign-in. */
function browserReturn(listener: Server, state: string): Promise<URLSearchParams> {
  return new Promise((resolve, reject) => {
    const late = new Error(`the browser did not come back within ${BROWSER_MINUTES} minutes`);
    setTimeout(() => reject(late), BROWSER_MINUTES * 60_000).unref();
    listener.on("request", (request, response) => {
      const query = new URLSearchParams(request.url?.replace(/^[^?]*/, ""));
      if (query.get("state") !== state) return void response.writeHead(400).end("This is not the sign-in under way.");
      response.writeHead(200, { "content-type": "text/plain" });
      response.end("You can close this tab and return to the terminal.", () => resolve(query));
    });
  });
}

function codeIn(query: URLSearchParams, { issuer, promisesIss }: Discovery): string {
  const answerer = query.get("iss");
  if (answerer === null && promisesIss) throw new Error(`the answer lacks the \`iss\` that ${issuer} promises`);
  if (answerer !== null && answerer !== issuer) throw new Error(`the answer came from ${answerer}, not from ${issuer}`);
  const code = query.get("code");
  if (code === null) throw new Error(query.get("error_description") ?? query.get("error") ?? "the answer has no code");
  return code;
}

function fetchSafely(url: string | URL, init?: RequestInit): Promise<Response> {
  requireTls(new URL(url));
  return fetchWithin(REQUEST_MS, url, init);
}

function requireTls(url: URL): void {
  if (url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname))) return;
  throw new InputError(`${url.protocol}//${url.host}: a sign-in needs https://, except on this machine`);
}
