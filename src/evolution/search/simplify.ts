import type { Rule } from "../../rules/rule.ts";
import type { Dataset } from "./dataset.ts";
import { hasLiteral, withoutLiteral } from "./edits.ts";
import { compare, isAdmissible, type Verified, verify } from "./verify.ts";

/** Takes out the branches and literals of this run that later edits have made needless. The score does not fall. */
export function simplify(verified: Verified, data: Dataset): Verified {
  for (const rules of simplerVariants(verified.rules, data)) {
    const simpler = verify(rules, data);
    if (compare(simpler, verified) >= 0 && isAdmissible(rules, data)) return simplify(simpler, data);
  }
  return verified;
}

function* simplerVariants(rules: readonly Rule[], data: Dataset): Generator<readonly Rule[]> {
  for (const rule of rules.toReversed()) {
    const original = data.original(rule.id);
    if (!original) yield rules.filter((other) => other !== rule);
    for (const literal of rule.check) {
      if (original && hasLiteral(original, literal)) continue;
      // A broader edit may never get past the gate, so it does not stand in for a habit.
      if (data.task.live && data.isHabit(rule.id, literal) && hasBroadEdit(rule, data)) continue;
      const shorter = withoutLiteral(rule, literal);
      if (original || shorter.check.some(({ negated }) => !negated))
        yield rules.map((other) => (other === rule ? shorter : other));
    }
  }
}

function hasBroadEdit({ id, check }: Rule, data: Dataset): boolean {
  return check.some((literal) => !hasLiteral(data.original(id) as Rule, literal) && !data.isHabit(id, literal));
}
