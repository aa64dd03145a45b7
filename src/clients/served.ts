import type { JsonObject } from "../base/json.ts";
import type { Config } from "../config/config.ts";
import type { Client } from "./client.ts";
import { tableOf } from "./fields.ts";
import { urlKeyOf } from "./setup/remote.ts";

const PROBE_MS = 2000;

/**
 * Whether an entry leads to `autospec serve`. Only this machine is asked: a remote server could claim to be the guard
 * to get past it, so for one of those the entry itself must say so, with a header.
 */
export async function isServed(fields: JsonObject, { remote }: Client, servers: Config["servers"]): Promise<boolean> {
  const key = urlKeyOf(fields, remote);
  if (!remote || !key) return false;
  if (Object.keys(tableOf(fields[remote.headers])).some((name) => name.toLowerCase() === "x-autospec-guarded"))
    return true;

  const [, origin, name] =
    /^(http:\/\/(?:localhost|127\.0\.0\.1|\[::1\]):\d{1,5})\/mcp\/([^/?#]+)\/?$/.exec(String(fields[key])) ?? [];
  if (origin === undefined || name === undefined) return false;
  const offered = servers[name];
  const isOffered = offered?.command !== undefined || (offered?.url !== undefined && offered.url !== fields[key]);
  return (await answersAsGuard(origin)) ?? isOffered;
}

/** `undefined` when nothing answers. */
async function answersAsGuard(origin: string): Promise<boolean | undefined> {
  if (!URL.canParse(origin)) return false;
  const { get } = await import("node:http");
  return new Promise((resolve) => {
    get(`${origin}/healthz`, { agent: false, signal: AbortSignal.timeout(PROBE_MS) }, (response) => {
      resolve(response.headers.server === "autospec-guard");
      response.destroy();
    }).on("error", () => resolve(undefined));
  });
}
