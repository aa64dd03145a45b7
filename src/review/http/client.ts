import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../base/errors.ts";
import { isObject } from "../../base/json.ts";
import type { Review } from "../review.ts";
import { EVENTS_PATH, OPERATIONS, type Operation } from "./operations.ts";

const ANSWER_MS = 30_000;
/** The server sends an event every second, so this much silence means that the connection is dead. */
const SILENCE_MS = 10_000;
const RECONNECT_MS = 1000;

interface Endpoint {
  /** Ends in `/api`. */
  readonly base: string;
  readonly authorization: string;
}

/** The Review of the `autospec serve` at `url`. It connects on first use. */
export function remoteReview({ url, token }: { url: string; token: string }): Review {
  if (!/^[\x21-\x7e]+$/.test(token.trim())) throw new InputError("the token is not one that `autospec token add` gave");
  const endpoint = { base: apiBase(url), authorization: `Bearer ${token.trim()}` };
  const methods = Object.entries(OPERATIONS).map(([name, operation]) => [
    name,
    (request: object = {}) => perform(endpoint, operation, request),
  ]);
  return {
    ...(Object.fromEntries(methods) as Omit<Review, "subscribe">),
    subscribe(listener) {
      const stopped = new AbortController();
      void follow(endpoint, listener, stopped.signal);
      return () => stopped.abort();
    },
  };
}

function apiBase(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol)) {
    throw new InputError("the URL must be that of `autospec serve`, such as https://guard.example.com");
  }
  return `${parsed.origin}${parsed.pathname.replace(/(\/api)?\/*$/, "")}/api`;
}

async function perform(
  { base, authorization }: Endpoint,
  { method, path }: Operation,
  request: object,
): Promise<unknown> {
  const fields = Object.entries(request).filter(([, value]) => value !== undefined);
  const query = method === "GET" && fields.length > 0 ? `?${new URLSearchParams(fields)}` : "";
  let status: number;
  let text: string;
  try {
    const response = await fetch(`${base}${path}${query}`, {
      method,
      headers: { authorization, "content-type": "application/json" },
      body: method === "POST" ? JSON.stringify(request) : undefined,
      // Following a redirect could hand the token to another server.
      redirect: "manual",
      signal: AbortSignal.timeout(ANSWER_MS),
    });
    [status, text] = [response.status, await response.text()];
  } catch (error) {
    throw new Error(`cannot reach ${base}: ${messageOf((error as Error).cause ?? error)}`);
  }
  const body = parseJson(text);
  if (status === 200 && body !== undefined) return body;
  if (!isObject(body) || typeof body.error !== "string") {
    throw new Error(`${base} answered with status ${status}, and not as the review API does`);
  }
  if (status === 401) throw new InputError("the server does not accept this token: it is unknown, or has been revoked");
  throw status < 500 ? new InputError(body.error) : new Error(body.error);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Calls `listener` on each event, and reconnects. It also calls it when the stream breaks, so that a fetch reports the error. */
async function follow({ base, authorization }: Endpoint, listener: () => void, stopped: AbortSignal): Promise<void> {
  while (!stopped.aborted) {
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const silence = setTimeout(abort, SILENCE_MS);
    stopped.addEventListener("abort", abort);
    try {
      const options = { headers: { authorization }, redirect: "manual", signal: attempt.signal } as const;
      for await (const _ of (await fetch(`${base}${EVENTS_PATH}`, options)).body ?? []) {
        silence.refresh();
        listener();
      }
    } catch {
      if (!stopped.aborted) listener();
    }
    clearTimeout(silence);
    stopped.removeEventListener("abort", abort);
    await sleep(RECONNECT_MS, undefined, { signal: stopped }).catch(() => {});
  }
}
