import { isAboutFacets, isComparison } from "../../../rules/facet-tests.ts";
import { printCheck } from "../../../rules/print.ts";
import type { Rule } from "../../../rules/rule.ts";

/** The part of a rule that no edit changes. It is evaluated as a whole, into one column of the encoding. */
export type FixedPart = Pick<Rule, "check" | "unless">;

const ALWAYS = [{ predicate: "true", arguments: [], negated: false }];

/** Whether the `check` has `nothing_else` or `nothing_wider`. An edit would change what those mean. */
export function isClosed({ check }: Pick<Rule, "check">): boolean {
  return check.some((literal) => isAboutFacets(literal) && !isComparison(literal));
}

/** The rule's `unless` lines, with its `check` if that is closed. Most rules have neither. */
export function fixedPartOf(rule: FixedPart): FixedPart | undefined {
  if (isClosed(rule)) return { check: rule.check, unless: rule.unless };
  return rule.unless && { check: ALWAYS, unless: rule.unless };
}

export function fixedColumn({ check, unless = [] }: FixedPart): string {
  return `check ${[check, ...unless.map(({ conditions }) => conditions)].map(printCheck).join(" unless ")}`;
}
