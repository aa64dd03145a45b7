import type { Score } from "../../base/revision.ts";
import type { Rule } from "../../rules/rule.ts";
import { type Component, generateCandidates } from "./candidates.ts";
import { mineCounterexamples } from "./counterexamples.ts";
import { applyEdits, type CandidateEdit, distinct } from "./edits.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { learnIlp, type SelectionProblem } from "./ilp.ts";
import type { Solver } from "./solver.ts";
import { compare, isAdmissible, type Verified, verify } from "./verify.ts";

export const DEFAULT_ITERATIONS = 10;

export interface Iteration {
  /** 0 stands for the initial rules. */
  readonly iteration: number;
  readonly rules: readonly Rule[];
  readonly score: Score;
}

export interface SearchOptions {
  readonly solver: Solver;
  /** The paper's K. */
  readonly iterations?: number | undefined;
  /** The paper's θ: the F1 that is good enough. */
  readonly target?: number | undefined;
  readonly without?: Component | undefined;
  readonly signal?: AbortSignal | undefined;
  onIteration?(iteration: Iteration): void;
}

export interface Search {
  readonly best: Verified;
  /** The initial rules, and those after each iteration that improved them. */
  readonly trajectory: readonly Iteration[];
  /** How many edits were considered. */
  readonly candidates: number;
}

type Chooser = (
  choice: SelectionProblem,
  data: Dataset,
  options: SearchOptions,
) => Promise<CandidateEdit[]> | CandidateEdit[];

/**
 * The paper's Algorithm 1. It is deterministic, and the score never falls. Each iteration chooses afresh among the
 * earlier edits and the new ones, so an edit that has become needless goes. Only the ablation of ILP gives `choose`.
 */
export async function evolveRules(data: Dataset, options: SearchOptions, choose: Chooser = learnIlp): Promise<Search> {
  const { iterations = DEFAULT_ITERATIONS, target = 1, without } = options;
  const mostNew = without === "multi-step" ? 1 : undefined;
  let current = verify(data.task.rules, data);
  let hypothesis: readonly CandidateEdit[] = [];
  let considered = 0;
  const trajectory: Iteration[] = [];
  const record = (): void => {
    const step = { iteration: trajectory.length, rules: current.rules, score: current.score };
    trajectory.push(step);
    options.onIteration?.(step);
  };
  record();
  while (trajectory.length <= iterations && current.score.f1 < target) {
    options.signal?.throwIfAborted();
    const counterexamples = mineCounterexamples(current, data);
    if (!counterexamples) break;
    const candidates = distinct([...hypothesis, ...generateCandidates(counterexamples, current, data, without)]);
    if (candidates.length === hypothesis.length) break;
    considered += candidates.length - hypothesis.length;
    hypothesis = await choose({ candidates, earlier: hypothesis, mostNew }, data, options);
    const next = verify(applyEdits(data.task.rules, hypothesis), data);
    if (!isAdmissible(next.rules, data) || compare(next, current) <= 0) break;
    current = next;
    record();
  }
  return { best: current, trajectory, candidates: considered };
}
