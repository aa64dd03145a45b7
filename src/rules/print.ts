import { visible } from "../base/visible.ts";
import { isComparison } from "./facet-tests.ts";
import type { Comments, ExampleStep, Literal, Rule, RuleExample, RuleSet } from "./rule.ts";
import { RESERVED_WORDS } from "./tokens.ts";

/** A rule file that parses back to the same rules and comments. */
export function printRules({ rules, footer }: RuleSet): string {
  const blocks = rules.map(printRule);
  if (footer) blocks.push(footer.join("\n"));
  return blocks.map((block) => `${block}\n`).join("\n");
}

type Clause = [line: string, text: string | false, comments?: Comments | undefined];

export function printRule(rule: Rule): string {
  const clauses: Clause[] = [
    ["rule", `rule @${rule.id}`],
    ["because", rule.because !== undefined && `because ${quote(rule.because)}`],
    ["pinned", rule.pinned && "pinned"],
    ["trigger", `trigger ${printTrigger(rule)}`],
    ["check", `check ${printCheck(rule.check)}`],
    ...(rule.unless ?? []).map((one): Clause => ["unless", `unless ${printCheck(one.conditions)}`, one.comments]),
    ["enforce", `enforce ${rule.enforce}`],
    ...rule.examples.map((example, index): Clause => [`example ${index + 1}`, printExample(example)]),
    ["end", "end"],
  ];
  return clauses
    .flatMap(([line, text, comments = rule.comments?.[line]]) => {
      if (text === false) return [];
      const { above = [], beside } = comments ?? {};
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

export function printLiteral(literal: Literal): string {
  const { predicate, arguments: values, negated } = literal;
  const printed = values.map((value) => (/^-?\d+(\.\d+)?$/.test(value) ? value : quote(value)));
  if (isComparison(literal)) {
    const [name = ""] = values;
    const isWord = /^[a-z]\w*(?:\.[\w.:-]+)?$/.test(name) && !RESERVED_WORDS.has(name);
    const patterns = printed.length === 2 ? printed[1] : `(${printed.slice(1).join(", ")})`;
    const [before, between] = !negated ? ["", predicate] : predicate === "=" ? ["", "!="] : ["!", predicate];
    return `${before}${isWord ? name : quote(name)}${between}${patterns}`;
  }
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
