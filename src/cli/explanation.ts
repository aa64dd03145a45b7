import { visible } from "../base/visible.ts";
import type { Explanation } from "../judge/explain.ts";
import { ruleNames } from "./output.ts";

export function describeExplanation({ verdict, effects, firings }: Explanation): string {
  return [
    "Effects",
    ...effects.flatMap(({ description, predicates, rules }) => [
      `  ${visible(description)}`,
      ...(predicates.length > 0 ? [`    holds: ${predicates.join(" ")}`] : []),
      ...(rules.length > 0 ? [`    fires: ${ruleNames(rules)}`] : []),
    ]),
    "Rules",
    ...firings.map(({ rule, enforce, because }) => `  @${rule} (${enforce})${because ? `: ${visible(because)}` : ""}`),
    ...(firings.length === 0 ? ["  none fires"] : []),
    `Verdict: ${verdict}`,
  ].join("\n");
}
