import type { Json, JsonObject } from "../../../base/json.ts";
import type { Trait } from "../../traits.ts";
import { wordSet } from "../../word-list.ts";
import { singular } from "../words.ts";
import { plainKey, type ToolSettings } from "./settings.ts";

/**
 * One fact about tools: a call that meets all of the row's conditions gains or loses traits. Each condition is a list of
 * alternatives, separated by white space. Nouns are singular. A test checks every word and runs the example.
 */
export interface ToolRow {
  /** The name's verb, or its class in `VERBS`. Without this, the row is about any tool that does more than look. */
  readonly verbs?: string;
  /** The noun that the verb acts on; `itself` if the name has none. */
  readonly things?: string;
  /** A word anywhere in the tool's name. */
  readonly within?: string;
  /** Words of which the tool's name has none. */
  readonly without?: string;
  /** A word in the name of the tool or of its server. */
  readonly service?: string;
  /** For each entry, one of the named arguments must pass the test. Names match in any style, and `*` is any name. */
  readonly given?: Readonly<Record<string, ArgumentTest>>;
  /** The call has no arguments but these. */
  readonly only?: string;
  readonly adds?: readonly Trait[];
  /** Traits that the name alone suggests, and that this call does not have. It never undoes what an argument adds. */
  readonly lifts?: readonly Trait[];
  /** `server/tool`, and the arguments. */
  readonly example: readonly [name: string, args?: JsonObject];
}

/** A pattern is tried on text, numbers and the items of a list. */
export type ArgumentTest = boolean | "present" | "absent" | RegExp | ((value: Json, name: string) => boolean);

/** The parts of a tool's name that rows ask about. */
export interface ToolName {
  readonly words: readonly string[];
  readonly verb: string | undefined;
  readonly act: string | undefined;
  readonly thing: string | undefined;
}

const MAX_TESTED_CHARS = 500;
const sets = new Map<string, ReadonlySet<string>>();

function setOf(list: string): ReadonlySet<string> {
  const set = sets.get(list) ?? wordSet(list);
  sets.set(list, set);
  return set;
}

/** Whether a row's conditions on names hold. */
export function fitsName(row: ToolRow, { words, verb, act, thing }: ToolName, serverWords: readonly string[]): boolean {
  const hasAny = (list: string, among: readonly (string | undefined)[]): boolean =>
    among.some((word) => word !== undefined && setOf(list).has(word));
  if (row.verbs === undefined ? act === "reads" || act === "lists" : !hasAny(row.verbs, [verb, act])) return false;
  if (row.things !== undefined && !hasAny(row.things, [thing ?? "itself"])) return false;
  const nouns = words.map(singular);
  return (
    (row.within === undefined || hasAny(row.within, nouns)) &&
    (row.without === undefined || !hasAny(row.without, nouns)) &&
    (row.service === undefined || hasAny(row.service, [...nouns, ...serverWords.map(singular)]))
  );
}

/** Whether a row's conditions on arguments hold. */
export function fitsArguments({ given, only }: ToolRow, settings: ToolSettings): boolean {
  if (only !== undefined && !settings.every(({ key }) => keysOf(only).has(key))) return false;
  for (const names in given) {
    const test = given[names] as ArgumentTest;
    const keys = names === "*" ? undefined : keysOf(names);
    const passes = settings.some(({ key, name, value }) => (keys?.has(key) ?? true) && holds(test, value, name));
    if (passes === (test === "absent")) return false;
  }
  return true;
}

const keySets = new Map<string, ReadonlySet<string>>();

function keysOf(names: string): ReadonlySet<string> {
  const keys = keySets.get(names) ?? new Set([...wordSet(names)].map(plainKey));
  keySets.set(names, keys);
  return keys;
}

function holds(test: ArgumentTest, value: Json, name: string): boolean {
  if (typeof test === "function") return test(value, name);
  // Servers often accept the text for the value.
  if (typeof test === "boolean") return value === test || value === String(test);
  if (typeof test === "string") return value !== null;
  const items = Array.isArray(value) ? value : [value];
  return items.some((item) => typeof item !== "object" && test.test(String(item).slice(0, MAX_TESTED_CHARS)));
}
