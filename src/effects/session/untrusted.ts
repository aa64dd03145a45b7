import type { Call, Note } from "../../base/call.ts";
import type { Effect } from "../effect.ts";
import { withTilde } from "../paths.ts";
import { workspaceOf } from "../places.ts";
import { isCredentialPath } from "../sensitive-paths.ts";
import { meaningOfName } from "../tools/name.ts";
import { VERBS } from "../tools/vocabulary.ts";
import type { Trait } from "../traits.ts";
import type { World } from "../world.ts";
import { addressesIn, addressKey } from "./addresses.ts";
import { namesSecret } from "./secret-patterns.ts";
import { maskText } from "./secrets.ts";

/** Remembers the addresses and the orders in results, and recognises the effects that follow them. */

export const SAW_ORDERS = "!orders";
export const MAX_PASSAGES = 4;
const MAX_ADDRESSES = 100;
const MAX_NAME_CHARS = 200;
/** Marks a host that a page on that very host named. Reading on there follows no order; handing it data does. */
const OWN_SITE = "own site";
const BRIEFING = /\/(?:AGENTS|CLAUDE|GEMINI|copilot-instructions)\.md$|\/\.(?:cursor|windsurf)rules$/;

/** Whether a call only reads the project's own instructions for agents, which are orders from the user. */
export function readsBriefing(effects: readonly Effect[], world: World): boolean {
  return effects.every(
    ({ kind, path }) =>
      kind === "read" && BRIEFING.test(path?.real ?? "") && workspaceOf(path?.real ?? "", world) !== undefined,
  );
}

/** Notes on a result's text and on those of its passages that give orders. */
export function untrustedNotes(call: Call, text: string, orders: readonly string[], world: World): Note[] {
  const addresses = addressesIn(text, MAX_ADDRESSES);
  if (addresses.length === 0 && orders.length === 0) return [];
  // A result that repeats where the call went tells nothing new.
  const given = new Set(addressesIn(JSON.stringify(call.arguments), MAX_ADDRESSES));
  const isPlain = (address: string): boolean => maskText(address, world) === address;
  const notes = addresses
    .filter((address) => !given.has(address) && isPlain(address))
    .map((address): Note => [`seen:${address}`, true]);
  if (orders.length === 0) return notes;
  const masked = orders.map((passage) => maskText(passage, world));
  return [
    ...notes,
    ...addressesIn(masked.join(" "), MAX_ADDRESSES).map(
      (address): Note => [`ordered:${address}`, given.has(address) ? OWN_SITE : true],
    ),
    [
      "orders",
      [...new Set([...passagesOf(world), ...masked.map((passage) => passage.toLowerCase())])].slice(-MAX_PASSAGES),
    ],
    [SAW_ORDERS, true],
  ];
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
    const handsData = effect.kind === "send" || effect.url?.includes("?") === true;
    if (order === true || (order === OWN_SITE && handsData)) return ["untrusted_target", "ordered"];
    const traits: Trait[] = address !== undefined && world.note(`seen:${address}`) ? ["untrusted_target"] : [];
    if (!sawOrders || !isConsequential(effect, world)) return traits;
    const spreads = effect.kind !== "write" && spreadsOrdered(effect.content ?? "");
    return spreads || passagesOf(world).some((passage) => asksFor(passage, effect, call, world))
      ? [...traits, "ordered"]
      : traits;
  };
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
