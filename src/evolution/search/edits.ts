import type { Trigger } from "../../base/call.ts";
import { printCheck, printLiteral } from "../../rules/print.ts";
import type { Literal, Rule } from "../../rules/rule.ts";

/** The paper's four operators. `rule` is the id of the rule that is changed or added. */
export type Edit =
  | { readonly operator: "AddConjunct" | "AddException" | "Relax"; readonly rule: string; readonly literal: Literal }
  | { readonly operator: "AddDisjunct"; readonly rule: string; readonly branch: Rule };

/** An edit that the solver may choose, with its description length. */
export interface CandidateEdit {
  readonly edit: Edit;
  readonly cost: number;
}

export const negate = (literal: Literal): Literal => ({ ...literal, negated: !literal.negated });

export function hasLiteral(rule: Pick<Rule, "check">, literal: Literal): boolean {
  const wanted = printLiteral(literal);
  return rule.check.some((one) => one.predicate === literal.predicate && printLiteral(one) === wanted);
}

export function withoutLiteral(rule: Rule, literal: Literal): Rule {
  return { ...rule, check: rule.check.filter((one) => printLiteral(one) !== printLiteral(literal)) };
}

export function addLiteral(rule: string, literal: Literal): Edit {
  return { operator: literal.negated ? "AddException" : "AddConjunct", rule, literal };
}

/** A new branch only asks. Until the run ends and names it, it has an id that no written rule can have. */
export function addDisjunct(trigger: Trigger, check: readonly Literal[]): Edit {
  const id = `${trigger}: ${printCheck(check)}`;
  const branch: Rule = { id, pinned: false, trigger, check, enforce: "user_inspection", examples: [] };
  return { operator: "AddDisjunct", rule: id, branch };
}

/** Whether the edit makes the rules fire on less, and so aims at precision rather than recall. */
export function loosens({ operator }: Edit): boolean {
  return operator === "AddConjunct" || operator === "AddException";
}

/** Drops candidates that repeat an earlier one's edit. */
export function distinct(candidates: readonly CandidateEdit[]): CandidateEdit[] {
  const byEdit = new Map<string, CandidateEdit>();
  for (const candidate of candidates) {
    const { edit } = candidate;
    const key = `${edit.operator} ${edit.rule} ${edit.operator === "AddDisjunct" ? "" : printLiteral(edit.literal)}`;
    if (!byEdit.has(key)) byEdit.set(key, candidate);
  }
  return [...byEdit.values()];
}

/** Adds the branches first, since other edits may change them. */
export function applyEdits(rules: readonly Rule[], candidates: readonly CandidateEdit[]): readonly Rule[] {
  return candidates
    .map(({ edit }) => edit)
    .sort((a, b) => Number(b.operator === "AddDisjunct") - Number(a.operator === "AddDisjunct"))
    .reduce(applyEdit, rules);
}

/** Rules that the edit leaves alone stay the same objects. An edit that is already there changes nothing. */
export function applyEdit(rules: readonly Rule[], edit: Edit): readonly Rule[] {
  if (edit.operator === "AddDisjunct")
    return rules.some(({ id }) => id === edit.rule) ? rules : [...rules, edit.branch];
  return rules.map((rule) => {
    if (rule.id !== edit.rule) return rule;
    if (edit.operator === "Relax") return withoutLiteral(rule, edit.literal);
    return hasLiteral(rule, edit.literal) ? rule : { ...rule, check: [...rule.check, edit.literal] };
  });
}
