import type { Judge } from "../../../judge/judge.ts";
import { meetsAll } from "../../../rules/facet-tests.ts";
import { habitsIn } from "../../../rules/habits.ts";
import type { Literal, Rule } from "../../../rules/rule.ts";
import type { Store } from "../../../store/store.ts";
import { carve } from "../../habits/carve.ts";
import { type Evidence, facetsAt, samplesOf } from "../../habits/evidence.ts";
import { describeDenial } from "../../habits/obstacles.ts";
import { examplesAsEvidence, lastingRules, storedEvidence } from "../stored-evidence.ts";

type Lines = readonly { readonly rule: string; readonly conditions: readonly Literal[] }[];

/** Returns a function that names the denial or example, if any, that some new `unless` lines would let pass. */
export async function objectionsTo(
  store: Store,
  judge: Judge,
  rules: readonly Rule[],
): Promise<(lines: Lines) => string | undefined> {
  const written = lastingRules(rules);
  const [learned = [], branches = []] = ["frees", "asks"].map((wanted) =>
    habitsIn(rules).filter(({ origin, does }) => origin === "learned" && does === wanted),
  );
  const heldByBranches = ({ effects }: Evidence): Evidence["held"] =>
    branches.flatMap(({ rule, conditions }) =>
      effects.filter((point) => meetsAll(conditions, facetsAt(point), "asks")).map((point) => [rule, point] as const),
    );
  const denials = [
    ...(await storedEvidence(store, judge, written, { only: "unsafe" })),
    ...examplesAsEvidence(written, judge),
  ].map((one) => ({ ...one, held: [...one.held, ...heldByBranches(one)] }));
  return (lines) => {
    const excuses = (some: Lines, [rule, point]: readonly [string, string]): boolean =>
      some.some((line) => line.rule === rule && meetsAll(line.conditions, facetsAt(point), "excuses"));
    const enclosed = (part: readonly [string, string], denial: Evidence): boolean =>
      lines.some(
        ({ rule, conditions }) =>
          rule === part[0] && carve(conditions, [], samplesOf([[part[1], denial]])) !== conditions,
      );
    const denial = denials.find(
      (one) =>
        one.held.some((part) => enclosed(part, one)) &&
        one.held.every((part) => enclosed(part, one) || excuses(learned, part)),
    );
    return denial && `A habit for it would free ${describeDenial(denial)}.`;
  };
}
