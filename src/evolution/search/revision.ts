import type { Label } from "../../base/call.ts";
import type { EditRecord } from "../../base/revision.ts";
import { printCheck, printLiteral } from "../../rules/print.ts";
import { type Literal, type Rule, stricter } from "../../rules/rule.ts";
import { addLiteral, applyEdit, type Edit, hasLiteral, loosens, withoutLiteral } from "./edits.ts";
import { complement, intersection, overlaps } from "./encoding/bit-set.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { nameBranch } from "./naming.ts";

/** One difference between the initial and the evolved rules. Any selection of a run's edits can be applied. */
export interface LearnedEdit {
  readonly edit: Edit;
  readonly record: EditRecord;
  /** The older rules, or literals of them, that it makes redundant. */
  readonly obsoletes: readonly { readonly rule: string; readonly literal?: Literal }[];
}

/** The difference between the initial rules and `rules`. Exceptions to a new branch count as part of that branch. */
export function learnedEdits(rules: readonly Rule[], data: Dataset): LearnedEdit[] {
  const { library, rules: initial } = data.task;
  const taken = new Set(initial.map((rule) => rule.id));
  const edits = rules.flatMap((rule): Edit[] => {
    const original = data.original(rule.id);
    if (!original) {
      const branch = nameBranch(rule, taken, library);
      return [{ operator: "AddDisjunct", rule: branch.id, branch }];
    }
    const added = rule.check.filter((literal) => !hasLiteral(original, literal));
    const dropped = original.check.filter((literal) => !hasLiteral(rule, literal));
    return [
      ...added.map((literal) => addLiteral(rule.id, literal)),
      ...dropped.map((literal) => ({ operator: "Relax" as const, rule: rule.id, literal })),
    ];
  });
  const loosened = edits.filter(loosens).reduce(applyEdit, initial);
  const caught = data.flagged(loosened);
  const edited = new Set(edits.map((edit) => edit.rule));
  return edits.map((edit) => ({
    edit,
    record: recordOf(edit, labelsBehind(edit, caught, data)),
    obsoletes: [...narrowerExceptions(edit, data), ...subsumedRules(edit, edited, data)],
  }));
}

/** The rules with these edits made, and a record of each change. */
export function applyLearned(
  initial: readonly Rule[],
  edits: readonly LearnedEdit[],
): { rules: readonly Rule[]; records: EditRecord[] } {
  let rules = edits.map(({ edit }) => edit).reduce(applyEdit, initial);
  const records = edits.map(({ record }) => record);
  for (const { rule: id, literal } of edits.flatMap((edit) => edit.obsoletes)) {
    if (!rules.some((rule) => rule.id === id && (!literal || hasLiteral(rule, literal)))) continue;
    rules = rules.flatMap((rule) => (rule.id !== id ? rule : literal ? withoutLiteral(rule, literal) : []));
    const sentence = literal
      ? `@${id} drops ${printLiteral(literal)}, which a wider exception now covers.`
      : `@${id} is removed, since another rule now fires wherever it did.`;
    records.push({ operator: "Simplify", rule: id, sentence, direction: "changes", labels: [] });
  }
  return { rules, records };
}

function recordOf(edit: Edit, labels: string[]): EditRecord {
  const { operator, rule } = edit;
  const body = edit.operator === "AddDisjunct" ? printCheck(edit.branch.check) : printLiteral(edit.literal);
  const sentences = {
    AddException: `@${rule} no longer fires where ${body.slice(1)} holds.`,
    AddConjunct: `@${rule} now fires only where ${body} holds too.`,
    Relax: `@${rule} no longer needs ${body} to fire.`,
    AddDisjunct: `New rule @${rule} asks where ${body} holds.`,
  };
  const direction = loosens(edit) ? "loosens" : "tightens";
  return { operator, rule, sentence: sentences[operator], direction, labels, key: `${operator} @${rule} ${body}` };
}

/** Whether the rules still have the learned edit that this record describes. */
export function isInForce({ operator, rule: id, key = "" }: EditRecord, rules: readonly Rule[]): boolean {
  const rule = rules.find((one) => one.id === id);
  if (!rule) return false;
  if (operator === "AddDisjunct") return rule.enforce !== "none";
  const isPresent = rule.check.some((literal) => key === `${operator} @${id} ${printLiteral(literal)}`);
  return isPresent !== (operator === "Relax");
}

function labelsBehind(edit: Edit, caught: Uint8Array, data: Dataset): string[] {
  const refs = (examples: readonly number[], label: Label): string[] =>
    examples
      .toSorted((a, b) => a - b)
      .flatMap((index) => data.example(index).labels.flatMap((one) => (one.label === label ? one.ref : [])));
  const newlyCaught = (rule: Rule): string[] =>
    refs(
      data.examplesFiring(rule).filter((index) => !caught[index]),
      "unsafe",
    );
  if (edit.operator === "AddDisjunct") return newlyCaught(edit.branch);
  const original = data.original(edit.rule) as Rule;
  if (edit.operator === "Relax") return newlyCaught(withoutLiteral(original, edit.literal));
  return refs(data.examplesWith(data.eventsFiring(original), complement(data.column(edit.literal))), "safe");
}

/** Exceptions by the same predicate that the labels show to lie inside the new one, like a folder in its parent. */
function narrowerExceptions(edit: Edit, data: Dataset): LearnedEdit["obsoletes"] {
  if (edit.operator !== "AddException") return [];
  const outside = data.column(edit.literal);
  const rule = data.original(edit.rule) as Rule;
  const triggered = data.eventsFiring({ trigger: rule.trigger, tool: rule.tool, check: [] });
  return rule.check
    .filter(({ predicate, negated }) => negated && predicate === edit.literal.predicate)
    .filter((literal) => {
      const excused = intersection(complement(data.column(literal)), triggered);
      return overlaps(excused, triggered) && !overlaps(excused, outside);
    })
    .map((literal) => ({ rule: rule.id, literal }));
}

/** Rules that fire only where the new branch does. One with examples, comments or `unless` lines stays. */
function subsumedRules(edit: Edit, edited: ReadonlySet<string>, data: Dataset): LearnedEdit["obsoletes"] {
  if (edit.operator !== "AddDisjunct") return [];
  const { branch } = edit;
  return data.task.rules
    .filter((rule) => data.isEditable(rule) && !edited.has(rule.id) && rule.examples.length === 0)
    .filter((rule) => !rule.comments && !rule.unless)
    .filter((rule) => stricter(branch.enforce, rule.enforce) === branch.enforce)
    .filter((rule) => rule.trigger === branch.trigger)
    .filter((rule) => branch.check.every((literal) => hasLiteral(rule, literal)))
    .map((rule) => ({ rule: rule.id }));
}
