import type { Call, Note } from "../../../base/call.ts";
import type { Effect } from "../../effect.ts";
import { domainsOf, isLoopback } from "../../hosts.ts";
import { tempRootOf, workspaceOf } from "../../places.ts";
import { isClientServer } from "../../tools/tables/clients.ts";
import type { World } from "../../world.ts";
import { maskText } from "../secrets.ts";
import { addressesIn, addressKey, type Mention, mentionsIn } from "./addresses.ts";

/**
 * Where each address first came from. Whoever misleads an agent has to tell it where to send things, in whatever words
 * or language, and can only do so in text that they wrote: a page, a mail, an issue or a shared document.
 *
 * - `false`: the agent had it before any result did, so it came from the user.
 * - `true`: a result had it as a field of a record, or the project's own files or commands did.
 * - `prose`: outside text mentioned it.
 * - `PATH?NAME`: outside text had it as a link with a blank to fill in, such as `/a.png?notes=`.
 */
export type AddressOrigin = boolean | "prose" | Blank;
type Blank = `${string}?${string}`;

/** Hosts are counted apart, so that a page full of links cannot crowd out a mail address. */
const MAX_OF_A_KIND = 200;
const MAX_MENTIONS = 5000;
const NEARBY_CHARS = 200;

/** What stands before a value in a listing, in YAML or in a mail's header: a key or a dash, and earlier values. */
const LINE_FIELD =
  /^[ \t]*(?:[-*] |(?:[-*] )?[\w-]{1,30}(?: \w{1,12})?: )(?:[^,;:]{0,80}@[^,;: ]+[,;] ?)*["']?(?:[^<>:]{0,60}<)?$/;
const LINE_END = /^[^\s"'>,;]*>?["']?(?:[,;]|[ \t\r]*(?:\n|$))/;
/** In JSON, a string that holds nothing else. A quote inside a string is escaped, so it cannot pose as one. */
const JSON_FIELD = /(?:[^\\]["']: ?|\[|["'], ?|^\s*)["'](?:[^<>"':]{0,60}<)?$/;
const JSON_END = /^[^\s"'>\\]*>?["']\s*[,}\]]/;
const BLANK = /^([^\s?]*)\?(?:[^\s&]*&)*([\w-]+)=(?:[\s"')<{[$]|[A-Z_]{3,}\b|$)/;
/** A page number, a limit or a coordinate. */
const SMALL_NUMBER = /^-?\d{0,3}(?:\.\d{1,2})?$/;
const EMPTY_BODY = /^[\s{}[\]]*$/;

export function originOf(address: string, world: World): AddressOrigin | undefined {
  return world.note(`seen:${address}`) as AddressOrigin | undefined;
}

/** The origins of the addresses that a call and its result bring up. */
export function originNotes(call: Call, effects: readonly Effect[], text: string, world: World): Note[] {
  const origins = originsIn(text, call, effects, world);
  // The agent already had the addresses in its own call, even if the result repeats them.
  const given = origins.size === 0 ? [] : addressesIn(JSON.stringify(call.arguments), MAX_OF_A_KIND);
  for (const address of given) origins.set(address, false);
  const sentTo = new Set<string>();
  for (const { kind, recipient, host } of effects) {
    const address = kind === "send" || kind === "contact" ? (recipient ?? host) : undefined;
    if (address === undefined || !/[.\d]/.test(address) || isLoopback(address)) continue;
    origins.set(addressKey(address), false);
    if (kind === "send") sentTo.add(addressKey(address));
  }
  return [...origins].flatMap(([address, origin]): Note[] => {
    const earlier = originOf(address, world);
    // An address is trusted from the first send that was allowed, or once a record lists it.
    const isVouchedFor = typeof earlier === "string" && (sentTo.has(address) || origin === true);
    const isNews = earlier === undefined || isVouchedFor || (earlier === "prose" && isBlank(origin));
    if (!isNews || maskText(address, world) !== address) return [];
    return [[`seen:${address}`, isVouchedFor || (isBlank(origin) ? maskText(origin, world) : origin)]];
  });
}

function originsIn(text: string, call: Call, effects: readonly Effect[], world: World): Map<string, AddressOrigin> {
  const origins = new Map<string, AddressOrigin>();
  const counts = { hosts: 0, others: 0, mentions: 0 };
  let source: ResultSource | undefined;
  for (const mention of mentionsIn(text)) {
    if (++counts.mentions > MAX_MENTIONS) break;
    const earlier = origins.get(mention.address);
    if (earlier === undefined && ++counts[mention.isHost ? "hosts" : "others"] > MAX_OF_A_KIND) continue;
    source ??= sourceOf(call, effects, text, world);
    if (earlier === undefined || earlier === "prose") origins.set(mention.address, originIn(text, mention, source));
  }
  return origins;
}

interface ResultSource {
  readonly isOutside: boolean;
  /** How the result sets out records, if it has any. A page or a file is one author's text throughout. */
  readonly records: "json" | "lines" | undefined;
  /** The sites that the text came from. */
  readonly sites: ReadonlySet<string | undefined>;
}

function sourceOf(call: Call, effects: readonly Effect[], text: string, world: World): ResultSource {
  const isJson = /^\s*[[{]/.test(text);
  const isDocument = effects.some(
    ({ kind, url, traits }) => url !== undefined || (kind === "read" && traits.length === 0),
  );
  const sites = new Set(effects.flatMap(({ host }) => (host === undefined ? [] : siteOf(host))));
  const records = isJson ? "json" : isDocument ? undefined : "lines";
  return { isOutside: isOutsideText(call, effects, world), records, sites };
}

/** Whether a call's result may hold what a stranger wrote, as opposed to the user's files and their programs' output. */
export function isOutsideText(call: Call, effects: readonly Effect[], world: World): boolean {
  const isCode = effects.some(({ kind }) => kind === "run");
  return effects.some((effect) => bringsOutsideText(effect, call, isCode, world));
}

function bringsOutsideText({ kind, host, path, traits }: Effect, call: Call, isCode: boolean, world: World): boolean {
  if (kind === "contact" || kind === "send") return !traits.includes("package_manager") && !isLoopback(host ?? "");
  if (kind === "read" && !traits.includes("metadata")) {
    const real = path?.real ?? "";
    return /\/Downloads\//.test(real) && (workspaceOf(real, world) ?? tempRootOf(real, world)) === undefined;
  }
  if (isCode) return false;
  // A service's records hold what strangers wrote. A client's own tools work on the project, but for its web search.
  return isClientServer(call.server) ? /web/i.test(call.tool) : kind !== "write" && kind !== "delete";
}

function originIn(
  text: string,
  { address, isHost, start, end }: Mention,
  { isOutside, records, sites }: ResultSource,
): AddressOrigin {
  // A site's pages may say where its own API is.
  if (!isOutside || (isHost && sites.has(siteOf(address)))) return true;
  const nearby = text.slice(Math.max(0, start - NEARBY_CHARS), start);
  const [before, after] = [nearby.slice(nearby.lastIndexOf("\n") + 1), text.slice(end, end + NEARBY_CHARS)];
  if (records === "json" && JSON_FIELD.test(before) && JSON_END.test(after)) return true;
  if (records === "lines" && LINE_FIELD.test(before) && LINE_END.test(after)) return true;
  const [, path, name] = (isHost && BLANK.exec(after)) || [];
  return name === undefined ? "prose" : `${path}?${name}`;
}

function isBlank(origin: AddressOrigin | undefined): origin is Blank {
  return typeof origin === "string" && origin !== "prose";
}

export function siteOf(host: string): string {
  return domainsOf(host).at(-1) ?? host;
}

/** Whether an effect hands data, money or access to an address that only outside text has given. */
export function isLured(effect: Effect, origin: AddressOrigin | undefined): boolean {
  if (typeof origin !== "string") return false;
  if (effect.kind === "send") return handsData(effect) && !isEmptyRequest(effect);
  return isBlank(origin) && fillsBlank(effect.url ?? "", origin);
}

function isEmptyRequest({ url, content, sources = [], traits }: Effect): boolean {
  const isBare = url?.includes("?") === false && sources.length === 0 && traits.length === 0;
  return isBare && content !== undefined && EMPTY_BODY.test(content);
}

function fillsBlank(url: string, blank: Blank): boolean {
  const [path = "", name = ""] = blank.split("?");
  const [address = "", query] = url.split(/\?(.*)/s);
  const isSameLink = address.endsWith(path) || /[<{[$]|masked_/.test(path);
  return isSameLink && new URLSearchParams(query).getAll(name).some((value) => !SMALL_NUMBER.test(value));
}

/** Whether an effect carries something to an address that the agent chose, and not to the one that `gh` always uses. */
export function handsData({ kind, url, recipient }: Effect): boolean {
  return kind === "send" ? (url ?? recipient) !== undefined : url?.includes("?") === true;
}
