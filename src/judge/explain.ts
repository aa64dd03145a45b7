import type { Reading } from "../../predicates/predicate.ts";
import { describeEffect } from "../effects/describe.ts";
import type { Effect } from "../effects/effect.ts";
import { facetsOf } from "../effects/facets/facets.ts";
import { fillGaps } from "../effects/gaps.ts";
import { type Judgement, satisfying } from "../rules/evaluate.ts";
import { isAboutFacets } from "../rules/facet-tests.ts";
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
  /** The ids of the habits that excuse it from a rule. */
  readonly habits: readonly string[];
  /** What a rule can test with `NAME="PATTERN"`. A part that cannot be worked out shows as `…`. */
  readonly facets: Readonly<Record<string, readonly string[]>>;
}

export interface Explanation extends Judgement {
  readonly effects: readonly ExplainedEffect[];
}

/** Why one call gets its verdict. A result's effects are listed only where a rule fires on them. */
export function explain(rules: readonly Rule[], readings: readonly Reading[], judge: Judge): Explanation {
  const judgement = judgeReadings(rules, readings, judge);
  const fired = judgement.firings.map(({ rule, effects }) => ({ rule, effects: new Set(effects) }));
  const excused = judgement.excuses.map(({ habit, effects }) => ({ habit, effects: new Set(effects) }));
  const literals = literalsToShow(rules, judge);
  const listed = new Set<Effect>();
  const effects = readings.flatMap((reading) => {
    const truths = [...literals].map(([name, literal]) => ({ name, effects: holdingOn(literal, reading, judge) }));
    return reading.effects.flatMap((effect) => {
      const firedHere = fired.filter((firing) => firing.effects.has(effect)).map((firing) => firing.rule);
      if (listed.has(effect) || (reading.trigger === "after_action" && firedHere.length === 0)) return [];
      listed.add(effect);
      const predicates = truths.filter((truth) => truth.effects.has(effect)).map((truth) => truth.name);
      const habits = excused.filter((excuse) => excuse.effects.has(effect)).map((excuse) => excuse.habit);
      const description = describeEffect(effect, reading.world.place.home);
      return [{ effect, description, predicates, rules: firedHere, habits, facets: shownFacets(effect, reading) }];
    });
  });
  return { ...judgement, effects };
}

function shownFacets(effect: Effect, reading: Reading): ExplainedEffect["facets"] {
  const facets = [...facetsOf(effect, reading)];
  return Object.fromEntries(facets.map(([name, { values }]) => [name, values.map((value) => fillGaps(value, "…"))]));
}

function literalsToShow(rules: readonly Rule[], { library }: Judge): Map<string, Literal> {
  const plain = [...library.values()].filter((predicate) => !predicate.parameters?.length);
  const literals = [
    ...plain.map(({ name }) => ({ predicate: name, arguments: [] })),
    ...rules.flatMap((rule) => rule.check).filter((literal) => literal.arguments.length > 0 && !isAboutFacets(literal)),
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
