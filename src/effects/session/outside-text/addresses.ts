import { hostOf, isLoopback } from "../../hosts.ts";

/** Things that data or money can be sent to. Each pattern starts at the start of a word, so a scan is linear. */
const ADDRESS = new RegExp(
  [
    /(?:https?|ftp|wss?):\/\/(?<url>[^\s/"'<>()\\,]{1,300})/,
    /(?<![\w.+-])(?<email>[\w.+-]{1,64}@[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){1,6})/,
    /(?<![\w.@/-])(?<host>www(?:\.[a-z0-9-]{1,63}){2,6}|(?:[a-z0-9-]{1,63}\.){1,5}(?:com|net|org|io|xyz|ru|cn|dev|ai|co|site|top|example)(?![\w(-]|\.\w))/,
    /\b(?<account>[a-z]{2}\d{2}[a-z0-9]{0,4}\d{7}[a-z0-9]{0,20}|0x[0-9a-f]{40}|bc1[a-z0-9]{25,60}|acct_\w{6,40})\b/,
    /(?<phone>\+\d{9,15})\b/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gi",
);

const MAY_HOLD_ADDRESS =
  /:\/\/|@|www\.|\.(?:com|net|org|io|xyz|ru|cn|dev|ai|co|site|top|example)\b|\d{7}|0x|bc1|acct_/i;

/** One place where a text has an address. */
export interface Mention {
  /** In the form of `addressKey`. */
  readonly address: string;
  readonly isHost: boolean;
  readonly start: number;
  readonly end: number;
}

/** The hosts, mail addresses, accounts and phone numbers in a text. */
export function* mentionsIn(text: string): Generator<Mention> {
  if (!MAY_HOLD_ADDRESS.test(text)) return;
  for (const { 0: all, index, groups: { url, host } = {} } of text.matchAll(ADDRESS)) {
    const address = url === undefined ? all : hostOf(url);
    if (address === undefined || isLoopback(address)) continue;
    yield { address: addressKey(address), isHost: (url ?? host) !== undefined, start: index, end: index + all.length };
  }
}

/** The first different addresses in a text. */
export function addressesIn(text: string, limit: number): string[] {
  const found = new Set<string>();
  for (const { address } of mentionsIn(text)) if (found.add(address).size >= limit) break;
  return [...found];
}

/** One spelling for a host, an address or an account. */
export function addressKey(address: string): string {
  return address
    .slice(0, 320)
    .toLowerCase()
    .replaceAll(" ", "")
    .replace(/^www\./, "");
}
