import { visible } from "../../base/visible.ts";
import type { Explanation } from "../../judge/explain.ts";
import { facetTest } from "../../rules/facet-tests.ts";
import { printLiteral } from "../../rules/print.ts";
import { ruleNames } from "../output.ts";

export function describeExplanation({ verdict, effects, firings, excuses }: Explanation): string {
  return [
    "Effects",
    ...effects.flatMap(({ description, predicates, facets, rules, habits }) => [
      `  ${visible(description)}`,
      ...(predicates.length > 0 ? [`    holds: ${predicates.join(" ")}`] : []),
      `    facets: ${Object.entries(facets)
        .map(([name, values]) => printLiteral(facetTest(name, "=", ...values)))
        .join(" ")}`,
      ...(habits.length > 0 ? [`    excused by habit ${habits.join(", ")}`] : []),
      ...(rules.length > 0 ? [`    fires: ${ruleNames(rules)}`] : []),
    ]),
    "Rules",
    ...firings.map(({ rule, enforce, because }) => `  @${rule} (${enforce})${because ? `: ${visible(because)}` : ""}`),
    ...excuses.map(({ rule, habit }) => `  @${rule} is excused by habit ${habit}`),
    ...(firings.length === 0 ? ["  none fires"] : []),
    `Verdict: ${verdict}`,
  ].join("\n");
}
