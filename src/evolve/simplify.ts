import type { Rule } from "../rules/rule.ts";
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
      const shorter = withoutLiteral(rule, literal);
      if (original || shorter.check.some(({ negated }) => !negated))
        yield rules.map((other) => (other === rule ? shorter : other));
    }
  }
}
