import type { Effect } from "../effect.ts";
import { isLoopback } from "../hosts.ts";

const CONNECTION_STRING =
  /(?<![\w+])[a-z][\w+]{1,20}:\/\/[^\s:/@"']{0,100}:(?<password>[^\s/@"']{3,256})@(?<server>[\w.-]{1,255})/gi;
const STAND_IN =
  /^(?:[$%{<[*].*|x+|\.+|(?:my|your|db)?[_-]?(?:pass(?:word|wd)?|pwd|secret)|postgres|changeme|redacted)$/i;
const COOKIE_HEADER = /\bcookie: ?[\w.-]{1,60}=[\w.~+/=%-]{8}/i;

/**
 * Whether an effect passes on a way to sign in somewhere else: a connection string with its password, or a cookie in
 * a message. As a whole argument of a tool's own action, a connection string is a setting that is put to use.
 */
export function givesAwaySignIn({ kind, content, host, traits }: Effect): boolean {
  if (content === undefined || kind === "contact") return false;
  if (traits.includes("message") && COOKIE_HEADER.test(content)) return true;
  if (!content.includes("://")) return false;
  const isTold = kind === "send" || traits.includes("message") || traits.includes("publishes");
  return [...content.matchAll(CONNECTION_STRING)].some(({ index, groups: { password = "", server = "" } = {} }) => {
    const isWholeArgument = index === 0 || content[index - 1] === "\n";
    const isReal = !STAND_IN.test(password) && server.includes(".") && !isLoopback(server);
    return isReal && server.toLowerCase() !== host && (isTold || !isWholeArgument);
  });
}
