import type { Trace } from "../../base/call.ts";
import { InputError } from "../../base/errors.ts";
import type { EditRecord, Score, Scores } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import type { RuleSet } from "../../rules/rule.ts";
import { applyLearned } from "../search/revision.ts";
import type { LabelledReadings } from "../search/task.ts";
import type { Unresolved } from "../search/unresolved.ts";
import { type LearnOptions, learn, readLabelled, taskOf } from "./learn.ts";

export interface Evolution {
  readonly ruleSet: RuleSet;
  /** Their labels are named `trace:ID`. */
  readonly edits: readonly EditRecord[];
  readonly scores: Scores;
  /** The score after each iteration that improved the rules. */
  readonly iterations: readonly Score[];
  /** How many of the traces had a label. */
  readonly labels: number;
  readonly unresolved: readonly Unresolved[];
}

/**
 * Evolves rules from labelled traces, without a store. Only pins and the rules' own examples constrain the result.
 * Unlabelled traces are skipped. To stream the traces, pass a function, which may be called twice.
 */
export async function evolveTraces(
  ruleSet: RuleSet,
  traces: readonly Trace[] | (() => AsyncIterable<Trace>),
  judge: Judge,
  options: LearnOptions = {},
): Promise<Evolution> {
  async function* labels(): AsyncGenerator<LabelledReadings> {
    let position = 0;
    for await (const trace of typeof traces === "function" ? traces() : traces) {
      options.signal?.throwIfAborted();
      position++;
      if (trace.label) yield readLabelled(`trace:${trace.id ?? position}`, trace.label, trace, judge);
    }
  }
  const learned = await learn(taskOf(ruleSet.rules, labels, judge), options);
  if (learned.labels === 0) throw new InputError('no trace has a label\nhelp: give each a `label`, "safe" or "unsafe"');
  const { rules, records } = applyLearned(ruleSet.rules, learned.edits);
  const [before, ...iterations] = learned.scores as [Score, ...Score[]];
  return {
    ruleSet: { ...ruleSet, rules },
    edits: records,
    scores: { before, after: iterations.at(-1) ?? before },
    iterations,
    labels: learned.labels,
    unresolved: learned.unresolved,
  };
}
