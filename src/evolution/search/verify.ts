import type { Score } from "../../base/revision.ts";
import type { Rule } from "../../rules/rule.ts";
import { has } from "./bit-set.ts";
import type { Dataset } from "./dataset.ts";
import { compareScores, errorsOf, Tally } from "./score.ts";

/** A rule set, scored on all labels. */
export interface Verified {
  readonly rules: readonly Rule[];
  readonly flagged: Uint8Array;
  readonly score: Score;
}

export interface Candidate {
  readonly rules: readonly Rule[];
  /** The description length of the edits that led to it. */
  readonly cost: number;
}

export function verify(rules: readonly Rule[], data: Dataset): Verified {
  const flagged = data.flagged(rules);
  const tally = new Tally();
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

/** The best of the candidates that are admissible and worth their size. Of equals, the cheapest. */
export function selectBest(candidates: readonly Candidate[], current: Verified, data: Dataset): Verified | undefined {
  let best: (Verified & Candidate) | undefined;
  for (const { rules, cost } of candidates) {
    const verified = verify(rules, data);
    const saved = (errorsOf(current.score) - errorsOf(verified.score)) * data.errorCost;
    const isBetter = !best || (compare(verified, best) || best.cost - cost) > 0;
    if (saved > cost && isBetter && isAdmissible(rules, data)) best = { ...verified, cost };
  }
  return best;
}

/** What no score makes up for: a rule's own examples and, with live labels, the denials that are caught today. */
export function isAdmissible(rules: readonly Rule[], data: Dataset): boolean {
  if (!rules.every((rule) => rule.check.length > 0 && keepsItsExamples(rule, data))) return false;
  if (!data.task.live) return true;
  const flagged = data.flagged(rules);
  return data.examples.every(({ unsafe }, index) => unsafe === 0 || flagged[index] || !data.flaggedAtFirst[index]);
}

export function keepsItsExamples(rule: Rule, data: Dataset): boolean {
  if (rule.examples.length === 0 || data.original(rule.id) === rule) return true;
  const firing = data.eventsFiring(rule);
  return (data.encoding.ruleExamples.get(rule.id) ?? []).every(
    ({ expects, events }) => events.some((event) => has(firing, event)) === (expects === "catches"),
  );
}
