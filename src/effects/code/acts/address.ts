import { fillGaps, hasGaps } from "../../gaps.ts";
import { hostOf } from "../../hosts.ts";

/** The host and URL of an address with gaps. A gap in the port or the path leaves the host known. */
export function addressOf(address: string): { host?: string; url?: string } {
  const [, scheme = "", authority = ""] = /^([a-z][a-z\d+.-]{0,30}:\/\/)?([^/?#]*)/i.exec(address) ?? [];
  const server = authority.slice(authority.lastIndexOf("@") + 1).replace(/:[^:.\]]*$/, "");
  const host = server !== "" && !hasGaps(server) ? hostOf(`${scheme && "http://"}${server}`) : undefined;
  return { host, url: scheme ? fillGaps(address, "*") : undefined };
}
