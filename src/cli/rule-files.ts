import { readTextFile } from "../base/text-file.ts";
import type { Judge } from "../judge/judge.ts";
import { ruleWarnings } from "../judge/lint/lint.ts";
import { loadRules } from "../judge/load-rules.ts";
import type { RuleSet } from "../rules/rule.ts";
import { say } from "./output.ts";

/** Loads a rule file that the user named, and warns on stderr of what in it cannot work as it reads. */
export function readRuleFile(file: string, judge: Judge): RuleSet {
  const text = readTextFile(file);
  const ruleSet = loadRules(text, file, judge);
  sayWarnings(ruleWarnings(text, file, judge));
  return ruleSet;
}

export function sayWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) say(`${warning}\n`);
}
