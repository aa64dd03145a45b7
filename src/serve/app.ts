import type { HttpBindings } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { InputError, messageOf } from "../base/errors.ts";
import type { Gateway } from "../proxy/http/gateway.ts";
import { type ReviewApiParts, reviewApi } from "../review/http/routes.ts";
import type { Role, TokenRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import type { Authenticator, Holder } from "./authenticator.ts";
import { log } from "./log.ts";
import { foreignHeader } from "./origins.ts";
import { ROLES } from "./tokens.ts";

interface Env {
  Bindings: HttpBindings;
  Variables: { token: TokenRecord; cutOff: AbortSignal; holder: Holder | undefined };
}

export interface AppParts extends ReviewApiParts {
  readonly gateway: Gateway;
  readonly authenticator: Authenticator;
  /** False lets agents and metrics through without a token. The review API always wants one. */
  readonly auth: boolean;
  readonly publicHosts: readonly string[];
  metrics(): Promise<string>;
}

export function createApp(parts: AppParts): Hono<Env> {
  const { gateway, authenticator, auth, publicHosts, store, metrics } = parts;
  const app = new Hono<Env>({ strict: false });
  const only =
    (roles: readonly Role[]): MiddlewareHandler<Env> =>
    async (c, next) => {
      const holder = await authenticator.holderOf(c.env.incoming.headers.authorization).catch((error: unknown) => {
        log("error", "store_failed", messageOf(error));
        throw new HTTPException(503, { message: "the token cannot be checked while the store is away" });
      });
      if (!holder)
        throw new HTTPException(401, { message: "a valid token is needed, as `Authorization: Bearer TOKEN`" });
      if (!roles.includes(holder.token.role)) {
        throw new HTTPException(403, { message: `this needs a token with the role ${roles.join(" or ")}` });
      }
      c.set("holder", holder);
      c.set("token", holder.token);
      c.set("cutOff", holder.cutOff);
      return next();
    };

  // Probes come before every check: they reveal nothing, and load balancers send them under any host name.
  app.get("/healthz", (c) => c.json({ status: "ok" }, 200, { server: "autospec-guard" }));
  app.get("/readyz", async (c) => {
    const status = gateway.isDraining ? "draining" : await readiness(store);
    return c.json({ status }, status === "ready" ? 200 : 503);
  });

  app.use((c, next) => {
    const message = foreignHeader(c.env.incoming.headers, publicHosts);
    if (message) throw new HTTPException(403, { message });
    return next();
  });
  // Only agents call tools, so that no token can both make a call and approve it.
  if (auth) app.use("/mcp/*", only(["agent"])).use("/metrics", only(ROLES));
  app.use("/api/*", only(["reviewer", "admin"]));

  app.all("/mcp/:name", async (c) => {
    // Hono would write its own response to HEAD after the gateway has written one.
    if (c.env.incoming.method === "HEAD") return c.body(null, 405, { allow: "POST" });
    await gateway.handle(c.req.param("name"), c.env.incoming, c.env.outgoing, c.get("holder"));
    return RESPONSE_ALREADY_SENT;
  });
  app.get("/metrics", async (c) => c.text(await metrics(), 200, { "content-type": "text/plain; version=0.0.4" }));
  app.route("/api", reviewApi(parts));
  app.notFound((c) => {
    const help = c.req.path.startsWith("/api/")
      ? `the review API has no ${c.req.method} at this path`
      : "servers are at /mcp/NAME";
    return c.json({ error: `no such route; ${help}` }, 404);
  });
  app.onError(answerError);
  return app;
}

async function readiness(store: () => Promise<Store>): Promise<string> {
  try {
    await (await store()).ping();
    return "ready";
  } catch (error) {
    log("error", "store_failed", messageOf(error));
    return "store away";
  }
}

function answerError(error: Error, c: Context<Env>): Response {
  const status = error instanceof HTTPException ? error.status : error instanceof InputError ? 400 : 500;
  const request = { method: c.req.method, path: c.req.path.slice(0, 200), status };
  if (status === 500) log("error", "request_failed", error.message, request);
  if (status === 401 || status === 403) {
    log("warn", "request_refused", error.message, { ...request, address: c.env.incoming.socket.remoteAddress });
  }
  if (c.env.outgoing.headersSent) {
    c.env.outgoing.destroy();
    return RESPONSE_ALREADY_SENT;
  }
  if (status === 401) c.header("www-authenticate", 'Bearer realm="autospec"');
  return c.json({ error: error.message }, status);
}
