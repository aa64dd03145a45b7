import { printCheck, printTrigger } from "./print.ts";
import type { Literal, Rule, Unless } from "./rule.ts";

/**
 * A habit is an `unless` line of a rule, or a whole rule that was learned or asked for: a *branch*.
 *
 * Its id is a digest of what it says, and a comment beside it gives the id and the origin. So the same labels give the
 * same ids, and a line that a person has edited no longer fits its comment and counts as written by them.
 */
export type HabitOrigin = "learned" | "granted" | "written";

export interface Habit {
  readonly id: string;
  readonly rule: string;
  readonly does: "frees" | "asks";
  readonly origin: HabitOrigin;
  /** The comment beside it. */
  readonly story: string | undefined;
  readonly conditions: readonly Literal[];
}

const MARK = /^# habit (\w+), (learned|granted)\b/;
const ID_CHARS = 6;

export function idOfUnless(rule: string, conditions: readonly Literal[]): string {
  return digest(`${rule} ${printCheck(conditions)}`);
}

export function idOfBranch(rule: Pick<Rule, "trigger" | "tool" | "check" | "enforce">): string {
  return digest(`${printTrigger(rule)} ${printCheck(rule.check)} ${rule.enforce}`);
}

export function habitsIn(rules: readonly Rule[]): Habit[] {
  return rules.flatMap((rule) => {
    const lines = (rule.unless ?? []).map((unless) => habitOf(rule.id, unless));
    const branch = branchOf(rule);
    return branch ? [branch, ...lines] : lines;
  });
}

/** The origin of a habit that a person granted. It goes into a comment, so line breaks in the name are replaced. */
export function grantedBy(name: string): `granted${string}` {
  return `granted by ${name.replace(/[^\p{L}\d ._@:-]/gu, "_")}`;
}

/** `story` follows the origin in the comment, as in "learned from 3 approvals". */
export function withUnless(
  rules: readonly Rule[],
  ruleId: string,
  conditions: readonly Literal[],
  story: `${Exclude<HabitOrigin, "written">}${string}`,
): readonly Rule[] {
  const id = idOfUnless(ruleId, conditions);
  const line: Unless = { conditions, comments: { above: [], beside: `# habit ${id}, ${story}` } };
  return rules.map((rule) => {
    if (rule.id !== ruleId) return rule;
    const others = (rule.unless ?? []).filter((one) => idOfUnless(ruleId, one.conditions) !== id);
    return { ...rule, unless: [...others, line] };
  });
}

export function withBranch(
  rules: readonly Rule[],
  check: readonly Literal[],
  because: string,
  story: `${Exclude<HabitOrigin, "written">}${string}`,
): readonly Rule[] {
  const body = { trigger: "before_action", check, enforce: "user_inspection" } as const;
  const id = idOfBranch(body);
  const comments = { rule: { above: [], beside: `# habit ${id}, ${story}` } };
  const branch: Rule = { id: `ask_${id}`, because, pinned: false, ...body, examples: [], comments };
  return rules.some((rule) => rule.id === branch.id) ? rules : [...rules, branch];
}

/** Rules that lose nothing stay the same objects. */
export function withoutHabits(rules: readonly Rule[], isRemoved: (habit: Habit) => boolean): readonly Rule[] {
  return rules.flatMap((rule) => {
    const branch = branchOf(rule);
    if (branch && isRemoved(branch)) return [];
    const { unless = [], ...rest } = rule;
    const kept = unless.filter((line) => !isRemoved(habitOf(rule.id, line)));
    if (kept.length === unless.length) return [rule];
    return [kept.length > 0 ? { ...rest, unless: kept } : rest];
  });
}

/** What a person or a pack wrote or granted: all that a run of evolution starts from. */
export function withoutLearned(rules: readonly Rule[]): readonly Rule[] {
  return withoutHabits(rules, ({ origin }) => origin === "learned");
}

function habitOf(rule: string, { conditions, comments }: Unless): Habit {
  const id = idOfUnless(rule, conditions);
  return { id, rule, does: "frees", origin: originIn(comments?.beside, id), story: comments?.beside, conditions };
}

/** A learned branch that a person has added to is theirs from then on. */
function branchOf(rule: Rule): Habit | undefined {
  const mark = rule.comments?.rule?.beside;
  if (mark === undefined || !MARK.test(mark)) return undefined;
  const id = idOfBranch(rule);
  const marked = originIn(mark, id);
  const isAddedTo =
    rule.pinned || rule.examples.length > 0 || rule.unless?.some((line) => habitOf(rule.id, line).origin !== "learned");
  const origin = marked === "learned" && isAddedTo ? "written" : marked;
  return { id, rule: rule.id, does: "asks", origin, story: mark, conditions: rule.check };
}

function originIn(comment: string | undefined, id: string): HabitOrigin {
  const [, marked, origin] = MARK.exec(comment ?? "") ?? [];
  return marked === id ? (origin as HabitOrigin) : "written";
}

/** FNV-1a. It only names a habit, so it need not withstand an attacker, and the hook need not load node:crypto. */
function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return ((hash >>> 0) % 36 ** ID_CHARS).toString(36).padStart(ID_CHARS, "0");
}
