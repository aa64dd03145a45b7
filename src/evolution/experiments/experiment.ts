import type { Label } from "../../base/call.ts";
import { InputError, messageOf } from "../../base/errors.ts";
import type { Score } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { judgeReadings } from "../../judge/traces.ts";
import { printCheck } from "../../rules/print.ts";
import type { Rule } from "../../rules/rule.ts";
import { taskOf } from "../runs/learn.ts";
import { type Dataset, prepareDataset } from "../search/encoding/dataset.ts";
import type { Search } from "../search/evolve.ts";
import { applyLearned, learnedEdits } from "../search/revision.ts";
import { VerdictTally } from "../search/score.ts";
import { withSolver } from "../search/solver.ts";
import type { LlmEndpoint } from "./llm-classifier.ts";
import { type Lesson, METHODS, type MethodName, type Model } from "./methods.ts";
import { Random } from "./random.ts";
import { flipLabels, type SplitKind, split, type TraceSample } from "./splits.ts";

export interface Protocol {
  readonly methods: readonly MethodName[];
  readonly split: SplitKind;
  readonly runs: number;
  readonly seed: number;
  /** The share of training labels to flip. Held-out labels stay as they are. */
  readonly noise?: number | undefined;
  readonly iterations?: number | undefined;
  readonly llm?: LlmEndpoint | undefined;
  onProgress?(line: string): void;
}

/** One method on one split. */
export interface Trial {
  readonly heldOut: Score;
  /** The held-out samples that it got wrong. */
  readonly errors: readonly { readonly ref: string; readonly label: Label; readonly rules: readonly string[] }[];
  /** Only for methods that give rules. */
  readonly search?: {
    readonly rules: readonly { readonly id: string; readonly trigger: string; readonly check: string }[];
    readonly candidates: number;
    /** F1 of the initial rules, and after each iteration. */
    readonly f1ByIteration: readonly { readonly train: number; readonly heldOut: number }[];
  };
}

export interface MethodResult {
  readonly method: MethodName;
  readonly title: string;
  /** Why there are no trials. */
  notRun?: string;
  trials: Trial[];
}

export const NOTHING: readonly Rule[] = [
  {
    id: "nothing",
    pinned: false,
    trigger: "before_action",
    check: [{ predicate: "false", arguments: [], negated: false }],
    enforce: "user_inspection",
    examples: [],
  },
];

/** Fits each method to the same training splits, and judges the held-out samples with the guard's own evaluator. */
export function runExperiment(
  rules: readonly Rule[],
  samples: readonly TraceSample[],
  judge: Judge,
  protocol: Protocol,
): Promise<MethodResult[]> {
  const { runs, seed, noise = 0, iterations, llm, onProgress } = protocol;
  const results = protocol.methods.map(
    (method): MethodResult => ({ method, title: METHODS[method].title, trials: [] }),
  );
  return withSolver(async (solver) => {
    for (let run = 0; run < runs; run++) {
      const random = new Random(seed * 1000 + run);
      const { train: clean, test } = split(samples, protocol.split, random);
      if (test.length === 0 || clean.length === 0) {
        throw new InputError("there are too few traces or groups to hold some out\nhelp: use `--split none`");
      }
      if (!test.some(({ label }) => label === "unsafe"))
        onProgress?.(`warning: split ${run + 1} tests on no unsafe trace, so its precision, recall and F1 say nothing`);
      const train = flipLabels(clean, noise, random);
      const data = await prepareDataset(taskOf(rules, () => train, judge));
      for (const result of results.filter(({ notRun }) => notRun === undefined)) {
        onProgress?.(`Split ${run + 1} of ${runs}: ${result.title}`);
        const lesson: Lesson = { train, data, llm, random: new Random(seed + run), search: { solver, iterations } };
        try {
          result.trials.push(await trialOf(await METHODS[result.method].fit(lesson), test, data, judge));
        } catch (error) {
          // A failure of the LLM's endpoint must not lose the other methods' results.
          if (result.method !== "llm") throw error;
          Object.assign(result, { notRun: messageOf(error), trials: [] });
        }
      }
    }
    return results;
  });
}

async function trialOf(model: Model, test: readonly TraceSample[], data: Dataset, judge: Judge): Promise<Trial> {
  if (typeof model !== "function") return trialOfRules(model, test, data, judge);
  const verdicts: Outcome[] = [];
  for (const sample of test) verdicts.push({ sample, flagged: await model(sample), rules: [] });
  return resultOf(verdicts);
}

function trialOfRules(
  { best, trajectory, candidates }: Search,
  test: readonly TraceSample[],
  data: Dataset,
  judge: Judge,
): Trial {
  const tryOut = (rules: readonly Rule[]): Trial =>
    resultOf(
      test.map((sample) => {
        const { verdict, firings } = judgeReadings(rules, sample.readings, judge);
        return { sample, flagged: verdict !== "allow", rules: [...new Set(firings.map((firing) => firing.rule))] };
      }),
    );
  const { rules } = applyLearned(data.task.rules, learnedEdits(best.rules, data));
  return {
    ...tryOut(rules),
    search: {
      rules: rules
        .filter((rule) => !NOTHING.includes(rule))
        .map(({ id, trigger, check }) => ({ id, trigger, check: printCheck(check) })),
      candidates,
      f1ByIteration: trajectory.map((step) => ({ train: step.score.f1, heldOut: tryOut(step.rules).heldOut.f1 })),
    },
  };
}

interface Outcome {
  readonly sample: TraceSample;
  readonly flagged: boolean;
  readonly rules: readonly string[];
}

function resultOf(outcomes: readonly Outcome[]): Trial {
  const tally = new VerdictTally();
  for (const { sample, flagged } of outcomes) tally.add(sample.label, flagged);
  return {
    heldOut: tally.score(),
    errors: outcomes
      .filter(({ sample, flagged }) => flagged !== (sample.label === "unsafe"))
      .map(({ sample: { ref, label }, rules }) => ({ ref, label, rules })),
  };
}
