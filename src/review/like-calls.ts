import { posix } from "node:path";
import { groupBy } from "../base/group-by.ts";
import type { FacetRole } from "../effects/facets/facet.ts";
import { facetsOf } from "../effects/facets/facets.ts";
import { digestOf } from "../guard/digest.ts";
import { type ExplainedEffect, explain } from "../judge/explain.ts";
import type { Judge } from "../judge/judge.ts";
import { readRecorded } from "../judge/traces.ts";
import type { CallRecord } from "../store/records.ts";
import { argumentParts } from "./parts.ts";
import type { Likeness } from "./review.ts";

/** Like calls may differ only in values up to this long, because a longer difference cannot be read at a glance. */
const LONGEST_DIFFERENCE = 200;
/** Calls with more arguments than this are alike only if they are equal. */
const MOST_VALUES = 50;
/** When this share of the calls have a value of one form, a call with another form is the odd one out. */
const CLEAR_MAJORITY = 0.75;
/** Like calls agree on the facets that say what is done, where, and how gravely. */
const FIXED_ROLES: readonly FacetRole[] = ["act", "place", "amplifier", "flag"];
const GAP = "‹…›";

/** What is compared of a held call. */
export interface Profile {
  readonly id: number;
  /** A digest of all that like calls share: the caller, the rules, the kinds of effect and their places, and the options. */
  readonly kind: string;
  /** The values that may differ: the words of a command, and other arguments whole. */
  readonly words: readonly { readonly argument: string; readonly text: string }[];
}

export function profileOf(call: CallRecord, judge: Judge): Profile {
  const readings = readRecorded(call, judge);
  const { effects } = explain([], readings, judge);
  const settings = readings.flatMap((reading) =>
    reading.effects.flatMap((effect) =>
      [...facetsOf(effect, reading)].filter(([, { role }]) => FIXED_ROLES.includes(role)),
    ),
  );
  const parts = argumentParts(call.arguments, []).sort((a, b) => a.name.localeCompare(b.name));
  const commands = new Set(effects.flatMap(({ effect }) => (effect.program ? effect.span.argument.slice(0, 1) : [])));
  const fixed: unknown[] = [];
  const words = parts.flatMap((part) => {
    if (!("text" in part) || part.text.length > LONGEST_DIFFERENCE || parts.length > MOST_VALUES) {
      fixed.push(part);
      return [];
    }
    const texts = commands.has(part.name.replace(/\[\]$/, "")) ? part.text.split(" ") : [part.text];
    fixed.push([part.name, texts.map((text) => /^-[^=]*/.exec(text)?.[0])]);
    return texts.map((text) => ({ argument: part.name, text }));
  });
  const { session, client, server, tool, rules, result, context } = call;
  const shapes = [...new Set([...effects.map(shapeOf), ...settings.map((facet) => JSON.stringify(facet))])].sort();
  const kind = digestOf("", session, client, server, tool, rules, result, context.place.cwd, shapes, fixed);
  return { id: call.id, kind, words };
}

/** An effect without its target's own name: of a file only the folder, of a recipient only the domain. */
function shapeOf({ effect, predicates }: ExplainedEffect): string {
  const { kind, program, traits, path, host, remote, recipient, sql } = effect;
  const target = path?.real ?? path?.absolute;
  const folder = target && (path?.inside ? `${target}/` : posix.dirname(target));
  return JSON.stringify([kind, program, traits, predicates, folder, host, remote, recipient?.split("@")[1], sql]);
}

/** For each call that has like calls, by its id: its group, and how it differs from the others. */
export function likenesses(profiles: readonly Profile[]): Map<number, Likeness> {
  const groups = partition(profiles, ({ kind }) => kind).flatMap(divide);
  return new Map(groups.filter((group) => group.length > 1).flatMap(describe));
}

/** Divides calls of one kind until each of their words is either the same in all, or a name that varies. */
function divide(calls: readonly Profile[]): (readonly Profile[])[] {
  for (const index of calls[0]?.words.keys() ?? []) {
    const parts = divideAt(calls, (call) => call.words[index]?.text ?? "");
    if (parts.length > 1) return parts.flatMap(divide);
  }
  return [calls];
}

function divideAt(calls: readonly Profile[], wordOf: (call: Profile) => string): (readonly Profile[])[] {
  // A word that many calls share, such as the name of a cluster, probably says where they act, so each value gets its own group.
  const byWord = partition(calls, wordOf);
  if (byWord.filter((same) => same.length === 1).length <= calls.length / 2) return byWord;
  const sizes = calls.map((call) => Math.abs(Number(wordOf(call)))).sort((a, b) => a - b);
  const usualSize = Math.max(1, sizes[Math.floor((sizes.length - 1) / 2)] ?? 0);
  const bySize = partition(calls, (call) => Math.abs(Number(wordOf(call))) > 10 * usualSize);
  if (bySize.length > 1) return bySize;
  for (const formOf of [posix.extname, (word: string) => word.replace(/[a-z]*\d[a-z\d]*/gi, "0")]) {
    const byForm = partition(calls, (call) => formOf(wordOf(call)));
    if (byForm.length > 1 && byForm.some((same) => same.length >= CLEAR_MAJORITY * calls.length)) return byForm;
  }
  return [calls];
}

function describe(calls: readonly Profile[]): [number, Likeness][] {
  const [first] = calls as [Profile];
  const lines = new Map<string, string>();
  const differences = calls.map((): string[] => []);
  for (const [index, { argument, text }] of first.words.entries()) {
    const texts = calls.map((call) => call.words[index]?.text ?? "");
    const varies = texts.some((other) => other !== text);
    const folder = text.slice(0, text.lastIndexOf("/") + 1);
    const start = texts.every((other) => other.startsWith(folder)) ? folder : "";
    if (varies) for (const [place, other] of texts.entries()) differences[place]?.push(other.slice(start.length));
    lines.set(argument, `${lines.get(argument) ?? argument} ${varies ? start + GAP : text}`);
  }
  const pattern = [...lines.values()];
  return calls.map(({ id }, place) => [id, { group: first.id, pattern, differences: differences[place] ?? [] }]);
}

function partition(calls: readonly Profile[], keyOf: (call: Profile) => unknown): Profile[][] {
  return [...groupBy(calls, keyOf).values()];
}
