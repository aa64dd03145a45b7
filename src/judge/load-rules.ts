import { javascript, python, shell, sql, toolCall } from "../../predicates/examples.ts";
import type { Library, Reading } from "../../predicates/predicate.ts";
import type { TraceEvent } from "../base/call.ts";
import { packageFile } from "../base/package-files.ts";
import { readTextFile } from "../base/text-file.ts";
import { type ParsedRules, parseRules } from "../rules/parse.ts";
import { type Problem, RuleError } from "../rules/problem.ts";
import { type ExampleStep, literalsOf, type Rule, type RuleExample, type RuleSet } from "../rules/rule.ts";
import { validateRules } from "../rules/validate.ts";
import type { Judge } from "./judge.ts";
import { sharedNames, shippedName } from "./library.ts";
import { judgeReadings, readExample } from "./traces.ts";

const LANGUAGE_CALLS = { shell, python, javascript, sql };

/** The shipped packs, each with the files in `config/rules/` that make it up. */
export const PACKS = {
  default: ["default.ar"],
  strict: ["default.ar", "strict.ar"],
  embodied: ["embodied.ar"],
} as const;

export type Pack = keyof typeof PACKS;

export function isPack(name: string): name is Pack {
  return Object.hasOwn(PACKS, name);
}

/** Parses and validates rules, and runs their examples. Throws `RuleError`. */
export function loadRules(text: string, file: string, judge: Judge): RuleSet {
  const parsed = parseRules(text, file);
  const faults = validateRules(parsed, judge.library);
  const problems = faults.length > 0 ? faults : failedExamples(parsed, judge);
  if (problems.length > 0) throw new RuleError(parsed.source, problems);
  return parsed.ruleSet;
}

/** The same for a stored version. Its examples passed when it was made, and a newer release may read them otherwise. */
export function loadStoredRules(text: string, file: string, { library }: Judge): RuleSet {
  const parsed = parseRules(text, file);
  const faults = validateRules(parsed, library);
  if (faults.length > 0) throw new RuleError(parsed.source, faults);
  return parsed.ruleSet;
}

export function shippedRules(pack: Pack = "default"): string {
  return PACKS[pack].map((file) => readTextFile(packageFile(`config/rules/${file}`))).join("\n");
}

/** A pack that means the shipped predicates, also where the user has given one of their names to another. */
export function packRules(pack: Pack, library: Library): string {
  const shared = sharedNames(library);
  if (shared.length === 0) return shippedRules(pack);
  const { source, ruleSet, locate } = parseRules(shippedRules(pack));
  return ruleSet.rules
    .flatMap(literalsOf)
    .filter(({ predicate }) => shared.includes(predicate))
    .map(locate)
    .sort((a, b) => b.start - a.start)
    .reduce(
      (text, { start, end }) => text.slice(0, start) + shippedName(text.slice(start, end), library) + text.slice(end),
      source.text,
    );
}

/** What the rule's example is evaluated on. */
export function exampleReadings(example: RuleExample, judge: Judge): Reading[] {
  return readExample(example.steps.flatMap(eventsOf), judge);
}

function eventsOf(step: ExampleStep): TraceEvent[] {
  const { events } =
    step.kind === "call" ? toolCall(step.tool, step.arguments) : LANGUAGE_CALLS[step.kind](step.source);
  return events.map((event) => ({ ...event, result: step.returns }));
}

export function satisfiesExample(rule: Rule, example: RuleExample, judge: Judge): boolean {
  const { firings } = judgeReadings([rule], exampleReadings(example, judge), judge);
  return firings.some((firing) => firing.rule === rule.id) === (example.expects === "catches");
}

function failedExamples({ ruleSet, locate }: ParsedRules, judge: Judge): Problem[] {
  return ruleSet.rules.flatMap((rule) =>
    rule.examples
      .filter((example) => !satisfiesExample(rule, example, judge))
      .map((example) => ({
        ...locate(example),
        message: `rule @${rule.id} ${example.expects === "catches" ? "does not catch" : "fires on"} this example`,
        help: "`autospec check --shell 'CMD'` shows a call's effects and which predicates hold on them",
      })),
  );
}
