import { hostOf, isLoopback } from "./hosts.ts";
import type { Trait } from "./traits.ts";

/** What sending to a web API does, by the last name in its path. */
const ENDPOINTS: readonly (readonly [RegExp, Trait])[] = [
  [/(?:^|[_:.-])(?:delete|destroy|purge|drop|truncate|wipe|terminate)(?:$|[_.-])/i, "destroys"],
  [/^(?:payouts?|refunds?|transfers?|charges|payments|withdraw(?:als)?)$/i, "moves_money"],
];

/** The traits that a request which sends has by its address. A server on this machine is one under development. */
export function traitsOfEndpoint(url: string): Trait[] {
  const path = /^\w+:\/\/[^/?#]*(\/[^?#]*)/.exec(url)?.[1];
  if (path === undefined || isLoopback(hostOf(url) ?? "")) return [];
  const name = path.split("/").findLast(Boolean) ?? "";
  return ENDPOINTS.filter(([pattern]) => pattern.test(name)).map(([, trait]) => trait);
}
