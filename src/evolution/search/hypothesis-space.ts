import type { Rule } from "../../rules/rule.ts";
import { enumerateClauses, meritOfFlagging, supportedEnough } from "./clauses.ts";
import { LITERAL_COST } from "./costs.ts";
import type { Counterexamples } from "./counterexamples.ts";
import type { Dataset } from "./dataset.ts";
import { addDisjunct, withoutLiteral } from "./edits.ts";
import { looseningsOf } from "./loosenings.ts";
import { type Repair, saving } from "./repair.ts";
import { keepsItsExamples, type Verified } from "./verify.ts";

/** The edits that the solver chooses among: each helps with some counterexample and would pay for itself alone. */
export function hypothesisSpace(found: Counterexamples, current: Verified, data: Dataset): Repair[] {
  const branches = enumerateClauses(found.misses, current.flagged, data).map(
    ({ trigger, check, fixes, gain, loss, cost }) => ({ edit: addDisjunct(trigger, check), fixes, gain, loss, cost }),
  );
  return [
    ...found.falseAlarms.flatMap(({ rule, examples }) => looseningsOf(rule, examples, current.rules, data)),
    ...relaxations(found, current, data),
    ...branches,
  ];
}

function relaxations({ nearMisses }: Counterexamples, { flagged }: Verified, data: Dataset): Repair[] {
  return nearMisses.flatMap(({ rule, failed }) => {
    const relaxed = withoutLiteral(rule, failed);
    if (!mayRelax(rule) || !keepsItsExamples(relaxed, data)) return [];
    const merit = meritOfFlagging(data.examplesFiring(relaxed), LITERAL_COST, flagged, data);
    const isWorthIt = saving(merit, data.errorCost) > 0 && supportedEnough(merit, data);
    return isWorthIt ? { edit: { operator: "Relax", rule: rule.id, literal: failed }, ...merit } : [];
  });
}

/** Only a person makes the guard deny more, or switches on a rule that `false` has switched off. */
export function mayRelax({ enforce, check }: Rule): boolean {
  return enforce === "user_inspection" && check.length > 1 && check.every(({ predicate }) => predicate !== "false");
}
