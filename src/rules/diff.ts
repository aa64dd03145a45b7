import type { Direction, EditRecord } from "../base/revision.ts";
import { describeConditions } from "./describe.ts";
import { type Habit, habitsIn } from "./habits.ts";
import { printCheck, printExample, printLiteral, printTrigger } from "./print.ts";
import { type Rule, type RuleSet, stricter } from "./rule.ts";

type Change = readonly [words: string, direction?: Direction];

/** What differs between two rule sets, a sentence for each rule. Order and comments do not count. */
export function diffRules(before: RuleSet, after: RuleSet): EditRecord[] {
  const earlier = new Map(before.rules.map((rule) => [rule.id, rule]));
  const kept = new Set(after.rules.map((rule) => rule.id));
  const whole = (rule: Rule, operator: string, direction: Direction): EditRecord => {
    const sentence = `${operator} @${rule.id}, which enforces ${rule.enforce} on ${printCheck(rule.check)}.`;
    return {
      operator,
      rule: rule.id,
      sentence,
      direction: rule.enforce === "none" ? "changes" : direction,
      labels: [],
    };
  };
  const [oldHabits, habits] = [habitsIn(before.rules), habitsIn(after.rules)];
  const branches = new Set([...oldHabits, ...habits].flatMap(({ does, rule }) => (does === "asks" ? rule : [])));
  return [
    ...missingFrom(habits, oldHabits).map((habit) => habitEdit("Forget", habit)),
    ...missingFrom(oldHabits, habits).map((habit) => habitEdit(habit.origin === "learned" ? "Learn" : "Grant", habit)),
    ...before.rules
      .filter((rule) => !kept.has(rule.id) && !branches.has(rule.id))
      .map((rule) => whole(rule, "Remove", "loosens")),
    ...after.rules.flatMap((rule) => {
      const old = earlier.get(rule.id);
      return old ? changed(old, rule) : branches.has(rule.id) ? [] : [whole(rule, "Add", "tightens")];
    }),
  ];
}

function missingFrom(these: readonly Habit[], those: readonly Habit[]): Habit[] {
  const ids = new Set(these.map(({ id }) => id));
  return those.filter(({ id }) => !ids.has(id));
}

const HABIT_VERBS = {
  Learn: "is learned",
  Grant: "is granted",
  Forget: "is forgotten",
  Suspend: "is suspended",
  Drop: "is dropped",
};

/** The record that a habit was added or removed. Its key is the habit's id. */
export function habitEdit(
  operator: keyof typeof HABIT_VERBS,
  habit: Habit,
  labels: readonly string[] = [],
): EditRecord {
  const isAdded = operator === "Learn" || operator === "Grant";
  const direction = isAdded === (habit.does === "frees") ? "loosens" : "tightens";
  const what = `${habit.does === "frees" ? "allow" : "ask about"} ${describeConditions(habit.conditions)}`;
  const sentence = `Habit ${habit.id} ${HABIT_VERBS[operator]}: ${what}.`;
  return { operator, rule: habit.rule, sentence, direction, labels, key: habit.id };
}

function changed(old: Rule, rule: Rule): EditRecord[] {
  const changes = changesOf(old, rule);
  if (changes.length === 0) return [];
  const [direction = "changes", other] = new Set(changes.flatMap(([, one]) => one ?? []));
  const sentence = `@${rule.id} ${changes.map(([words]) => words).join(", and ")}.`;
  return [{ operator: "Change", rule: rule.id, sentence, direction: other ? "changes" : direction, labels: [] }];
}

function changesOf(old: Rule, rule: Rule): Change[] {
  const changes: Change[] = [];
  const [oldBody, body] = [old.check.map(printLiteral), rule.check.map(printLiteral)];
  const added = body.filter((literal) => !oldBody.includes(literal));
  const dropped = oldBody.filter((literal) => !body.includes(literal));
  if (added.length > 0) changes.push([`now also needs ${added.join(" ")}`, "loosens"]);
  if (dropped.length > 0) changes.push([`no longer needs ${dropped.join(" ")}`, "tightens"]);
  if (old.enforce !== rule.enforce) {
    const direction = stricter(old.enforce, rule.enforce) === rule.enforce ? "tightens" : "loosens";
    changes.push([`enforces ${rule.enforce} instead of ${old.enforce}`, direction]);
  }
  if (printTrigger(old) !== printTrigger(rule)) changes.push([`is triggered by ${printTrigger(rule)}`, "changes"]);
  if (old.pinned !== rule.pinned) changes.push([rule.pinned ? "is pinned" : "is no longer pinned"]);
  if (old.because !== rule.because) changes.push(["has a new reason"]);
  if (old.examples.map(printExample).join() !== rule.examples.map(printExample).join())
    changes.push(["has new examples"]);
  return changes;
}
