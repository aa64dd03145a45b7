import type { Predicate } from "../predicates/predicate.ts";
import type { Trace, Verdict } from "./base/call.ts";
import type { EditRecord, Scores } from "./base/revision.ts";
import { toTrace } from "./base/trace.ts";
import { type Judge, makeJudge } from "./judge/judge.ts";
import { makeLibrary } from "./judge/library.ts";
import { ruleWarnings } from "./judge/lint/lint.ts";
import * as loading from "./judge/load-rules.ts";
import * as traces from "./judge/traces.ts";
import { printRules } from "./rules/print.ts";
import type { RuleSet } from "./rules/rule.ts";

// The package's API. It works on values only: it reads no config and opens no store. Later releases keep every field
// that these types reach, so a field that only the guard needs is tagged as internal, and the build leaves it out.

export { definePredicate, type Effect, type Predicate, type Reading } from "../predicates/predicate.ts";
export type { Call, Label, Trace, TraceEvent, Verdict } from "./base/call.ts";
export { InputError } from "./base/errors.ts";
export type { EditRecord, Score, Scores } from "./base/revision.ts";

/** Checked rules, with the predicates that they use. Only `loadRules` and `evolve` make them. */
export interface Rules {
  /** As a rule file. */
  readonly text: string;
  /** The parts that cannot work as they read, each with its line and help. */
  readonly warnings: readonly string[];
}

export interface LoadOptions {
  /** Names the text in error messages. */
  readonly file?: string;
  /** More predicates, beside the shipped ones. */
  readonly predicates?: readonly Predicate[];
}

export interface Checked {
  /** The strictest verdict on any of the trace's calls. */
  readonly verdict: Verdict;
  /** The ids of the rules that fire. */
  readonly rules: readonly string[];
}

export interface Evolved {
  readonly rules: Rules;
  readonly edits: readonly EditRecord[];
  /** On the labelled traces. */
  readonly scores: Scores;
}

const loaded = new WeakMap<Rules, { ruleSet: RuleSet; judge: Judge }>();

/** Parses and validates a rule file's text, by default the shipped rules, and runs its examples. Throws `InputError`. */
export function loadRules(text?: string, { file = "rules", predicates }: LoadOptions = {}): Rules {
  const judge = makeJudge(makeLibrary(predicates));
  const source = text ?? loading.packRules("default", judge.library);
  return register(loading.loadRules(source, file, judge), judge, source, file);
}

/** Judges a trace as `autospec check` does. It runs nothing. Throws `InputError` if the trace is malformed. */
export function checkTrace(rules: Rules, trace: Trace): Checked {
  const { ruleSet, judge } = contentsOf(rules);
  return traces.checkTrace(ruleSet.rules, toTrace(trace, "the trace"), judge);
}

/** Evolves rules from labelled traces, as `autospec evolve --rules` does. */
export async function evolve(rules: Rules, labelled: readonly Trace[]): Promise<Evolved> {
  const { ruleSet, judge } = contentsOf(rules);
  const checked = labelled.map((trace, index) => toTrace(trace, `trace ${index + 1}`));
  const { evolveTraces } = await import("./evolution/runs/evolve-traces.ts");
  const evolution = await evolveTraces(ruleSet, checked, judge);
  return { rules: register(evolution.ruleSet, judge), edits: evolution.edits, scores: evolution.scores };
}

function register(ruleSet: RuleSet, judge: Judge, source = printRules(ruleSet), file = "rules"): Rules {
  const rules = Object.freeze({ text: printRules(ruleSet), warnings: ruleWarnings(source, file, judge) });
  loaded.set(rules, { ruleSet, judge });
  return rules;
}

function contentsOf(rules: Rules): { ruleSet: RuleSet; judge: Judge } {
  const contents = loaded.get(rules);
  if (!contents) throw new TypeError("these rules did not come from `loadRules` or `evolve`");
  return contents;
}
