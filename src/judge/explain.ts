import type { Reading } from "../../predicates/predicate.ts";
import { describeEffect } from "../effects/describe.ts";
import type { Effect } from "../effects/effect.ts";
import { type Judgement, satisfying } from "../rules/evaluate.ts";
import { printLiteral } from "../rules/print.ts";
import type { Literal, Rule } from "../rules/rule.ts";
import type { Judge } from "./judge.ts";
import { judgeReadings } from "./traces.ts";

export interface ExplainedEffect {
  readonly effect: Effect;
  readonly description: string;
  /** The predicates that hold on it: all without parameters, and those with the values that the rules use. */
  readonly predicates: readonly string[];
  /** The ids of the rules that fire on it. */
  readonly rules: readonly string[];
}

export interface Explanation extends Judgement {
  readonly effects: readonly ExplainedEffect[];
}

/** Why one call gets its verdict. A result's effects are listed only where a rule fires on them. */
export function explain(rules: readonly Rule[], readings: readonly Reading[], judge: Judge): Explanation {
  const judgement = judgeReadings(rules, readings, judge);
  const fired = judgement.firings.map(({ rule, effects }) => ({ rule, effects: new Set(effects) }));
  const literals = literalsToShow(rules, judge);
  const listed = new Set<Effect>();
  const effects = readings.flatMap((reading) => {
    const truths = [...literals].map(([name, literal]) => ({ name, effects: holdingOn(literal, reading, judge) }));
    return reading.effects.flatMap((effect) => {
      const firedHere = fired.filter((firing) => firing.effects.has(effect)).map((firing) => firing.rule);
      if (listed.has(effect) || (reading.trigger === "after_action" && firedHere.length === 0)) return [];
      listed.add(effect);
      const predicates = truths.filter((truth) => truth.effects.has(effect)).map((truth) => truth.name);
      return [{ effect, description: describeEffect(effect, reading.world.place.home), predicates, rules: firedHere }];
    });
  });
  return { ...judgement, effects };
}

function literalsToShow(rules: readonly Rule[], { library }: Judge): Map<string, Literal> {
  const plain = [...library.values()].filter((predicate) => !predicate.parameters?.length);
  const literals = [
    ...plain.map(({ name }) => ({ predicate: name, arguments: [] })),
    ...rules.flatMap((rule) => rule.check).filter((literal) => literal.arguments.length > 0),
  ].map((literal) => ({ ...literal, negated: false }));
  return new Map(literals.map((literal) => [printLiteral(literal), literal]));
}

function holdingOn(literal: Literal, reading: Reading, { library }: Judge): Set<Effect> {
  try {
    return new Set(satisfying(literal, reading.effects, reading, library));
  } catch {
    // The judgement already reports a failing predicate, if a rule needs it.
    return new Set();
  }
}
