import type { Literal, Rule } from "../../rules/rule.ts";
import { mayRelax } from "../search/candidates.ts";
import { branchCost, literalCost } from "../search/costs.ts";
import { addDisjunct, addLiteral, type Edit, negate } from "../search/edits.ts";
import type { Dataset } from "../search/encoding/dataset.ts";
import type { Search } from "../search/evolve.ts";
import { compare, verify } from "../search/verify.ts";
import { bestStep } from "./greedy-choice.ts";
import type { Random } from "./random.ts";

/** Many times what the full method considers, in rounds small enough to take as many edits as it does. */
const ROUNDS = 40;
const EDITS_PER_ROUND = 100;

/** The paper's B4: the same operators, literals and verification, but edits are drawn at random. */
export function randomSearch(data: Dataset, random: Random): Search {
  const values = data.values.map((value) => value.literal);
  const literals = [...data.plainLiterals, ...values.filter(({ predicate }) => !data.encoding.faulty.has(predicate))];
  let current = verify(data.task.rules, data);
  const trajectory = [{ iteration: 0, rules: current.rules, score: current.score }];
  for (let round = 0; round < ROUNDS && literals.length > 0; round++) {
    const { rules } = current;
    const editable = rules.filter((rule) => data.isEditable(rule));
    const candidates = Array.from({ length: EDITS_PER_ROUND }, () => {
      const edit = randomEdit(editable, literals, data, random);
      const cost =
        edit.operator === "AddDisjunct"
          ? branchCost(edit.branch.trigger, edit.branch.check)
          : literalCost(edit.literal);
      return { edit, cost };
    });
    const best = bestStep(candidates, current, data)?.after;
    if (!best || compare(best, current) <= 0) continue;
    current = best;
    trajectory.push({ iteration: trajectory.length, rules: current.rules, score: current.score });
  }
  return { best: current, trajectory, candidates: ROUNDS * EDITS_PER_ROUND };
}

function randomEdit(rules: readonly Rule[], literals: readonly Literal[], data: Dataset, random: Random): Edit {
  const holding = (): Literal => random.pick(literals) as Literal;
  const either = (): Literal => {
    const literal = holding();
    return data.mayNegate(literal) && random.fraction() < 0.5 ? negate(literal) : literal;
  };
  const rule = random.pick(rules);
  const draw = random.fraction();
  if (rule && draw < 0.1 && mayRelax(rule)) {
    return { operator: "Relax", rule: rule.id, literal: random.pick(rule.check) as Literal };
  }
  if (rule && draw < 0.5) return addLiteral(rule.id, either());
  const more = Array.from({ length: Math.floor(random.fraction() * 3) }, either);
  return addDisjunct(random.fraction() < 0.8 ? "before_action" : "after_action", [holding(), ...more]);
}
