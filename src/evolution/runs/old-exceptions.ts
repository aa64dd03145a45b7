import type { EditRecord } from "../../base/revision.ts";
import { printLiteral } from "../../rules/print.ts";
import type { Literal, Rule } from "../../rules/rule.ts";
import type { VersionRecord } from "../../store/records.ts";
import { rulesOf } from "../../versions/versions.ts";
import { isInForce } from "../search/revision.ts";

/** Release 0.1.0 learned by editing a rule's `check` one literal at a time, which allowed far too much. */

const UNDO = "Undo";

/**
 * Undoes the edits that release 0.1.0 applied automatically, and returns a record of each undo. An edit stays if a
 * person accepted it, or restored it after an earlier undo.
 */
export function withoutOldEdits(
  active: readonly Rule[],
  versions: readonly VersionRecord[],
): { rules: readonly Rule[]; edits: EditRecord[] } {
  const undone = new Set(
    versions.flatMap(({ edits }) => edits.flatMap(({ operator, key }) => (operator === UNDO ? key : []))),
  );
  let rules = active;
  const edits: EditRecord[] = [];
  for (const version of versions.filter(({ origin }) => origin === "evolve").reverse()) {
    // If this version also removed a person's rule, the rule that it added replaces that one and must stay.
    const replacedRule = version.edits.some(
      ({ operator, sentence }) => operator === "Simplify" && sentence.includes("is removed"),
    );
    for (const edit of version.edits) {
      const { operator, rule, key = "" } = edit;
      const prefix = `${operator} @${rule} `;
      if (!key.startsWith(prefix) || undone.has(key) || !isInForce(edit, rules)) continue;
      if (operator === "AddDisjunct" && (replacedRule || !isUntouched(rule, key.slice(prefix.length), rules))) continue;
      const revised = undo(operator, rule, key.slice(prefix.length), rules, checkBefore(version, rule, versions));
      if (!revised) continue;
      rules = revised;
      const sentence = `An earlier run's edit is undone, and its labels are learned from afresh: ${edit.sentence}`;
      edits.push({
        operator: UNDO,
        rule,
        sentence,
        direction: edit.direction === "loosens" ? "tightens" : "loosens",
        labels: [],
        key,
      });
    }
  }
  return { rules, edits };
}

function isUntouched(id: string, body: string, rules: readonly Rule[]): boolean {
  return rules.some(
    (rule) =>
      rule.id === id &&
      rule.enforce === "user_inspection" &&
      rule.check.map(printLiteral).join(" ") === body &&
      rule.examples.length === 0,
  );
}

function checkBefore({ parent }: VersionRecord, id: string, versions: readonly VersionRecord[]): readonly Literal[] {
  const before = versions.find(({ version }) => version === parent);
  return (before && rulesOf(before).rules.find((rule) => rule.id === id)?.check) ?? [];
}

/** `body` is the literal that the edit added or dropped. A dropped one returns to its position in `before`. */
function undo(
  operator: string,
  id: string,
  body: string,
  rules: readonly Rule[],
  before: readonly Literal[],
): readonly Rule[] | undefined {
  if (rules.some((rule) => rule.id === id && rule.pinned)) return undefined;
  if (operator === "AddDisjunct") return rules.filter((rule) => rule.id !== id);
  const place = before.findIndex((one) => printLiteral(one) === body);
  const dropped = operator === "Relax" && place >= 0 ? before.slice(place, place + 1) : [];
  return rules.map((rule) => {
    if (rule.id !== id) return rule;
    return { ...rule, check: rule.check.filter((one) => printLiteral(one) !== body).toSpliced(place, 0, ...dropped) };
  });
}
