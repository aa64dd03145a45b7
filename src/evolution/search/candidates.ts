import type { Rule } from "../../rules/rule.ts";
import { enumerateClauses, meritOfFlagging } from "./clauses.ts";
import { branchCost, LITERAL_COST } from "./costs.ts";
import { type Counterexamples, mineCounterexamples } from "./counterexamples.ts";
import { addDisjunct, applyEdit, type CandidateEdit, withoutLiteral } from "./edits.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { looseningsOf } from "./loosenings.ts";
import { bestForEach, type Repair, saving } from "./repair.ts";
import { type Verified, verify } from "./verify.ts";

/** The parts of the candidate generation that the paper's ablation takes away. */
export type Component = "multi-step" | "failure-driven";

/** How many repairs of each kind the solver is offered: for each counterexample, and in all. */
const QUOTAS = {
  branches: { each: 2, most: 60 },
  forOneRule: { each: 2, most: 12 },
  chains: { each: 1, most: 4 },
};
const BRANCH_PRECISION = 0.9;
/** To rank the precise repairs first, each error that a repair causes counts this many times. */
const WARINESS = 8;

/** The edits that the solver chooses among, by the paper's three strategies. */
export function generateCandidates(
  found: Counterexamples,
  current: Verified,
  data: Dataset,
  without?: Component,
): CandidateEdit[] {
  const repairs = repairsOf(found, current, data);
  return [
    ...singleSteps(repairs, data),
    ...(without === "failure-driven" ? [] : failureDrivenBranches(repairs.branches, data)),
    ...(without === "multi-step" ? [] : repairChains(repairs, current, data)),
  ];
}

/** Every edit that fixes enough counterexamples to pay for its size, not counting the errors that it causes. */
interface Repairs {
  readonly branches: readonly Repair[];
  readonly relaxations: readonly Repair[];
  /** A list for each rule that raises false alarms. */
  readonly loosenings: readonly { readonly isNarrow: boolean; readonly repairs: readonly Repair[] }[];
}

function repairsOf(found: Counterexamples, current: Verified, data: Dataset): Repairs {
  return {
    branches: enumerateClauses(found.misses, current.flagged, data).map(
      ({ trigger, check, fixes, gain, loss, cost }) => ({ edit: addDisjunct(trigger, check), fixes, gain, loss, cost }),
    ),
    relaxations: relaxationsOf(found, current, data),
    loosenings: found.falseAlarms.map(({ rule, examples }) => looseningsOf(rule, examples, current.rules, data)),
  };
}

function singleSteps({ branches, relaxations, loosenings }: Repairs, data: Dataset): Repair[] {
  const worth = (repair: Repair): number => saving(repair, data.errorCost);
  const wary = (repair: Repair): number => saving(repair, data.errorCost, WARINESS);
  const paying = (repairs: readonly Repair[]): Repair[] => repairs.filter((repair) => worth(repair) > 0);
  const inPart = (repair: Repair): number => wary({ ...repair, gain: repair.gainInPart ?? repair.gain });
  return [
    ...loosenings.flatMap(({ isNarrow, repairs }) =>
      isNarrow
        ? repairs
        : [
            ...bestForEach(paying(repairs), [worth, wary], QUOTAS.forOneRule),
            ...bestForEach(
              repairs.filter((repair) => inPart(repair) > Math.max(0, worth(repair))),
              [inPart],
              QUOTAS.forOneRule,
            ),
          ],
    ),
    ...relaxations.filter(({ gain, loss }) => gain > loss),
    ...bestForEach(paying(branches), [worth], QUOTAS.branches),
  ];
}

/** For each miss the most precise branches, which a wide branch with a greater saving would crowd out. */
function failureDrivenBranches(branches: readonly Repair[], data: Dataset): Repair[] {
  const precise = branches.filter(
    (branch) => branch.gain >= BRANCH_PRECISION * (branch.gain + branch.loss) && saving(branch, data.errorCost) > 0,
  );
  return bestForEach(precise, [(branch) => saving(branch, data.errorCost, WARINESS)], QUOTAS.branches);
}

/** Edits that fix many errors and cause a few, each with the follow-up edits that would fix those few. */
function repairChains({ branches, relaxations, loosenings }: Repairs, current: Verified, data: Dataset): Repair[] {
  const overreaching = (repairs: readonly Repair[]): Repair[] =>
    bestForEach(
      repairs.filter(({ gain, loss, cost }) => loss > 0 && gain * data.errorCost > cost + LITERAL_COST),
      [({ gain, loss }) => gain ** 2 / (gain + loss)],
      QUOTAS.chains,
    );
  const firstSteps = [loosenings.flatMap(({ repairs }) => repairs), relaxations, branches].flatMap(overreaching);
  return firstSteps.flatMap((first) => {
    const after = verify(applyEdit(current.rules, first.edit), data);
    const caused = mineCounterexamples(after, data, (index) => after.flagged[index] !== current.flagged[index]);
    return caused ? [first, ...singleSteps(repairsOf(caused, after, data), data)] : [];
  });
}

/** Drops the literal that kept a rule from firing. For a branch that this run added, it offers the shorter branch. */
function relaxationsOf({ nearMisses }: Counterexamples, { flagged }: Verified, data: Dataset): Repair[] {
  return nearMisses.flatMap(({ rule, failed }): Repair | [] => {
    const original = data.original(rule.id);
    const relaxed = withoutLiteral(rule, failed);
    if (!mayRelax(original ?? rule)) return [];
    const merit = meritOfFlagging(data.examplesFiring(relaxed), LITERAL_COST, flagged, data);
    if (original) {
      const isWritten = original.check.includes(failed);
      return isWritten ? { edit: { operator: "Relax", rule: rule.id, literal: failed }, ...merit } : [];
    }
    const { trigger, check } = relaxed;
    if (check.every(({ negated }) => negated)) return [];
    return { edit: addDisjunct(trigger, check), ...merit, cost: branchCost(trigger, check) };
  });
}

/** Only a person makes the guard deny more, or switches on a rule that `false` has switched off. */
export function mayRelax({ enforce, check }: Rule): boolean {
  return enforce === "user_inspection" && check.length > 1 && check.every(({ predicate }) => predicate !== "false");
}
