import { pipeline, type Readable, type Transform } from "node:stream";
import type { Dispatcher, RequestInit as FetchInit } from "undici";
import { InputError } from "../../base/errors.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import { isLoopback } from "../http/loopback.ts";
import type { HeaderValues } from "../http/mirrored-headers.ts";

/** All requests to remote servers and their authorisation servers. They follow the proxy variables. */

const undici = lazyModule<typeof import("undici")>("undici");
const zlib = lazyModule<typeof import("node:zlib")>("node:zlib");

export interface HttpRequest {
  readonly method: "GET" | "POST" | "DELETE";
  readonly headers: HeaderValues;
  readonly signal: AbortSignal;
  readonly body?: Buffer;
  /** Called once the body has been written to the socket. */
  onSent?(): void;
}

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly setCookies: readonly string[];
  /** Decompressed. Read, resume or destroy it, or its connection stays taken. */
  readonly body: Readable;
}

/**
 * Many servers close an idle connection after five seconds. We close it first, because a call that meets a closed one
 * cannot be retried.
 */
const IDLE_SOCKET_MS = 4000;

const AGENT_OPTIONS = {
  // A tool may take any time to answer, and an event stream may be quiet for hours.
  headersTimeout: 0,
  bodyTimeout: 0,
  keepAliveTimeout: IDLE_SOCKET_MS,
  keepAliveMaxTimeout: IDLE_SOCKET_MS,
};

let direct: Dispatcher | undefined;
let proxied: Dispatcher | undefined;

/** Sends one request. It follows no redirect and repeats nothing. */
export async function send(url: URL, { method, headers, body, signal, onSent }: HttpRequest): Promise<HttpResponse> {
  function* sending(bytes: Buffer): Generator<Buffer> {
    yield bytes;
    onSent?.();
  }
  const response = await dispatcherFor(url).request({
    origin: url.origin,
    path: url.pathname + url.search,
    method,
    headers: { "user-agent": "autospec-guard", ...headers, ...(body && { "content-length": String(body.length) }) },
    // undici takes any iterable, though its types name only streams.
    body: body && (sending(body) as unknown as Readable),
    signal,
  });
  const joined = Object.entries(response.headers).map(([name, value = []]) => [name, [value].flat().join(", ")]);
  const received: HttpResponse["headers"] = Object.fromEntries(joined);
  return {
    status: response.statusCode,
    statusText: response.statusText,
    headers: received,
    setCookies: [response.headers["set-cookie"] ?? []].flat(),
    body: decompressed(response.body, received["content-encoding"]),
  };
}

/** `fetch` for the SDK's OAuth functions, which accept only the global `Response`. */
export async function fetchWithin(ms: number, url: string | URL, init?: RequestInit): Promise<Response> {
  const options = { ...init, signal: AbortSignal.timeout(ms), dispatcher: dispatcherFor(new URL(url)) };
  const { body, status, statusText, headers } = await undici().fetch(url, options as FetchInit);
  return new Response(body as ReadableStream | null, { status, statusText, headers: [...headers] });
}

function dispatcherFor(url: URL): Dispatcher {
  // Plain HTTP to loopback skips the proxy, which could read its tokens and would reach its own machine.
  if (url.protocol === "http:" && isLoopback(url.hostname)) {
    direct ??= new (undici().Agent)(AGENT_OPTIONS);
    return direct;
  }
  proxied ??= new (undici().EnvHttpProxyAgent)({
    ...AGENT_OPTIONS,
    httpProxy: proxyIn("HTTP_PROXY"),
    httpsProxy: proxyIn("HTTPS_PROXY"),
    // Many proxies allow CONNECT only to port 443, so plain HTTP is forwarded instead.
    proxyTunnel: false,
  });
  return proxied;
}

/** As with curl, the lower-case variable wins and the scheme may be left out. */
function proxyIn(variable: string): string {
  const value = (process.env[variable.toLowerCase()] || process.env[variable] || "").trim();
  const address = value === "" || value.includes("://") ? value : `http://${value}`;
  // The value is not quoted, since it may hold a password.
  if (address !== "" && !URL.canParse(address)) throw new InputError(`${variable} is not a URL`);
  return address;
}

/** We ask for no compression, which makes some servers buffer their streams, but others compress regardless. */
function decompressed(raw: Readable, header = ""): Readable {
  // Whoever reads the body sees its errors. Without a listener, aborting an unread one would end the process.
  let body = raw.on("error", () => {});
  for (const coding of header
    .toLowerCase()
    .match(/[^\s,]+/g)
    ?.reverse() ?? []) {
    if (coding === "identity") continue;
    const decoder = decoderFor(coding);
    if (!decoder) {
      raw.destroy();
      throw new Error(`its answer has the content encoding \`${coding}\`, which cannot be read`);
    }
    body = pipeline(body, decoder, () => {});
  }
  return body;
}

function decoderFor(coding: string): Transform | undefined {
  const { constants, createBrotliDecompress, createUnzip } = zlib();
  // Flushing at the end lets an empty body, as of a 202, pass.
  if (coding === "br") return createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  return ["gzip", "x-gzip", "deflate"].includes(coding)
    ? createUnzip({ finishFlush: constants.Z_SYNC_FLUSH })
    : undefined;
}
