import type { Reading } from "../../predicates/predicate.ts";
import type { EditRecord } from "../base/revision.ts";
import type { Judge } from "../judge/judge.ts";
import { judgeFor } from "../judge/specialities.ts";
import { judgeReadings, readTrace } from "../judge/traces.ts";
import { habitEdit } from "../rules/diff.ts";
import { isComparison } from "../rules/facet-tests.ts";
import { type Habit, habitsIn, withoutHabits } from "../rules/habits.ts";
import { parseRules } from "../rules/parse.ts";
import { printRules } from "../rules/print.ts";
import type { Rule } from "../rules/rule.ts";
import type { LabelRef } from "../store/records.ts";
import type { Store, TakeBack } from "../store/store.ts";

/** The author of what evolution does by itself. */
export const EVOLUTION = "evolution";

/**
 * Checking labels holds the store's lock. With more than this at once, all learned `unless` lines are suspended
 * unchecked, and the next run restores those that are still sound.
 */
const MAX_LOOKED_AT = 200;

/**
 * The callback that the store runs inside the transaction that writes a label. It suspends the habits that would free a
 * denied call, and those that relied on an approval which is now withdrawn.
 */
export function takingBack(judge: Judge): TakeBack {
  return (active, count) => {
    if (!/\bunless\b/i.test(active.text)) return undefined;
    const { ruleSet } = parseRules(active.text, `version ${active.version}`);
    let { rules } = ruleSet;
    const edits: EditRecord[] = [];
    const suspend = (habits: readonly Habit[], refs: readonly LabelRef[]): void => {
      edits.push(...habits.map((habit) => habitEdit("Suspend", habit, refs)));
      rules = withoutHabits(rules, ({ id }) => habits.some((habit) => habit.id === id));
    };
    if (count > MAX_LOOKED_AT)
      suspend(
        habitsIn(rules).filter(({ origin, does }) => origin === "learned" && does === "frees"),
        [],
      );
    return {
      get isComplete() {
        return !rules.some((rule) => rule.unless);
      },
      consider({ ref, isDenial, wasApproved }, trace) {
        const readings = readTrace(trace, judgeFor(ruleSet.rules, judge)).flat();
        if (wasApproved) suspend(restingOn(readings, rules, judge), [ref]);
        if (isDenial) suspend(freeing(readings, rules, judge), [ref]);
      },
      version() {
        const [first] = edits;
        if (!first) return undefined;
        const summary = first.sentence.replace(/\.$/, edits.length > 1 ? `, and ${edits.length - 1} more` : "");
        const text = printRules({ ...ruleSet, rules });
        return { parent: active.version, origin: "evolve", author: EVOLUTION, summary, text, edits };
      },
    };
  };
}

/**
 * The habits to remove so that a call is held. The evaluator names only the first that matches, hence the recursion.
 */
function freeing(readings: readonly Reading[], rules: readonly Rule[], judge: Judge): Habit[] {
  // A learned branch that asks about the call may be gone after the next run.
  const judged = withoutHabits(rules, ({ does, origin }) => does === "asks" && origin === "learned");
  const { verdict, excuses } = judgeReadings(judged, readings, judge);
  if (verdict !== "allow" || excuses.length === 0) return [];
  const isUsed = ({ id }: Habit): boolean => excuses.some(({ habit }) => habit === id);
  return [...habitsIn(rules).filter(isUsed), ...freeing(readings, withoutHabits(rules, isUsed), judge)];
}

/** The learned habits that an approval of this call could have supported, even if it did more than they allow. */
function restingOn(readings: readonly Reading[], rules: readonly Rule[], judge: Judge): Habit[] {
  return habitsIn(rules).filter(({ origin, does, rule: id, conditions }) => {
    const rule = rules.find((one) => one.id === id);
    if (origin !== "learned" || does !== "frees" || !rule) return false;
    const core = conditions.filter((one) => isComparison(one) && !one.predicate.startsWith("?"));
    return judgeReadings([{ ...rule, unless: [{ conditions: core }] }], readings, judge).excuses.length > 0;
  });
}

export interface DeniedHabit {
  readonly habit: Habit;
  /** The denied or declined call that it would let pass. */
  readonly ref: LabelRef;
}

export async function deniedHabits(store: Store, judge: Judge, rules: readonly Rule[]): Promise<DeniedHabit[]> {
  const found: DeniedHabit[] = [];
  let left = rules;
  for (const denials of [store.labels.all("unsafe"), await store.labels.declined()]) {
    for await (const { ref, trace } of denials) {
      const habits = freeing(readTrace(trace, judgeFor(rules, judge)).flat(), left, judge);
      found.push(...habits.map((habit) => ({ habit, ref })));
      if (habits.length > 0) left = withoutHabits(left, ({ id }) => habits.some((habit) => habit.id === id));
    }
  }
  return found;
}
