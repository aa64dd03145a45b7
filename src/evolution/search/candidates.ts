import { meritOfFlagging, supportedEnough } from "./clauses.ts";
import type { Dataset } from "./dataset.ts";
import { applyEdit } from "./edits.ts";
import { type Repair, saving } from "./repair.ts";
import type { Suggestions } from "./suggestions.ts";
import { type Candidate, isAdmissible, type Verified } from "./verify.ts";

/** The parts of the method that the paper's ablation takes away. */
export type Component = "ilp" | "multi-step" | "failure-driven";

const BRANCH_PRECISION = 0.9;

/** Builds rule sets by the paper's three strategies. Failure-driven branches are drawn from the whole `space`. */
export function generateCandidates(
  current: Verified,
  { precision, recall }: Suggestions,
  { space, without }: { space: readonly Repair[]; without?: Component | undefined },
  data: Dataset,
): Candidate[] {
  const start = { rules: current.rules, cost: 0 };
  const singleSteps = [...precision, ...recall].map((repair) => extend(start, repair));
  const chains =
    without === "multi-step"
      ? []
      : [
          ...repairChain(start, [...precision, ...recall], data),
          ...repairChain(start, precision.length > 0 ? recall : [], data),
        ];
  if (without === "failure-driven") return [...singleSteps, ...chains];
  const branches = [start, ...chains.slice(-1)].flatMap((base) => failureDrivenBranches(base, space, data));
  return [...singleSteps, ...chains, ...(without === "multi-step" ? branches.slice(0, 1) : branches)];
}

function extend({ rules, cost }: Candidate, repair: Repair): Candidate {
  return { rules: applyEdit(rules, repair.edit), cost: cost + repair.cost };
}

/** Each start of the sequence, for edits that only help together. One that is inadmissible by then is passed over. */
function repairChain(start: Candidate, repairs: readonly Repair[], data: Dataset): Candidate[] {
  const chain: Candidate[] = [];
  for (const repair of repairs) {
    const next = extend(chain.at(-1) ?? start, repair);
    if (isAdmissible(next.rules, data)) chain.push(next);
  }
  return chain.slice(1);
}

/** A greedy set cover of the misses that remain, by branches that are precise on the examples they newly flag. */
function failureDrivenBranches(base: Candidate, space: readonly Repair[], data: Dataset): Candidate[] {
  const steps: Candidate[] = [];
  for (;;) {
    const last = steps.at(-1) ?? base;
    const flagged = data.flagged(last.rules);
    const [best] = space
      .flatMap(({ edit, cost }) =>
        edit.operator === "AddDisjunct"
          ? { edit, ...meritOfFlagging(data.examplesFiring(edit.branch), cost, flagged, data) }
          : [],
      )
      .filter((one) => one.gain >= BRANCH_PRECISION * (one.gain + one.loss) && supportedEnough(one, data))
      .filter(({ edit }) => !last.rules.some((rule) => rule.id === edit.rule))
      .sort((a, b) => saving(b, data.errorCost) - saving(a, data.errorCost));
    if (!best || saving(best, data.errorCost) <= 0) return steps;
    steps.push(extend(last, best));
  }
}
