import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { streamSSE } from "hono/streaming";
import { InputError, messageOf } from "../../base/errors.ts";
import type { Config } from "../../config/config.ts";
import type { Judge } from "../../judge/judge.ts";
import type { TokenRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { localReview } from "../local.ts";
import type { Review } from "../review.ts";
import { EVENTS_PATH, OPERATIONS, type Operation, type OperationName } from "./operations.ts";
import { parseRequest } from "./requests.ts";

const BODY_MEGABYTES = 4;

/** Set by whoever mounts the routes. `cutOff` aborts when the token is revoked or the server stops. */
interface Env {
  Variables: { token: TokenRecord; cutOff: AbortSignal };
}

export interface ReviewApiParts {
  store(): Promise<Store>;
  readonly judge: Judge;
  readonly config: Config;
}

/** The `Review` interface over HTTP. All that is done goes under the name of the caller's token. */
export function reviewApi({ store, judge, config }: ReviewApiParts): Hono<Env> {
  const reviews = new Map<string, Review>();
  const reviewFor = async ({ name, role }: TokenRecord): Promise<Review> => {
    const opened = await store();
    // A revoked token's name can be given out again, with another role.
    const key = `${role} ${name}`;
    const review =
      reviews.get(key) ??
      localReview({ store: opened, judge, config, by: name, mayChangeRules: role === "admin", isShared: true });
    reviews.set(key, review);
    return review;
  };
  const limit = bodyLimit({
    maxSize: BODY_MEGABYTES * 1024 * 1024,
    onError: (c) => c.json({ error: `the body is larger than ${BODY_MEGABYTES} MB` }, 413),
  });

  const app = new Hono<Env>();
  for (const [name, { method, path, role }] of Object.entries(OPERATIONS) as [OperationName, Operation][]) {
    app.on(method, path, needs(role), limit, async (c) => {
      const request = parseRequest(name, method === "GET" ? c.req.query() : await jsonBody(c));
      // The token may have been revoked while the body arrived.
      if (c.get("cutOff").aborted) throw new HTTPException(503, { message: "the request was cut off" });
      const perform = (await reviewFor(c.get("token")))[name] as (request: unknown) => Promise<unknown>;
      return c.json((await perform(request)) ?? null, 200, { "cache-control": "no-store" });
    });
  }
  app.get(EVENTS_PATH, needs("reviewer"), async (c) => changes(c, await reviewFor(c.get("token"))));
  return app;
}

function needs(role: Operation["role"]): MiddlewareHandler<Env> {
  return (c, next) => {
    if ([role, "admin"].includes(c.get("token").role)) return next();
    throw new HTTPException(403, { message: `this needs a token with the role ${role}` });
  };
}

async function jsonBody(c: Context): Promise<unknown> {
  const body = await c.req.text();
  try {
    return JSON.parse(body || "{}");
  } catch (error) {
    throw new InputError(`the body is not valid JSON: ${messageOf(error)}`);
  }
}

/** An event only says that something changed, so a slow reader gets one event for many changes. */
function changes(c: Context<Env>, review: Review): Response {
  const cutOff = c.get("cutOff");
  c.header("x-accel-buffering", "no");
  return streamSSE(c, async (stream) => {
    let wake = (): void => {};
    const end = (): void => stream.abort();
    const unsubscribe = review.subscribe(() => wake());
    stream.onAbort(() => wake());
    cutOff.addEventListener("abort", end);
    while (!stream.aborted && !cutOff.aborted) {
      const changed = new Promise<void>((resolve) => {
        wake = resolve;
      });
      await stream.writeSSE({ event: "change", data: "{}" });
      await changed;
    }
    cutOff.removeEventListener("abort", end);
    unsubscribe();
  });
}
