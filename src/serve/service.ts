import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import { codeOf, InputError, messageOf } from "../base/errors.ts";
import { Gateway, type GatewayOptions } from "../proxy/http/gateway.ts";
import type { Store } from "../store/store.ts";
import { type AppParts, createApp } from "./app.ts";
import { Authenticator } from "./authenticator.ts";
import { log } from "./log.ts";
import type { Monitor } from "./monitor.ts";
import { reportServer } from "./servers.ts";
import { addFirstToken } from "./tokens.ts";

export interface ServiceOptions
  extends Omit<GatewayOptions, "report">,
    Pick<AppParts, "auth" | "publicHosts" | "store" | "judge" | "config"> {
  readonly host: string;
  readonly port: number;
  readonly home: string;
  readonly monitor: Monitor;
}

export interface Service {
  /** Lets running calls finish until `deadline` aborts. Resolves once no connection or server process is left. */
  stop(deadline: AbortSignal): Promise<void>;
}

/** Longer than a load balancer's idle time-out, so that we never close a connection just as it is reused. */
const KEEP_ALIVE_MS = 75_000;
const STORE_RETRY_MS = 2000;
const LAST_BYTES_MS = 2000;

const LISTEN_FAULTS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use\nhelp: choose another with --port; 0 picks a free one",
  EACCES: "permission denied\nhelp: choose a port from 1024 up with --port",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "no such host",
};

export async function startService(options: ServiceOptions): Promise<Service> {
  const { store, monitor, servers } = options;
  const stopping = new AbortController();
  const gateway = new Gateway({ ...options, report: reportServer });
  const names = servers.map(({ name }) => name);
  const app = createApp({
    ...options,
    gateway,
    authenticator: new Authenticator(store, stopping.signal),
    metrics: () => monitor.metrics(names, gateway.sessionCount, store),
  });
  await prepareStore(options, stopping.signal);
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS, keepAlive: true }, getRequestListener(app.fetch));
  const url = await listen(server, options);
  const urls = names.map((name) => `${url}/mcp/${encodeURIComponent(name)}`);
  log("info", "listening", `listening on ${url}`, { url, servers: urls });
  return {
    async stop(deadline) {
      log("info", "draining", "letting running calls finish");
      stopping.abort();
      await gateway.drain(deadline);
      const sweeper = setInterval(() => server.closeIdleConnections(), 20);
      const timer = setTimeout(() => server.closeAllConnections(), LAST_BYTES_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweeper);
      clearTimeout(timer);
    },
  };
}

/** A store that is away does not stop the start: calls are refused until it is back. */
async function prepareStore(options: ServiceOptions, stopping: AbortSignal): Promise<void> {
  const prepare = async (store: Store): Promise<void> => {
    const file = options.auth ? await addFirstToken(store, options.home) : undefined;
    if (file) log("info", "token_made", `made a bearer token for agents; it is in ${file}`, { file });
  };
  try {
    await prepare(await options.store());
  } catch (error) {
    if (error instanceof InputError) throw error;
    log("error", "store_failed", messageOf(error));
    sleep(STORE_RETRY_MS, undefined, { signal: stopping })
      .then(() => prepareStore(options, stopping))
      .catch(() => {});
  }
}

async function listen(server: Server, { host, port }: ServiceOptions): Promise<string> {
  const name = host.includes(":") ? `[${host}]` : host;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new Error(`cannot listen on ${name}:${port}: ${LISTEN_FAULTS[codeOf(error) ?? ""] ?? messageOf(error)}`);
  }
  server.on("error", (error) => log("error", "request_failed", error.message));
  return `http://${name}:${(server.address() as AddressInfo).port}`;
}
