import type { Library } from "../../../predicates/predicate.ts";
import { UNREADABLE } from "../../rules/evaluate.ts";
import type { Literal, Rule } from "../../rules/rule.ts";

const MAX_VALUE_CHARS = 24;

/** Gives a new branch an id and a reason made from its predicates. Adds the id to `taken`. */
export function nameBranch(branch: Rule, taken: Set<string>, library: Library): Rule {
  const check = branch.check.toSorted((a, b) => Number(a.negated) - Number(b.negated));
  const holding = check.filter((literal) => !literal.negated);
  const stem = holding.map(wordsOf).join("_and_");
  let id = stem;
  for (let suffix = 2; taken.has(id) || id === UNREADABLE; suffix++) id = `${stem}_${suffix}`;
  taken.add(id);
  const exceptions = check.filter((literal) => literal.negated).map((literal) => clauseOf(literal, library));
  const reason = holding.map((literal) => clauseOf(literal, library)).join(", and ");
  const because = `Like calls labelled unsafe: ${reason}${exceptions.length > 0 ? `, unless ${exceptions.join(" or ")}` : ""}`;
  return { ...branch, id, because, check };
}

function wordsOf({ predicate, arguments: values }: Literal): string {
  const words = values.flatMap((value) => value.slice(-MAX_VALUE_CHARS).match(/[a-z0-9]+/gi) ?? []);
  return [...predicate.split("."), ...words].join("_").toLowerCase();
}

/** The literal in plain words, without its negation. */
function clauseOf({ predicate: name, arguments: values }: Literal, library: Library): string {
  const predicate = library.get(name);
  const subject = predicate ? `the ${predicate.scope} ${predicate.meaning.replace(/\.$/, "")}` : name;
  return values.length > 0 ? `${subject} (${values.join(", ")})` : subject;
}
