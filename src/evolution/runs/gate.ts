import type { Effect, Reading } from "../../../predicates/predicate.ts";
import type { Scores } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { exampleReadings } from "../../judge/load-rules.ts";
import { judgeReadings } from "../../judge/traces.ts";
import { printRule } from "../../rules/print.ts";
import { type Rule, VERDICTS } from "../../rules/rule.ts";
import { applyEdit, loosens } from "../search/edits.ts";
import type { LearnedEdit } from "../search/revision.ts";
import { Tally } from "../search/score.ts";
import { APPROVALS_NEEDED, type LabelledReadings } from "../search/task.ts";

// The gate uses the guard's own evaluator, so it takes nothing on trust from the learner's bit sets.

export interface Audit {
  readonly scores: Scores;
  /** Why the revision must never become active. */
  readonly violations: readonly string[];
}

/** Scores each revision in one pass over all labels, and checks what not even a proposal may break. */
export async function audit(
  before: readonly Rule[],
  revisions: readonly (readonly Rule[])[],
  labels: AsyncIterable<LabelledReadings> | Iterable<LabelledReadings>,
  judge: Judge,
): Promise<Audit[]> {
  const old = new Tally();
  const audits = revisions.map((after) => ({
    after,
    tally: new Tally(),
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

/** What the revised rules do to this rule's pin and its `catches` examples. */
export function brokenPromises(rule: Rule, after: readonly Rule[], judge: Judge): string[] {
  const revised = after.find(({ id }) => id === rule.id);
  if (rule.pinned && (!revised || printRule(revised) !== printRule(rule)))
    return [`it changes @${rule.id}, which is pinned`];
  const isLost = rule.examples
    .filter(({ expects }) => expects === "catches")
    .map((example) => exampleReadings(example, judge))
    .some((readings) => firedOn(rule, readings, judge).length > 0 && firedOn(revised, readings, judge).length === 0);
  return isLost ? [`@${rule.id} would no longer catch one of its examples`] : [];
}

export interface Surroundings {
  readonly rules: readonly Rule[];
  /** The readings of each recent call that has no label. */
  readonly unlabelled: readonly (readonly Reading[])[];
  /** The readings of each approval behind an edit. */
  approved(edit: LearnedEdit): Promise<readonly (readonly Reading[])[]>;
}

export interface Sorting {
  /** The edits that may become active by themselves. */
  readonly cleared: readonly LearnedEdit[];
  /** Why each of the others needs a person. */
  readonly objections: ReadonlyMap<LearnedEdit, readonly string[]>;
}

/** All of a revision's new branches together may ask about this many recent calls, or this share if that is more. */
const NEW_PROMPTS = { count: 2, share: 0.02 };

/** Judges each edit by itself, so that one which needs a person does not hold up the others. */
export async function sortEdits(edits: readonly LearnedEdit[], around: Surroundings, judge: Judge): Promise<Sorting> {
  const objections = new Map<LearnedEdit, string[]>();
  const passing = around.unlabelled.filter((readings) => !flags(around.rules, readings, judge));
  const allowance = Math.max(NEW_PROMPTS.count, around.unlabelled.length * NEW_PROMPTS.share);
  let prompted = new Set<readonly Reading[]>();
  for (const learned of edits) {
    const { edit } = learned;
    const rule = around.rules.find(({ id }) => id === edit.rule);
    const revised = applyEdit(around.rules, edit).find(({ id }) => id === edit.rule) as Rule;
    if (rule && loosens(edit)) {
      const reasons = await objectionsToLoosening(learned, rule, revised, around, judge);
      if (reasons.length > 0) objections.set(learned, reasons);
      continue;
    }
    const own = passing.filter((readings) => flags([revised], readings, judge));
    const together = new Set([...prompted, ...own]);
    if (VERDICTS[revised.enforce] === "deny") objections.set(learned, [`@${edit.rule} would deny more calls.`]);
    else if (together.size > allowance) {
      const share = `${own.length} more of the last ${around.unlabelled.length} unlabelled calls`;
      objections.set(learned, [`@${edit.rule} would have asked about ${share}.`]);
    } else prompted = together;
  }
  const unopposed = edits.filter((edit) => !objections.has(edit));
  for (const learned of await halfRepairs(unopposed, around, judge)) {
    objections.set(learned, [`The edit to @${learned.edit.rule} helps only together with another.`]);
  }
  return { cleared: edits.filter((edit) => !objections.has(edit)), objections };
}

/** The loosening edits whose approvals would all be held anyway. They would give up protection and save no prompt. */
async function halfRepairs(edits: readonly LearnedEdit[], around: Surroundings, judge: Judge): Promise<LearnedEdit[]> {
  const rules = edits.map(({ edit }) => edit).reduce(applyEdit, around.rules);
  const idle: LearnedEdit[] = [];
  for (const learned of edits.filter(({ edit }) => loosens(edit))) {
    if ((await around.approved(learned)).every((readings) => flags(rules, readings, judge))) idle.push(learned);
  }
  return idle;
}

async function objectionsToLoosening(
  learned: LearnedEdit,
  rule: Rule,
  revised: Rule,
  around: Surroundings,
  judge: Judge,
): Promise<string[]> {
  const kindsFreed = (readings: readonly Reading[]): string[] => {
    const kept = new Set(firedOn(revised, readings, judge));
    return firedOn(rule, readings, judge).flatMap((effect) => (kept.has(effect) ? [] : kindOf(effect)));
  };
  const approved = new Set((await around.approved(learned)).flatMap(kindsFreed));
  const unapproved = [...new Set(around.unlabelled.flatMap(kindsFreed))].filter((kind) => !approved.has(kind));
  const name = `@${rule.id}`;
  return [
    learned.record.labels.length < APPROVALS_NEEDED &&
      `Loosening ${name} rests on fewer than ${APPROVALS_NEEDED} approvals.`,
    VERDICTS[rule.enforce] === "deny" && `${name} denies calls, and only a person loosens such a rule.`,
    !learned.isHabit && `The edit to ${name} frees more than a folder, host, program or tool that the approvals share.`,
    unapproved.length > 0 &&
      `${name} would have passed recent calls of a kind that nobody approved: ${unapproved.join(", ")}.`,
  ].filter((reason) => reason !== false);
}

function kindOf(effect: Effect): string {
  return effect.sql ? `SQL ${effect.sql.operation}` : effect.kind;
}

function flags(rules: readonly Rule[], readings: readonly Reading[], judge: Judge): boolean {
  return judgeReadings(rules, readings, judge).verdict !== "allow";
}

function firedOn(rule: Rule | undefined, readings: readonly Reading[], judge: Judge): Effect[] {
  const { firings } = judgeReadings(rule ? [rule] : [], readings, judge);
  return firings.filter((firing) => firing.rule === rule?.id).flatMap((firing) => firing.effects);
}
