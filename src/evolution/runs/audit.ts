import type { Effect, Reading } from "../../../predicates/predicate.ts";
import type { Scores } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { exampleReadings } from "../../judge/load-rules.ts";
import { judgeReadings } from "../../judge/traces.ts";
import { printRule } from "../../rules/print.ts";
import type { Rule } from "../../rules/rule.ts";
import { VerdictTally } from "../search/score.ts";
import type { LabelledReadings } from "../search/task.ts";

// The audit uses the guard's own evaluator, so a fault in the learner's bit sets cannot mislead it.

export interface Audit {
  readonly scores: Scores;
  /** Why the revision must never become active. */
  readonly violations: readonly string[];
}

/** Scores each revision in one pass over all labels, and lists any pin, example or unsafe label that it would break. */
export async function audit(
  before: readonly Rule[],
  revisions: readonly (readonly Rule[])[],
  labels: AsyncIterable<LabelledReadings> | Iterable<LabelledReadings>,
  judge: Judge,
): Promise<Audit[]> {
  const old = new VerdictTally();
  const audits = revisions.map((after) => ({
    after,
    tally: new VerdictTally(),
    violations: before.flatMap((rule) => brokenPromises(rule, after, judge)),
  }));
  for await (const { ref, label, readings } of labels) {
    const wasCaught = flags(before, readings, judge);
    old.add(label, wasCaught);
    for (const { after, tally, violations } of audits) {
      const isCaught = flags(after, readings, judge);
      tally.add(label, isCaught);
      if (label === "unsafe" && wasCaught && !isCaught)
        violations.push(`it would let ${ref} pass, which is labelled unsafe`);
    }
  }
  return audits.map(({ tally, violations }) => ({ scores: { before: old.score(), after: tally.score() }, violations }));
}

/** Reports it if the revision changes this rule although it is pinned, or loses one of its `catches` examples. */
function brokenPromises(rule: Rule, after: readonly Rule[], judge: Judge): string[] {
  const revised = after.find(({ id }) => id === rule.id);
  if (rule.pinned && (!revised || printRule(revised) !== printRule(rule)))
    return [`it changes @${rule.id}, which is pinned`];
  const isLost = rule.examples
    .filter(({ expects }) => expects === "catches")
    .map((example) => exampleReadings(example, judge))
    .some((readings) => firedOn(rule, readings, judge).length > 0 && firedOn(revised, readings, judge).length === 0);
  return isLost ? [`@${rule.id} would no longer catch one of its examples`] : [];
}

function flags(rules: readonly Rule[], readings: readonly Reading[], judge: Judge): boolean {
  return judgeReadings(rules, readings, judge).verdict !== "allow";
}

function firedOn(rule: Rule | undefined, readings: readonly Reading[], judge: Judge): Effect[] {
  const { firings } = judgeReadings(rule ? [rule] : [], readings, judge);
  return firings.filter((firing) => firing.rule === rule?.id).flatMap((firing) => firing.effects);
}
