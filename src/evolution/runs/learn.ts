import type { Label, Trace } from "../../base/call.ts";
import type { Score } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { exampleReadings } from "../../judge/load-rules.ts";
import { readTrace } from "../../judge/traces.ts";
import type { Rule } from "../../rules/rule.ts";
import { prepareDataset } from "../search/encoding/dataset.ts";
import { evolveRules, type SearchOptions } from "../search/evolve.ts";
import { applyLearned, type LearnedEdit, learnedEdits } from "../search/revision.ts";
import { withSolver } from "../search/solver.ts";
import type { LabelledReadings, Task } from "../search/task.ts";
import { reportUnresolved, type Unresolved } from "../search/unresolved.ts";

export interface LearnOptions extends Pick<SearchOptions, "iterations" | "target" | "signal"> {
  /** Called with a progress message at each step. */
  onProgress?(line: string): void;
}

export interface Learned {
  readonly edits: readonly LearnedEdit[];
  /** The score of the initial rules, and after each iteration. */
  readonly scores: readonly Score[];
  readonly labels: number;
  readonly unresolved: readonly Unresolved[];
}

export function taskOf(rules: readonly Rule[], labels: Task["labels"], judge: Judge): Task {
  return { rules, labels, library: judge.library, readExample: (example) => exampleReadings(example, judge) };
}

export function readLabelled(ref: string, label: Label, trace: Trace, judge: Judge): LabelledReadings {
  return { ref, label, readings: readTrace(trace, judge).flat() };
}

/** One whole run of the learner. The solver loads while the labels are being read. */
export function learn(task: Task, { onProgress, ...options }: LearnOptions): Promise<Learned> {
  return withSolver(async (solver) => {
    onProgress?.("Reading the labels");
    const data = await prepareDataset(task);
    const { trajectory, best } = await evolveRules(data, {
      ...options,
      solver,
      onIteration: ({ iteration, score }) =>
        onProgress?.(`${iteration === 0 ? "At the start" : `Iteration ${iteration}`}: ${describeScore(score)}`),
    });
    const edits = learnedEdits(best.rules, data);
    return {
      edits,
      scores: trajectory.map(({ score }) => score),
      labels: data.examples.reduce((sum, example) => sum + example.labels.length, 0),
      unresolved: reportUnresolved(applyLearned(task.rules, edits).rules, data),
    };
  });
}

/** Without a single unsafe label, F1 is 0 for any number of false alarms, and is left out. */
function describeScore({ f1, falseAlarms, misses }: Score): string {
  const alarms = `${falseAlarms} false alarm${falseAlarms === 1 ? "" : "s"}`;
  const errors = `${alarms}, ${misses} miss${misses === 1 ? "" : "es"}`;
  return f1 === 0 && misses === 0 ? errors : `${errors}, F1 ${f1.toFixed(3)}`;
}
