import { groupBy } from "../../base/group-by.ts";
import { numberIn } from "../../effects/facets/facet.ts";
import { meetsAll } from "../../rules/facet-tests.ts";
import { idOfUnless } from "../../rules/habits.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Candidate } from "./candidate.ts";
import { carve } from "./carve.ts";
import { haveLabels, labelsOf, type Sample } from "./evidence.ts";
import { columnsOf, generalise } from "./generalise.ts";
import { APPROVALS_NEEDED, familiesOf } from "./patterns.ts";

/** For each act, how often a group that already yields a sound habit is divided further in search of narrower ones. */
const MAX_RIVALS = 200;
const COST_OF_HABIT = 2;

/**
 * Candidate `unless` lines for one rule, from the approvals of one act. It generalises all approvals together, and
 * divides them wherever they differ too much or the result would cover a denial.
 */
export function loosenings(rule: string, approved: readonly Sample[], denied: readonly Sample[]): Candidate[] {
  const candidates = new Map<string, Candidate>();
  const seen = new Set<string>();
  const position = new Map(approved.map((sample, index) => [sample, index]));
  let rivals = 0;

  const offer = (conditions: readonly Literal[], samples: readonly Sample[], width: number): void => {
    const id = idOfUnless(rule, conditions);
    const carvedOut = conditions.filter(({ negated }) => negated);
    const support = labelsOf(samples.filter(({ facets }) => meetsAll(carvedOut, facets, "excuses")));
    if (support.length < APPROVALS_NEEDED || candidates.has(id)) return;
    const covers = [...approved, ...denied].filter(({ facets }) => meetsAll(conditions, facets, "excuses"));
    const cost = COST_OF_HABIT + width + carvedOut.length;
    candidates.set(id, { id, rule, conditions, support, covers: covers.map(({ point }) => point), cost });
  };

  const explore = (samples: readonly Sample[]): void => {
    const key = samples.map((sample) => position.get(sample)).join();
    if (seen.has(key) || !haveLabels(samples, APPROVALS_NEEDED)) return;
    seen.add(key);
    const general = generalise(samples);
    if ("obstacle" in general) {
      for (const part of divide(samples, general.obstacle)) explore(part);
      return;
    }
    const carved = carve(general.conditions, samples, denied);
    if (carved) offer(carved, samples, general.width);
    else {
      // This covers a denied effect, but another effect may still hold that call. If none does, the solver rejects it.
      offer(general.conditions, samples, general.width + COST_OF_HABIT);
      const tight = generalise(samples, "tight");
      if ("conditions" in tight) offer(tight.conditions, samples, tight.width + 1);
      for (const part of dividedByDenials(samples, denied)) explore(part);
    }
    for (const name of general.widened) {
      if (!carved || rivals++ < MAX_RIVALS) for (const part of divide(samples, name)) explore(part);
    }
  };
  explore(approved);
  return [...candidates.values()];
}

/**
 * Divides samples into groups that are more alike in the facet `name`. Up to two groupings are returned together, so
 * groups may overlap.
 */
export function divide(samples: readonly Sample[], name: string): Sample[][] {
  const column = columnsOf(samples).find((one) => one.name === name);
  const by = (familyOf: (value: string) => string): Sample[][] => [
    ...groupBy(samples, ({ facets }) => JSON.stringify(facets.get(name)?.values.map(familyOf) ?? null)).values(),
  ];
  if (!column?.isInAll) return by(() => "");
  const ways: Sample[][][] = [];
  for (const familyOf of familiesOf(name, column.values)) {
    const parts = by(familyOf);
    if (parts.length > 1 && ways.push(parts) === 2) break;
  }
  return ways.flat();
}

/**
 * Groups of approvals that may exclude the denials: those below each denied amount, and those that agree in a facet
 * other than the target.
 */
function dividedByDenials(samples: readonly Sample[], denied: readonly Sample[]): Sample[][] {
  return columnsOf(samples).flatMap(({ name, role, isSame }) => {
    if (isSame) return [];
    if (role !== "amount") {
      return [...groupBy(samples, ({ facets }) => String(role === "target" || facets.get(name)?.values)).values()];
    }
    const amountOf = ({ facets }: Sample): number => numberIn(facets.get(name)?.values[0] ?? "") ?? Number.NaN;
    return [...new Set(denied.map(amountOf))].map((limit) => samples.filter((sample) => amountOf(sample) < limit));
  });
}
