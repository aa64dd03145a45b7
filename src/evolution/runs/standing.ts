import { groupBy } from "../../base/group-by.ts";
import { UNREADABLE } from "../../rules/evaluate.ts";
import { meetsAll } from "../../rules/facet-tests.ts";
import { habitsIn } from "../../rules/habits.ts";
import type { Rule } from "../../rules/rule.ts";
import { DENIALS_NEEDED } from "../habits/branches.ts";
import { actAt, type Evidence, facetsAt, type Point, type Sample, samplesOf } from "../habits/evidence.ts";
import { obstaclesAmong } from "../habits/obstacles.ts";
import type { Unresolved } from "../search/unresolved.ts";

/** Which labelled calls a set of rules holds, and why some labels remain unresolved. */

/**
 * Returns a test of whether a labelled call is held, by the written rules together with the learned habits in `rules`.
 */
export function heldUnder(rules: readonly Rule[]): (evidence: Evidence) => boolean {
  const learned = groupBy(
    habitsIn(rules).filter(({ origin }) => origin === "learned"),
    ({ does, rule }) => (does === "asks" ? "" : rule),
  );
  // Most effects recur in many labels, so each is tested once.
  const answers = new Map([...learned.keys()].map((rule) => [rule, new Map<Point, boolean>()]));
  const holdsOn = (rule: string, point: Point): boolean => {
    const known = answers.get(rule);
    if (known && !known.has(point)) {
      const purpose = rule === "" ? "asks" : "excuses";
      const habits = learned.get(rule) ?? [];
      known.set(
        point,
        habits.some(({ conditions }) => meetsAll(conditions, facetsAt(point), purpose)),
      );
    }
    return known?.get(point) ?? false;
  };
  return ({ held, effects }) =>
    held.some(([rule, point]) => !holdsOn(rule, point)) || effects.some((point) => holdsOn("", point));
}

export interface Standing {
  readonly labels: readonly Evidence[];
  /** What the habits were derived from: the labels that are not spent, the declined calls and the rules' examples. */
  readonly evidence: readonly Evidence[];
  readonly written: readonly Rule[];
  /** The active rules. */
  readonly rules: readonly Rule[];
}

/** Explains, for each label that the rules still get wrong, why no habit was learned from it. */
export function unresolvedAmong(wrong: readonly Evidence[], standing: Standing): Unresolved[] {
  const pinned = new Set(standing.written.filter((rule) => rule.pinned).map(({ id }) => id));
  const given = new Set(standing.labels.map(({ label, call }) => `${label} ${call}`));
  const reasonFor = reasonsIn(standing);
  return wrong.map((one) => {
    const { ref, label, call, held } = one;
    const rules = [...new Set(held.map(([rule]) => rule))];
    const causes = {
      contradictory: given.has(`${label === "safe" ? "unsafe" : "safe"} ${call}`),
      unreadable: rules.includes(UNREADABLE),
      pinned: rules.some((rule) => pinned.has(rule)),
    };
    const cause = (["contradictory", "unreadable", "pinned"] as const).find((name) => causes[name]);
    return cause ? { ref, label, cause, rules } : { ref, label, cause: "weakEvidence", reason: reasonFor(one), rules };
  });
}

function reasonsIn({ evidence, written, rules }: Standing): (wrong: Evidence) => string | undefined {
  const counting = new Set(evidence);
  const isHeld = heldUnder(rules.filter((rule) => written.some(({ id }) => id === rule.id)));
  const acts = new Map<Point, string>();
  const keyOf = ([rule, point]: Evidence["held"][number]): string => {
    if (!acts.has(point)) acts.set(point, actAt(point));
    return `${rule} ${acts.get(point)}`;
  };
  const byAct = groupBy(
    evidence.flatMap((one) => one.held.map((part) => ({ part, one }))),
    ({ part }) => keyOf(part),
  );
  const obstacles = new Map<string, Map<Point, string>>();
  return (wrong) => {
    if (!counting.has(wrong)) return "a person forgot, undid or rejected what they had taught";
    if (wrong.label === "unsafe")
      return `a new branch needs ${DENIALS_NEEDED} unsafe labels of like calls, and must ask about few others`;
    const part = wrong.held.find((one) => isHeld({ ...wrong, held: [one] }));
    if (!part) return "a learned branch cannot tell them from calls that are labelled unsafe";
    const key = keyOf(part);
    const samples = (label: string): Sample[] =>
      samplesOf(
        (byAct.get(key) ?? []).flatMap(({ part, one }) => (one.label === label ? [[part[1], one] as const] : [])),
      );
    if (!obstacles.has(key)) obstacles.set(key, obstaclesAmong(samples("safe"), samples("unsafe")));
    return obstacles.get(key)?.get(part[1]);
  };
}
