import type { Score } from "../../base/revision.ts";
import type { Rule } from "../../rules/rule.ts";
import { type Component, generateCandidates } from "./candidates.ts";
import { mineCounterexamples } from "./counterexamples.ts";
import type { Dataset } from "./dataset.ts";
import { hypothesisSpace } from "./hypothesis-space.ts";
import { learnIlp } from "./ilp.ts";
import { simplify } from "./simplify.ts";
import type { Solver } from "./solver.ts";
import { suggest } from "./suggestions.ts";
import { compare, selectBest, type Verified, verify } from "./verify.ts";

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
  /** How many rule sets were verified. */
  readonly candidates: number;
}

/** The paper's Algorithm 1. It is deterministic, and the score never falls. */
export async function evolveRules(data: Dataset, options: SearchOptions): Promise<Search> {
  const { iterations = DEFAULT_ITERATIONS, target = 1, without } = options;
  let current = verify(data.task.rules, data);
  let verified = 0;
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
    const space = hypothesisSpace(counterexamples, current, data);
    const hypothesis = without === "ilp" ? space : await learnIlp(space, current.rules, data, options);
    const suggestions = suggest(hypothesis, current.rules, data);
    const candidates = generateCandidates(current, suggestions, { space, without }, data);
    verified += candidates.length;
    const best = selectBest(candidates, current, data);
    if (!best || compare(best, current) <= 0) break;
    current = simplify(best, data);
    record();
  }
  return { best: current, trajectory, candidates: verified };
}
