import { type Effect, type Library, predicateNamed, type Reading } from "../../predicates/predicate.ts";
import type { Enforcement, Trigger, Verdict } from "../base/call.ts";
import { messageOf } from "../base/errors.ts";
import { matchesWildcard } from "../base/wildcard.ts";
import { facetsOf } from "../effects/facets/facets.ts";
import { isAboutFacets, meets, type Purpose } from "./facet-tests.ts";
import { idOfUnless } from "./habits.ts";
import { type Literal, type Rule, stricter, VERDICTS } from "./rule.ts";

/** Stands among the fired rules when a call could not be read or a predicate failed. No rule may take this id. */
export const UNREADABLE = "unreadable";

export interface Firing {
  readonly rule: string;
  readonly because: string | undefined;
  readonly enforce: Enforcement;
  readonly pinned: boolean;
  /** The effects that it fired on. */
  readonly effects: readonly Effect[];
}

/** Effects that a rule would have fired on, but for one of its `unless` lines. */
export interface Excuse {
  readonly rule: string;
  /** The id of the habit. */
  readonly habit: string;
  readonly effects: readonly Effect[];
}

export interface Judgement {
  readonly verdict: Verdict;
  /** The strictest among the firings. */
  readonly enforcement: Enforcement;
  readonly firings: readonly Firing[];
  readonly excuses: readonly Excuse[];
}

/** Tries every rule on a reading. It never throws: what cannot be read or answered is asked about. */
export function evaluate(rules: readonly Rule[], reading: Reading, library: Library): Judgement {
  const firings: Firing[] = [];
  const excuses: Excuse[] = [];
  let failure: string | undefined;
  for (const { rule, filters } of compiled(rules, library)[reading.trigger]) {
    if (rule.tool !== undefined && !isTriggered(rule, reading)) continue;
    try {
      let effects = reading.effects;
      for (let index = 0; index < filters.length && effects.length > 0; index++) {
        effects = (filters[index] as Filter)(effects, reading);
      }
      if (effects.length > 0 && rule.unless) effects = unexcused(rule, effects, reading, library, excuses);
      if (effects.length === 0) continue;
      firings.push({ rule: rule.id, because: rule.because, enforce: rule.enforce, pinned: rule.pinned, effects });
    } catch (error) {
      failure ??= `rule @${rule.id} could not be checked: ${messageOf(error)}`;
    }
  }
  if (failure !== undefined || reading.effects.some(isUnreadable)) {
    const unread = reading.effects.filter(isUnreadable);
    const because = `The guard could not read this call: ${failure ?? unread[0]?.detail}`;
    firings.push({ rule: UNREADABLE, because, enforce: "user_inspection", pinned: false, effects: unread });
  }
  return judgementOf(firings, excuses);
}

/** Those of `effects` that no `unless` line of the rule holds on. The others are added to `excuses`. */
function unexcused(
  rule: Rule,
  effects: readonly Effect[],
  reading: Reading,
  library: Library,
  excuses: Excuse[],
): readonly Effect[] {
  let left = effects;
  for (const { conditions } of rule.unless ?? []) {
    let excused = left;
    for (const literal of conditions) {
      if (excused.length > 0) excused = filterOf(literal, library, conditions, "excuses")(excused, reading);
    }
    if (excused.length === 0) continue;
    excuses.push({ rule: rule.id, habit: idOfUnless(rule.id, conditions), effects: excused });
    const freed = new Set(excused);
    left = left.filter((effect) => !freed.has(effect));
  }
  return left;
}

/** The ids of the habits without which the call would not have passed. */
export function habitsUsed({ verdict, excuses }: Judgement): string[] {
  return verdict === "allow" ? [...new Set(excuses.map(({ habit }) => habit))] : [];
}

export function judgementOf(firings: readonly Firing[], excuses: readonly Excuse[] = []): Judgement {
  let enforcement: Enforcement = "none";
  for (const firing of firings) enforcement = stricter(enforcement, firing.enforce);
  return { verdict: VERDICTS[enforcement], enforcement, firings, excuses };
}

export function isTriggered(rule: Pick<Rule, "trigger" | "tool">, reading: Reading): boolean {
  return rule.trigger === reading.trigger && (rule.tool === undefined || matchesWildcard(rule.tool, reading.call.tool));
}

/** Those of `effects`, all from `reading`, on which a literal holds. Throws if its predicate does. */
export function satisfying(
  literal: Literal,
  effects: readonly Effect[],
  reading: Reading,
  library: Library,
): readonly Effect[] {
  return filterOf(literal, library, [literal], "asks")(effects, reading);
}

type Filter = (effects: readonly Effect[], reading: Reading) => readonly Effect[];

type Compiled = Record<Trigger, { readonly rule: Rule; readonly filters: readonly Filter[] }[]> & {
  readonly library: Library;
};

const NO_EFFECTS: readonly Effect[] = [];
const compiledRules = new WeakMap<readonly Rule[], Compiled>();

/** The rules by trigger, with their predicates looked up. Cached, since this is on the path of every call. */
function compiled(rules: readonly Rule[], library: Library): Compiled {
  const known = compiledRules.get(rules);
  if (known?.library === library) return known;
  const fresh: Compiled = { library, before_action: [], after_action: [], state_change: [] };
  for (const rule of rules)
    fresh[rule.trigger].push({
      rule,
      filters: rule.check.map((literal) => filterOf(literal, library, rule.check, "asks")),
    });
  compiledRules.set(rules, fresh);
  return fresh;
}

/** With a predicate about the whole call, one part of a call can make a rule fire, but never excuse another. */
function filterOf(literal: Literal, library: Library, line: readonly Literal[], purpose: Purpose): Filter {
  const { predicate: name, arguments: args, negated } = literal;
  if (isAboutFacets(literal)) {
    return (effects, reading) =>
      effects.filter((effect) => meets(literal, line, facetsOf(effect, reading), purpose, reading.world.place.home));
  }
  if (name === "true" || name === "false") return (effects) => ((name === "true") !== negated ? effects : NO_EFFECTS);
  const predicate = predicateNamed(name, library);
  const holds = (effect: Effect, reading: Reading): boolean => {
    if (!predicate) throw new Error(`unknown predicate \`${name}\``);
    const answer: unknown = predicate.test(effect, reading, args);
    // A promise or a forgotten `return` in a user's predicate must not pass for an answer.
    if (typeof answer !== "boolean") throw new Error(`predicate \`${name}\` gave neither true nor false`);
    return answer !== negated;
  };
  if (!negated && purpose === "asks" && predicate?.scope !== "effect") {
    return (effects, reading) => (reading.effects.some((effect) => holds(effect, reading)) ? effects : NO_EFFECTS);
  }
  if (negated && purpose === "excuses" && predicate?.scope !== "effect") {
    return (effects, reading) => (reading.effects.every((effect) => holds(effect, reading)) ? effects : NO_EFFECTS);
  }
  return (effects, reading) => {
    let kept: Effect[] | undefined;
    for (const effect of effects) {
      if (!holds(effect, reading)) continue;
      kept ??= [];
      kept.push(effect);
    }
    return kept ?? NO_EFFECTS;
  };
}

function isUnreadable(effect: Effect): boolean {
  return effect.kind === "unreadable";
}
