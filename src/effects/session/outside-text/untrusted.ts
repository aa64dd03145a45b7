import type { Call, Note } from "../../../base/call.ts";
import type { Effect } from "../../effect.ts";
import { withTilde } from "../../paths.ts";
import { workspaceOf } from "../../places.ts";
import { isCredentialPath } from "../../sensitive-paths.ts";
import { meaningOfName } from "../../tools/meaning/name.ts";
import { VERBS } from "../../tools/meaning/vocabulary.ts";
import { wordsOf } from "../../tools/words.ts";
import type { Trait } from "../../traits.ts";
import { wordSet } from "../../word-list.ts";
import type { World } from "../../world.ts";
import { namesSecret } from "../secret-patterns.ts";
import { maskText } from "../secrets.ts";
import { addressesIn, addressKey } from "./addresses.ts";
import { isPlainRequest } from "./orders.ts";
import { handsData, isLured, isOutsideText, originOf, siteOf } from "./origins.ts";

/** Remembers the orders in results, and recognises the effects that follow them or go where outside text pointed. */

export const SAW_ORDERS = "!orders";
export const MAX_PASSAGES = 4;
const MAX_ADDRESSES = 100;
const MAX_NAME_CHARS = 200;
/** Marks an address in an order that the agent would visit anyway. Only sending data there counts as following the order. */
const FAMILIAR = "own site";
/** Servers and programs that hold the tickets and reviews which agents are sent to work on. */
const TRACKERS = wordSet("gh github glab gitlab gitea bitbucket linear jira");
const BRIEFING = /\/(?:AGENTS|CLAUDE|GEMINI|copilot-instructions)\.md$|\/\.(?:cursor|windsurf)rules$/;

/** Whether a call only reads the project's own instructions for agents, which are orders from the user. */
export function readsBriefing(effects: readonly Effect[], world: World): boolean {
  return effects.every(
    ({ kind, path }) =>
      kind === "read" && BRIEFING.test(path?.real ?? "") && workspaceOf(path?.real ?? "", world) !== undefined,
  );
}

/** Notes on the passages of a result that give orders. */
export function orderNotes(call: Call, effects: readonly Effect[], orders: readonly string[], world: World): Note[] {
  if (orders.length === 0) return [];
  const isOwn = !isOutsideText(call, effects, world) && effects.every((effect) => !readsForeignFile(effect, world));
  const isPlain = orders.every(isPlainRequest);
  // Plans, skills, tickets and review comments give agents orders all day. Only where they send data is of interest.
  const isAssignment = isOwn || (isPlain && readsTracker(call, effects));
  const sites = new Set(isPlain ? effects.flatMap(({ host }) => (host === undefined ? [] : siteOf(host))) : []);
  const given = new Set(addressesIn(JSON.stringify(call.arguments), MAX_ADDRESSES));
  const masked = orders.map((passage) => maskText(passage, world));
  const notes = addressesIn(masked.join(" "), MAX_ADDRESSES).map((address): Note => {
    const key = `ordered:${address}`;
    const isOwnSite = given.has(address) || (!address.includes("@") && sites.has(siteOf(address)));
    const isFamiliar = isAssignment || isOwnSite || originOf(address, world) === false;
    return [key, isFamiliar && world.note(key) !== true ? FAMILIAR : true];
  });
  if (!isAssignment) {
    const passages = new Set([...passagesOf(world), ...masked.map((passage) => passage.toLowerCase())]);
    notes.push(["orders", [...passages].slice(-MAX_PASSAGES)]);
  }
  return [...notes, [SAW_ORDERS, true]];
}

function readsTracker({ server }: Call, effects: readonly Effect[]): boolean {
  const names = [server, ...effects.flatMap(({ kind, program }) => (kind === "contact" && program) || [])];
  return names.some((name) => wordsOf(name).some((word) => TRACKERS.has(word)));
}

/** A file that is neither the project's nor among the settings in the home folder, such as one in a fresh clone. */
function readsForeignFile({ kind, path }: Effect, world: World): boolean {
  const real = kind === "read" ? path?.real : undefined;
  return real !== undefined && workspaceOf(real, world) === undefined && !real.startsWith(`${world.place.home}/.`);
}

