import { groupBy } from "../../base/group-by.ts";
import { describeConditions } from "../../rules/describe.ts";
import { withBranch, withUnless } from "../../rules/habits.ts";
import { type Rule, VERDICTS } from "../../rules/rule.ts";
import { byPoint, type Candidate } from "./candidate.ts";
import { chooseLoosenings, type Solve } from "./choose.ts";
import { type Branches, deriveBranches, type RecentCalls } from "./derive-branches.ts";
import { actOf, compareTexts, type Evidence, type Point, samplesOf } from "./evidence.ts";
import { loosenings } from "./loosenings.ts";

export interface Derivation {
  /** The rules that people and packs wrote, and that `evidence` was read against. */
  readonly written: readonly Rule[];
  readonly evidence: readonly Evidence[];
  readonly recent: RecentCalls;
  /** The ids of habits that the evaluator has refuted. */
  readonly banned: ReadonlySet<string>;
  readonly solve: Solve;
}

export interface Derived {
  /** The habits that may become active by themselves. */
  readonly automatic: readonly Candidate[];
  /** The best habits if a person agrees. These may also loosen rules that deny, or exceed the limit on new prompts. */
  readonly withConsent: readonly Candidate[];
  readonly prompts: Branches["prompts"];
}

/** Derives every learned habit afresh. Nothing depends on the order of the labels, or on what earlier runs found. */
export async function deriveHabits(task: Derivation): Promise<Derived> {
  const { written, evidence, banned, solve } = task;
  const excusers = looseningsFor(evidence, written);
  const denying = new Set(written.filter(({ enforce }) => VERDICTS[enforce] === "deny").map(({ id }) => id));
  const choose = (isAllowed: (candidate: Candidate) => boolean): Promise<Candidate[]> => {
    const calls = evidence.map(({ label, held }) => ({
      isDenied: label === "unsafe",
      parts: held.map(([rule, point]) => excusers.get(rule)?.get(point)?.filter(isAllowed) ?? []),
    }));
    return chooseLoosenings(calls, banned, solve);
  };
  const freeing = await choose(({ rule = "" }) => !denying.has(rule));
  const touchesDenying = [...denying].some((rule) => excusers.get(rule)?.size);
  const freeingMore = touchesDenying ? await choose(() => true) : freeing;

  const isFreed = freedBy(freeing);
  const passing = evidence.filter(
    (one) => !one.onlyForbids && (one.label === "safe" ? isFreed(one) : one.held.length === 0),
  );
  const { within, beyond, prompts } = await deriveBranches(passing, task.recent, solve);
  return { automatic: [...freeing, ...within], withConsent: [...freeingMore, ...beyond], prompts };
}

/** For each rule and each effect that it holds, the candidates that would excuse it. */
function looseningsFor(evidence: readonly Evidence[], written: readonly Rule[]): Map<string, Map<Point, Candidate[]>> {
  const held = groupBy(
    evidence.flatMap((one) => one.held.map(([rule, point]) => ({ rule, point, one }))),
    ({ rule }) => rule,
  );
  return new Map(
    written.filter(takesHabits).map(({ id }) => {
      const actsOf = (label: string) =>
        groupBy(
          samplesOf(
            (held.get(id) ?? []).flatMap(({ point, one }) => (one.label === label ? [[point, one] as const] : [])),
          ),
          actOf,
        );
      const approved = actsOf("safe");
      const denied = approved.size > 0 ? actsOf("unsafe") : approved;
      return [id, byPoint([...approved].flatMap(([act, samples]) => loosenings(id, samples, denied.get(act) ?? [])))];
    }),
  );
}

/**
 * Whether habits may loosen a rule. Approving a changed tool already pins its new definition, so `state_change` rules
 * need none.
 */
export function takesHabits({ pinned, trigger }: Rule): boolean {
  return !pinned && trigger !== "state_change";
}

function freedBy(habits: readonly Candidate[]): (evidence: Evidence) => boolean {
  const covering = byPoint(habits);
  return ({ held }) => held.every(([rule, point]) => covering.get(point)?.some((habit) => habit.rule === rule));
}

/** Whether a labelled call would be held with these habits in force. */
export function heldWith(habits: readonly Candidate[]): (evidence: Evidence) => boolean {
  const isFreed = freedBy(habits);
  const asked = byPoint(habits.filter(({ rule }) => rule === undefined));
  return (evidence) => !isFreed(evidence) || evidence.effects.some((point) => asked.has(point));
}

/**
 * Adds the habits to the rules. Those that `isGranted` picks are marked as granted by a person, so later runs keep
 * them.
 */
export function withHabits(
  written: readonly Rule[],
  habits: readonly Candidate[],
  isGranted: (habit: Candidate) => boolean = () => false,
): readonly Rule[] {
  return habits
    .toSorted((a, b) => compareTexts(a.id, b.id))
    .reduce((rules, habit) => {
      const { rule, conditions, support } = habit;
      const labels = `${support.length} ${rule === undefined ? "denials" : "approvals"}`;
      const story = isGranted(habit)
        ? (`granted on a proposal from ${labels}` as const)
        : (`learned from ${labels}` as const);
      if (rule !== undefined) return withUnless(rules, rule, conditions, story);
      return withBranch(
        rules,
        conditions,
        `Calls like this were labelled unsafe: ${describeConditions(conditions)}`,
        story,
      );
    }, written);
}
