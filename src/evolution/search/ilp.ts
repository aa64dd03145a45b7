import type { Rule } from "../../rules/rule.ts";
import { has } from "./bit-set.ts";
import type { Dataset } from "./dataset.ts";
import { applyEdit, loosens } from "./edits.ts";
import type { Repair } from "./repair.ts";
import type { Solver } from "./solver.ts";

/**
 * A hypothesis is a set of edits. An example stays flagged while one of its firings (a rule on an event) is not cut,
 * or if a new clause covers it. The cost is size plus errors, so a wrong label is paid for rather than fitted.
 */
const PROGRAM = `
{ use(H) : cost(H, _) }.
cut(F) :- use(H), cuts(H, F).
flagged(E) :- fires(F, E), not cut(F).
flagged(E) :- use(H), covers(H, E).
:~ use(H), cost(H, C). [C, edit, H]
:~ unsafe(E, W), not flagged(E). [W, example, E]
:~ safe(E, W), flagged(E). [W, example, E]
#show. #show H : use(H).
`;

/** The simplest hypothesis that separates the counterexamples, judged on all labels so that neither kind is needed. */
export async function learnIlp(
  space: readonly Repair[],
  rules: readonly Rule[],
  data: Dataset,
  { solver, signal }: { solver: Solver; signal?: AbortSignal | undefined },
): Promise<Repair[]> {
  if (space.length === 0) return [];
  const chosen = new Set((await solver.optimise(PROGRAM + factsOf(space, rules, data), signal)).map(Number));
  return space.filter((_, index) => chosen.has(index));
}

/** What the space can do to one example. Examples that are alike in this are one to the solver. */
interface Fate {
  /** For each firing, the edits that would cut it, joined by `;`. Empty where none would. */
  readonly firings: Set<string>;
  readonly coveredBy: number[];
}

function factsOf(space: readonly Repair[], rules: readonly Rule[], data: Dataset): string {
  const groups = new Map<string, Fate & { excess: number }>();
  for (const [index, fate] of fatesOf(space, rules, data).entries()) {
    const { safe, unsafe, alwaysAsks } = data.example(index);
    if (alwaysAsks || fate.firings.has("") || fate.firings.size + fate.coveredBy.length === 0) continue;
    const key = `${[...fate.firings].sort()} ${fate.coveredBy}`;
    groups.set(key, { ...fate, excess: (groups.get(key)?.excess ?? 0) + unsafe - safe });
  }
  const facts = space.map(({ cost }, index) => `cost(${index}, ${cost}).`);
  const firingIds = new Map<string, number>();
  for (const [example, { firings, coveredBy, excess }] of [...groups.values()].entries()) {
    facts.push(`${excess > 0 ? "unsafe" : "safe"}(${example}, ${Math.abs(excess) * data.errorCost}).`);
    if (coveredBy.length > 0) facts.push(`covers((${coveredBy.join(";")}), ${example}).`);
    for (const cutters of firings) {
      if (!firingIds.has(cutters)) firingIds.set(cutters, firingIds.size);
      facts.push(`fires(${firingIds.get(cutters)}, ${example}).`);
    }
  }
  for (const [cutters, firing] of firingIds) facts.push(`cuts((${cutters}), ${firing}).`);
  return facts.join("\n");
}

function fatesOf(space: readonly Repair[], rules: readonly Rule[], data: Dataset): Fate[] {
  const fates = data.examples.map((): Fate => ({ firings: new Set(), coveredBy: [] }));
  for (const [index, { edit }] of space.entries()) {
    const widened = loosens(edit) ? undefined : applyEdit(rules, edit).find((rule) => rule.id === edit.rule);
    for (const example of widened ? data.examplesFiring(widened) : []) fates[example]?.coveredBy.push(index);
  }
  for (const rule of rules) {
    const firing = data.eventsFiring(rule);
    const cuts = space.flatMap(({ edit }, index) =>
      edit.operator !== "AddDisjunct" && loosens(edit) && edit.rule === rule.id
        ? { index, kept: data.column(edit.literal) }
        : [],
    );
    for (const example of data.examplesFiring(rule)) {
      for (const event of data.example(example).events.filter((one) => has(firing, one))) {
        const cutters = cuts.filter(({ kept }) => !has(kept, event)).map(({ index }) => index);
        fates[example]?.firings.add(cutters.join(";"));
      }
    }
  }
  return fates;
}
