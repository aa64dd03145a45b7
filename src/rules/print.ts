import { visible } from "../base/visible.ts";
import type { ExampleStep, Literal, Rule, RuleExample, RuleSet } from "./rule.ts";

/** A rule file that parses back to the same rules and comments. */
export function printRules({ rules, footer }: RuleSet): string {
  const blocks = rules.map(printRule);
  if (footer) blocks.push(footer.join("\n"));
  return blocks.map((block) => `${block}\n`).join("\n");
}

export function printRule(rule: Rule): string {
  const clauses: [line: string, text: string | false][] = [
    ["rule", `rule @${rule.id}`],
    ["because", rule.because !== undefined && `because ${quote(rule.because)}`],
    ["pinned", rule.pinned && "pinned"],
    ["trigger", `trigger ${printTrigger(rule)}`],
    ["check", `check ${printCheck(rule.check)}`],
    ["enforce", `enforce ${rule.enforce}`],
    ...rule.examples.map((example, index): [string, string] => [`example ${index + 1}`, printExample(example)]),
    ["end", "end"],
  ];
  return clauses
    .flatMap(([line, text]) => {
      if (text === false) return [];
      const { above = [], beside } = rule.comments?.[line] ?? {};
      const indent = line === "rule" || line === "end" ? "" : "  ";
      const commentIndent = line === "rule" ? "" : "  ";
      return [...above.map((comment) => commentIndent + comment), indent + (beside ? `${text} ${beside}` : text)];
    })
    .join("\n");
}

export function printTrigger({ trigger, tool }: Pick<Rule, "trigger" | "tool">): string {
  return tool === undefined ? trigger : `${trigger} ${quote(tool)}`;
}

export function printCheck(check: readonly Literal[]): string {
  return check.length > 0 ? check.map(printLiteral).join(" ") : "true";
}

export function printLiteral({ predicate, arguments: values, negated }: Literal): string {
  const printed = values.map((value) => (/^-?\d+(\.\d+)?$/.test(value) ? value : quote(value)));
  return `${negated ? "!" : ""}${predicate}${values.length > 0 ? `(${printed.join(", ")})` : ""}`;
}

export function printExample({ expects, steps }: RuleExample): string {
  return `${expects} ${steps.map(printStep).join(" then ")}`;
}

function printStep(step: ExampleStep): string {
  const values = step.kind === "call" ? [step.tool] : [step.source];
  if (step.kind === "call" && Object.keys(step.arguments).length > 0) values.push(JSON.stringify(step.arguments));
  const call = [step.kind, ...values.map(quote)].join(" ");
  return step.returns === undefined ? call : `${call} returns ${quote(step.returns)}`;
}

/** A learned value comes from an agent's arguments, so whatever it holds must stay inside its quotes. */
function quote(value: string): string {
  const mark = value.includes('"') && !value.includes("'") ? "'" : '"';
  return mark + visible(value.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`)) + mark;
}
