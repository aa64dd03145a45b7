import { hostOf } from "../../hosts.ts";
import { GAPS, isWhole } from "../values.ts";

/** The host and URL of an address with gaps. A gap in the port or the path leaves the host known. */
export function addressOf(address: string): { host?: string; url?: string } {
  const [, scheme = "", authority = ""] = /^([a-z][a-z\d+.-]{0,30}:\/\/)?([^/?#]*)/i.exec(address) ?? [];
  const server = authority.slice(authority.lastIndexOf("@") + 1).replace(/:[\d\uE000\uE001]*$/, "");
  const host = server !== "" && isWhole(server) ? hostOf(`${scheme && "http://"}${server}`) : undefined;
  return { host, url: scheme ? address.replace(GAPS, "*") : undefined };
}
