import type { Component } from "../search/candidates.ts";
import type { Dataset } from "../search/encoding/dataset.ts";
import { evolveRules, type Search, type SearchOptions } from "../search/evolve.ts";
import { chooseGreedily } from "./greedy-choice.ts";
import { type LlmEndpoint, llmClassifier } from "./llm-classifier.ts";
import type { Random } from "./random.ts";
import { randomSearch } from "./random-search.ts";
import type { TraceSample } from "./splits.ts";

/** What a method may learn from. It never sees the held-out samples. */
export interface Lesson {
  readonly train: readonly TraceSample[];
  readonly data: Dataset;
  readonly random: Random;
  readonly search: SearchOptions;
  readonly llm: LlmEndpoint | undefined;
}

/** Rules, or else a classifier that says whether it flags a sample. */
export type Model = Search | ((sample: TraceSample) => Promise<boolean>);

interface Method {
  readonly title: string;
  fit(lesson: Lesson): Promise<Model> | Model;
}

const evolving =
  (without?: Component): Method["fit"] =>
  ({ data, search }) =>
    evolveRules(data, { ...search, without });

/** The paper's method, its baselines and its ablations. B3 is also the ablation of ILP. */
export const METHODS = {
  evolved: { title: "Evolved rules", fit: evolving() },
  unrefined: {
    title: "B1 rules unrefined",
    fit: ({ data, search }) => evolveRules(data, { ...search, iterations: 0 }),
  },
  llm: {
    title: "B2 few-shot LLM",
    fit: ({ llm, train, random }) => {
      if (!llm) throw new Error("no `llm` endpoint is configured");
      return llmClassifier(llm, train, random);
    },
  },
  "no-ilp": { title: "B3 without ILP", fit: ({ data, search }) => evolveRules(data, search, chooseGreedily) },
  random: { title: "B4 random search", fit: ({ data, random }) => randomSearch(data, random) },
  "flag-all": { title: "Flag everything", fit: () => async () => true },
  "no-branches": { title: "Without failure-driven branches", fit: evolving("failure-driven") },
  "no-chains": { title: "Without multi-step edits", fit: evolving("multi-step") },
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