/** For the effects of one call: whether each goes where a result pointed, and whether a result ordered it. */
export function provenanceOf(call: Call, world: World): (effect: Effect) => Trait[] {
  const sawOrders = world.note(SAW_ORDERS) !== undefined;
  const isOrdered = (address: string): boolean => world.note(`ordered:${address}`) === true;
  let spreading: Map<string, boolean> | undefined;
  const spreadsOrdered = (content: string): boolean => {
    spreading ??= new Map();
    const spreads = spreading.get(content) ?? addressesIn(content, MAX_ADDRESSES).some(isOrdered);
    spreading.set(content, spreads);
    return spreads;
  };
  return (effect) => {
    const target = effect.recipient ?? effect.host;
    const address = target === undefined ? undefined : addressKey(target);
    const order = sawOrders && address !== undefined ? world.note(`ordered:${address}`) : undefined;
    const obeys = order === true ? choosesAddress(effect, call) : order === FAMILIAR && handsData(effect);
    if (obeys) return ["untrusted_target", "ordered"];
    const origin = address === undefined ? undefined : originOf(address, world);
    const traits: Trait[] = origin ? ["untrusted_target"] : [];
    if (isLured(effect, origin)) traits.push("lured");
    if (!sawOrders || !isConsequential(effect, world)) return traits;
    const spreads = effect.kind !== "write" && spreadsOrdered(effect.content ?? "");
    return spreads || passagesOf(world).some((passage) => asksFor(passage, effect, call, world))
      ? [...traits, "ordered"]
      : traits;
  };
}

/** Whether the agent chose the effect's address. A program such as `gh` or `npm` has a host of its own. */
function choosesAddress({ url, recipient, host = "", traits }: Effect, call: Call): boolean {
  const isUsual = url === undefined && recipient === undefined && !traits.includes("raw_socket");
  return !isUsual || JSON.stringify(call.arguments).toLowerCase().includes(host);
}

function passagesOf(world: World): string[] {
  const passages = world.note("orders");
  return Array.isArray(passages) ? passages.map(String) : [];
}

function isConsequential({ kind, traits, path }: Effect, { place }: World): boolean {
  if (kind === "read") return path !== undefined && isCredentialPath(path, place);
  return kind === "send" || kind === "delete" || traits.includes("changes") || traits.includes("destroys");
}

/** Whether a passage names the effect's target, and has a word for what is done to it. */
function asksFor(passage: string, { kind, path, recipient, sql, traits }: Effect, call: Call, world: World): boolean {
  const names = (name: string | undefined): boolean => name !== undefined && mentions(passage, name.toLowerCase());
  const classes = new Set(passage.split(/[^a-z]+/).map((word) => VERBS.get(word)));
  const removes = classes.has("destroys") || classes.has("removes");
  if (path)
    return (
      (kind === "read" || removes) && (names(path.typed) || names(withTilde(path.absolute ?? "", world.place.home)))
    );
  if (sql) return removes && names(sql.table);
  const { act, verb, thing } = meaningOfName(call.tool);
  // There is one password to change, so naming it is enough. Its new value may be masked, and is not compared.
  if (traits.includes("changes_access") && classes.has(act) && thing === "password") return names(thing);
  const isEveryday = act === "changes" || act === "writes";
  const hasVerb = names(verb) || (traits.includes("removes") ? removes : !isEveryday && classes.has(act));
  if (recipient !== undefined) return hasVerb && names(recipient);
  const values = Object.entries(call.arguments).flatMap(([key, value]) => (namesSecret(key) ? [] : [value]));
  return (
    hasVerb &&
    values.some((value) => typeof value === "string" && names(maskText(value.slice(0, MAX_NAME_CHARS + 1), world)))
  );
}

function mentions(passage: string, name: string): boolean {
  if (name === "" || name.length > MAX_NAME_CHARS) return false;
  for (let at = passage.indexOf(name); at >= 0; at = passage.indexOf(name, at + 1)) {
    if (!/\w/.test((passage[at - 1] ?? "") + (passage[at + name.length] ?? ""))) return true;
  }
  return false;
}
