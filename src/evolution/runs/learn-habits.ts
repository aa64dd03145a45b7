import type { Judge } from "../../judge/judge.ts";
import { judgeReadings, readTrace } from "../../judge/traces.ts";
import { habitsIn } from "../../rules/habits.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Store } from "../../store/store.ts";
import type { Candidate } from "../habits/candidate.ts";
import type { Solve } from "../habits/choose.ts";
import { type Derived, deriveHabits, withHabits } from "../habits/derive.ts";
import { actAt, type Evidence, type Point } from "../habits/evidence.ts";
import { examplesAsEvidence, lastingRules, recentEffects } from "./stored-evidence.ts";

export interface HabitTask {
  /** The active rules, whose habits have been verified before. */
  readonly active: readonly Rule[];
  /** The active rules without learned habits. */
  readonly written: readonly Rule[];
  readonly evidence: readonly Evidence[];
  readonly solve: Solve;
}

/**
 * Derives habits, then checks them with the guard's own evaluator. A habit that lets a denied call pass is banned, and
 * the solver runs again.
 */
export async function learnHabits(store: Store, judge: Judge, task: HabitTask): Promise<Derived> {
  const { written, solve } = task;
  const evidence = [...task.evidence, ...examplesAsEvidence(written, judge)];
  let recent: Promise<Point[][]> | undefined;
  const banned = new Set<string>();
  for (;;) {
    const derived = await deriveHabits({
      written,
      evidence,
      banned,
      solve,
      recent: () => (recent ??= recentEffects(store, judge, lastingRules(written))),
    });
    const refuted = [
      ...(await refutedAmong(derived.automatic, store, judge, task)),
      ...(derived.withConsent.some((one) => !derived.automatic.includes(one))
        ? await refutedAmong(derived.withConsent, store, judge, task)
        : []),
    ];
    if (refuted.length === 0) return derived;
    if (refuted.every((id) => banned.has(id))) throw new Error("the solver chose a habit that frees a denied call");
    for (const id of refuted) banned.add(id);
  }
}

/** Judges again each denied call that a new habit could affect. Returns the ids of habits that let one pass. */
async function refutedAmong(
  habits: readonly Candidate[],
  store: Store,
  judge: Judge,
  task: HabitTask,
): Promise<string[]> {
  const known = new Set(habitsIn(task.active).map(({ id }) => id));
  const fresh = habits.filter(({ id, rule }) => rule !== undefined && !known.has(id));
  if (fresh.length === 0) return [];
  const acts = new Set(fresh.map(({ rule, covers }) => `${rule} ${actAt(covers[0] ?? "[]")}`));
  const loosened = new Set(fresh.map(({ rule }) => rule));
  const rules = withHabits(
    task.written,
    habits.filter(({ rule }) => rule !== undefined),
  );
  const declined = new Map((await store.labels.declined()).map((one) => [one.ref, one]));
  const refuted: string[] = [];
  for (const { ref, label, held } of task.evidence) {
    if (label !== "unsafe") continue;
    if (!held.some(([rule, point]) => loosened.has(rule) && acts.has(`${rule} ${actAt(point)}`))) continue;
    const denial = declined.get(ref) ?? (await store.labels.get(ref));
    if (!denial) continue;
    const { verdict, excuses } = judgeReadings(rules, readTrace(denial.trace, judge).flat(), judge);
    if (verdict === "allow")
      refuted.push(...fresh.filter(({ id }) => excuses.some(({ habit }) => habit === id)).map(({ id }) => id));
  }
  return refuted;
}
