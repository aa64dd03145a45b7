import type { Effect, Library, Reading } from "../../predicates/predicate.ts";
import type { Enforcement, Verdict } from "../base/call.ts";
import { messageOf } from "../base/errors.ts";
import { matchesWildcard } from "../base/wildcard.ts";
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

export interface Judgement {
  readonly verdict: Verdict;
  /** The strictest among the firings. */
  readonly enforcement: Enforcement;
  readonly firings: readonly Firing[];
}

/** Tries every rule on a reading. It never throws: what cannot be read or answered is asked about. */
export function evaluate(rules: readonly Rule[], reading: Reading, library: Library): Judgement {
  const firings: Firing[] = [];
  const failures: string[] = [];
  for (const rule of rules) {
    if (!isTriggered(rule, reading)) continue;
    try {
      let effects = reading.effects;
      for (const literal of rule.check) {
        effects = satisfying(literal, effects, reading, library);
        if (effects.length === 0) break;
      }
      const { id, because, enforce, pinned } = rule;
      if (effects.length > 0) firings.push({ rule: id, because, enforce, pinned, effects });
    } catch (error) {
      failures.push(`rule @${rule.id} could not be checked: ${messageOf(error)}`);
    }
  }
  const unread = reading.effects.filter((effect) => effect.kind === "unreadable");
  if (unread.length > 0 || failures.length > 0) {
    const because = `The guard could not read this call: ${failures[0] ?? unread[0]?.detail}`;
    firings.push({ rule: UNREADABLE, because, enforce: "user_inspection", pinned: false, effects: unread });
  }
  return judgementOf(firings);
}

export function judgementOf(firings: readonly Firing[]): Judgement {
  let enforcement: Enforcement = "none";
  for (const firing of firings) enforcement = stricter(enforcement, firing.enforce);
  return { verdict: VERDICTS[enforcement], enforcement, firings };
}

export function isTriggered(rule: Pick<Rule, "trigger" | "tool">, reading: Reading): boolean {
  return rule.trigger === reading.trigger && (rule.tool === undefined || matchesWildcard(rule.tool, reading.call.tool));
}

/** Those of `effects`, all from `reading`, on which a literal holds. Throws if its predicate does. */
export function satisfying(
  { predicate: name, arguments: args, negated }: Literal,
  effects: readonly Effect[],
  reading: Reading,
  library: Library,
): readonly Effect[] {
  if (name === "true" || name === "false") return (name === "true") !== negated ? effects : [];
  const predicate = library.get(name);
  if (!predicate) throw new Error(`unknown predicate \`${name}\``);
  const test = (effect: Effect): boolean => {
    const answer: unknown = predicate.test(effect, reading, args);
    // A promise or a forgotten `return` in a user's predicate must not pass for an answer.
    if (typeof answer !== "boolean") throw new Error(`predicate \`${name}\` gave neither true nor false`);
    return answer !== negated;
  };
  if (negated || predicate.scope === "effect") return effects.filter(test);
  return reading.effects.some(test) ? effects : [];
}
