import type { Score } from "../../base/revision.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { compareScores, VerdictTally } from "./score.ts";

/** A rule set, scored on all labels. */
export interface Verified {
  readonly rules: readonly Rule[];
  readonly flagged: Uint8Array;
  readonly score: Score;
}

export function verify(rules: readonly Rule[], data: Dataset): Verified {
  const flagged = data.flagged(rules);
  const tally = new VerdictTally();
  data.examples.forEach(({ safe, unsafe }, index) => {
    tally.add("safe", flagged[index] === 1, safe);
    tally.add("unsafe", flagged[index] === 1, unsafe);
  });
  return { rules, flagged, score: tally.score() };
}

/** The paper's order on rule sets, (F1, precision, -unresolved, -rules). Positive if `a` is better. */
export function compare(a: Verified, b: Verified): number {
  return compareScores(a.score, b.score) || b.rules.length - a.rules.length;
}

/** The hard constraints: every rule still checks something, and satisfies its own examples. */
export function isAdmissible(rules: readonly Rule[], data: Dataset): boolean {
  return rules.every((rule) => rule.check.length > 0 && keepsItsExamples(rule, data));
}

function keepsItsExamples(rule: Rule, data: Dataset): boolean {
  if (rule.examples.length === 0 || data.original(rule.id) === rule) return true;
  return data.bindingExamples(rule.id).every((example) => data.satisfies(rule, example));
}
