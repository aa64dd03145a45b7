import { isComparison, NOTHING_ELSE, NOTHING_WIDER } from "../../rules/facet-tests.ts";
import { habitsIn } from "../../rules/habits.ts";
import { parseRules } from "../../rules/parse.ts";
import { printLiteral } from "../../rules/print.ts";
import { type Fault, type Problem, renderProblem } from "../../rules/problem.ts";
import type { Literal, Rule } from "../../rules/rule.ts";
import type { Judge } from "../judge.ts";
import { clashOf, clashWithTrigger } from "./clashes.ts";
import { faultOfFacetTest } from "./facet-values.ts";
import { faultOfTrigger, type SeenCall } from "./names.ts";
import { faultOfValues } from "./predicate-values.ts";

/**
 * Warns of the parts of rules that load and yet cannot do what they seem to say, each with its line quoted.
 * `seen` are past calls, whose servers and tools show how those names are spelled.
 */
export function ruleWarnings(text: string, file: string, judge: Judge, seen: readonly SeenCall[] = []): string[] {
  const { source, ruleSet, locate, locateTool } = parseRules(text, file);
  // Learned and granted habits were made from real calls, so they are known to hold on some.
  const derived = new Set(
    habitsIn(ruleSet.rules).flatMap(({ origin, conditions }) => (origin === "written" ? [] : [conditions])),
  );
  const problems: Problem[] = [];
  const add = (part: Literal, fault: Fault | undefined): void => {
    if (fault) problems.push({ ...locate(part), ...fault });
  };
  for (const rule of ruleSet.rules) {
    const ofTrigger = rule.tool === undefined ? undefined : faultOfTrigger(rule.tool, seen);
    if (ofTrigger) problems.push({ ...locateTool(rule), ...ofTrigger });
    for (const line of [rule.check, ...(rule.unless ?? []).map(({ conditions }) => conditions)]) {
      if (derived.has(line)) continue;
      const excuses = line !== rule.check;
      for (const literal of line) {
        const ofValue = isComparison(literal)
          ? faultOfFacetTest(literal, excuses, judge, seen)
          : faultOfValues(literal, judge, seen);
        add(literal, ofValue ?? faultInLine(literal, line, rule, judge));
      }
      if (excuses && excusesAll(line, rule)) add(line[0] as Literal, excusingAll(rule));
    }
  }
  return problems.map((problem) => renderProblem(source, { ...problem, message: `warning: ${problem.message}` }));
}

function faultInLine(literal: Literal, line: readonly Literal[], rule: Rule, { library }: Judge): Fault | undefined {
  const excuses = line !== rule.check;
  const result = excuses ? "this line frees nothing" : `@${rule.id} never fires`;
  const before = [...(excuses ? rule.check : []), ...line.slice(0, line.indexOf(literal))];
  for (const other of before) {
    const help = clashOf(other, literal, library, excuses && line.includes(other));
    if (help) return { message: `no effect has both \`${printLiteral(other)}\` and this, so ${result}`, help };
  }
  const closes = literal.predicate === NOTHING_ELSE || literal.predicate === NOTHING_WIDER;
  if (closes && !literal.negated && !line.some((one) => isComparison(one) && one.arguments[0] === "kind")) {
    const help = "test every facet that `autospec check` shows for such a call, starting with `kind`";
    return { message: `every effect has a \`kind\`, which this line does not test, so ${result}`, help };
  }
  const help = clashWithTrigger(literal, rule);
  return help ? { message: `this never holds on the rule's trigger, so ${result}`, help } : undefined;
}

function excusesAll(line: readonly Literal[], { check }: Rule): boolean {
  const given = new Set(["true", ...check.map(printLiteral)]);
  return line.every((literal) => given.has(printLiteral(literal)));
}

function excusingAll({ id }: Rule): Fault {
  const help = "add a condition that `check` lacks, or put the rule on trial with `enforce none`";
  return { message: `this line holds wherever the \`check\` does, so @${id} never fires`, help };
}
