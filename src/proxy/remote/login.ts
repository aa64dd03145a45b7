import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import {
  auth,
  extractWWWAuthenticateParams,
  type OAuthClientProvider,
  type OAuthDiscoveryState,
} from "@modelcontextprotocol/sdk/client/auth.js";
import type { OAuthClientInformationMixed, OAuthTokens } from "@modelcontextprotocol/sdk/shared/auth.js";
import { InputError, messageOf } from "../../base/errors.ts";
import { isLoopback } from "../http/loopback.ts";
import { type Grant, GrantFile } from "./grant-file.ts";
import { addressOf } from "./headers.ts";
import { POST_HEADERS } from "./responses.ts";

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

/** Takes the user through OAuth's authorisation code flow with PKCE, and stores the grant. */
export async function login(options: LoginOptions): Promise<void> {
  requireTls(options.url);
  const listener = createServer().listen(options.port, "127.0.0.1");
  await once(listener, "listening");
  try {
    const grant = await authorise(options, listener);
    const file = new GrantFile(options.home, options.url);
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

async function authorise({ url, open, ...options }: LoginOptions, listener: Server): Promise<Grant> {
  const redirectUrl = `http://127.0.0.1:${(listener.address() as AddressInfo).port}/callback`;
  const state = randomUUID();
  const got: {
    client?: OAuthClientInformationMixed;
    discovery?: OAuthDiscoveryState;
    verifier?: string;
    page?: URL;
    tokens?: OAuthTokens;
  } = { client: options.client };
  const provider: OAuthClientProvider = {
    redirectUrl,
    clientMetadata: {
      client_name: "AutoSpec Guard",
      redirect_uris: [redirectUrl],
      grant_types: ["authorization_code", "refresh_token"],
      response_types: ["code"],
      token_endpoint_auth_method: "none",
    },
    state: () => state,
    clientInformation: () => got.client,
    saveClientInformation: (client) => void Object.assign(got, { client }),
    discoveryState: () => got.discovery,
    saveDiscoveryState: (discovery) => void Object.assign(got, { discovery }),
    codeVerifier: () => got.verifier ?? "",
    saveCodeVerifier: (verifier) => void Object.assign(got, { verifier }),
    tokens: () => undefined,
    saveTokens: (tokens) => void Object.assign(got, { tokens }),
    redirectToAuthorization: (page) => void Object.assign(got, { page }),
  };

  const ping = JSON.stringify({ jsonrpc: "2.0", id: 0, method: "ping" });
  const challenge = await fetchSafely(url, { method: "POST", headers: POST_HEADERS, body: ping });
  await challenge.body?.cancel();
  const { resourceMetadataUrl, scope } = extractWWWAuthenticateParams(challenge);
  const flow = { serverUrl: url, resourceMetadataUrl, scope: options.scope ?? scope, fetchFn: fetchSafely };
  await auth(provider, flow).catch((error: unknown) => {
    if (challenge.status === 401 || got.discovery?.authorizationServerMetadata) throw error;
    throw new InputError(`${addressOf(url)} does not ask for a sign-in, and names no authorisation server`);
  });
  if (!got.page || !got.discovery) throw new Error("the server names no authorisation page");
  requireTls(got.page);
  const { authorizationServerUrl, authorizationServerMetadata: metadata, resourceMetadata } = got.discovery;
  const returned = browserReturn(listener, state);
  open(got.page);
  const authorizationCode = codeIn(await returned, metadata?.issuer);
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

function codeIn(query: URLSearchParams, issuer: string | undefined): string {
  const answerer = query.get("iss");
  if (answerer !== null && issuer !== undefined && answerer !== issuer) {
    throw new Error(`the answer came from ${answerer}, not from ${issuer}`);
  }
  const code = query.get("code");
  if (code === null) throw new Error(query.get("error_description") ?? query.get("error") ?? "the answer has no code");
  return code;
}

function fetchSafely(url: string | URL, init?: RequestInit): Promise<Response> {
  requireTls(new URL(url));
  return fetch(url, { ...init, signal: AbortSignal.timeout(REQUEST_MS) });
}

function requireTls(url: URL): void {
  if (url.protocol === "https:" || (url.protocol === "http:" && isLoopback(url.hostname))) return;
  throw new InputError(`${url.protocol}//${url.host}: a sign-in needs https://, except on this machine`);
}
