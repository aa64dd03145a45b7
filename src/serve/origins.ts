import { isIP } from "node:net";
import { isLoopback } from "../proxy/http/loopback.ts";

/** The host name in a `Host` header or an origin, in the form that comparisons need. */
export function hostnameIn(text: string): string | undefined {
  const url = text.includes("://") ? text : `http://${text}`;
  return URL.canParse(url) && !text.includes("@") ? new URL(url).hostname : undefined;
}

/**
 * Gives the reason to refuse a request that may come from a foreign web page. A page reaches a private address by DNS
 * rebinding, which shows in `Host`, or by calling it directly, which shows in `Origin`.
 */
export function foreignHeader(
  { host = "", origin }: { host?: string; origin?: string },
  publicHosts: readonly string[],
): string | undefined {
  const isOurs = (name: string): boolean => isLoopback(name) || publicHosts.includes(name);
  const name = hostnameIn(host) ?? "";
  if (!isOurs(name) && isIP(name.replace(/^\[|\]$/g, "")) === 0) {
    return "this Host is not allowed; `autospec serve --public-host NAME` allows one";
  }
  if (origin !== undefined && !isOurs(hostnameIn(origin) ?? "")) return "this Origin is not allowed";
  return undefined;
}
