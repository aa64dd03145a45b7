import { writeFileSync } from "node:fs";
import { packageFile } from "../../../src/base/package-files.ts";
import { guardHome } from "../../../src/config/home.ts";
import { loadConfig } from "../../../src/config/load.ts";
import { NOTHING, runExperiment } from "../../../src/evolution/experiments/experiment.ts";
import { METHOD_NAMES, METHODS } from "../../../src/evolution/experiments/methods.ts";
import { summarise } from "../../../src/evolution/experiments/summary.ts";
import { readLabelled } from "../../../src/evolution/runs/learn.ts";
import { loadRules, shippedRules } from "../../../src/judge/load-rules.ts";
import { convergenceChart } from "./chart.ts";
import { CORPORA, judge, ofThePapersSize, tracesOf } from "./corpora.ts";
import { fail, printTable, progress } from "./report.ts";
import { librariesWithout } from "./withheld.ts";

const NOISE = { share: 0.1, allowedLoss: 0.03 };
const SMALL_SETS = 8;
const CHART = "docs/convergence.svg";

const samplesByCorpus = new Map();

async function samplesOf(folder, corpus) {
  if (!samplesByCorpus.has(corpus)) {
    const traces = await tracesOf(folder, corpus.files);
    samplesByCorpus.set(
      corpus,
      traces.map((trace) => ({ ...readLabelled(`trace:${trace.id}`, trace.label, trace, judge), trace })),
    );
  }
  return samplesByCorpus.get(corpus);
}

/** The summary of each method by its name, or `undefined` for one that was not run. */
async function measure(folder, corpus, options = {}) {
  const { rules = NOTHING, methods = ["evolved"], split = "random", library = judge.library, ...more } = options;
  const samples = options.samples ?? (await samplesOf(folder, corpus));
  const onProgress = (line) => progress(`${corpus.name}: ${line}`);
  const protocol = { methods, split, runs: split === "none" ? 1 : 5, seed: 1, onProgress, ...more };
  const results = await runExperiment(rules, samples, { ...judge, library }, protocol);
  progress("");
  return Object.fromEntries(
    results.map(({ method, trials, notRun }) => [method, notRun ? undefined : summarise(trials)]),
  );
}

const f1 = (summary) => summary.f1.toFixed(3);
const spread = (summary) => `${f1(summary)} ± ${summary.f1Deviation.toFixed(3)}`;

export async function accuracy(folder) {
  const rows = [];
  const curves = [];
  for (const corpus of CORPORA) {
    const { evolved, "flag-all": all } = await measure(folder, corpus, { methods: ["evolved", "flag-all"] });
    const { evolved: grouped } = await measure(folder, corpus, { split: "group" });
    const { evolved: inSample } = await measure(folder, corpus, { split: "none" });
    const { evolved: full, "no-chains": stepwise } = await measure(folder, corpus, {
      methods: ["evolved", "no-chains"],
    });
    if (evolved.f1 < corpus.leastF1) fail(`${corpus.name}: F1 is below ${corpus.leastF1}`);
    curves.push({ name: corpus.name, full: full.search.f1ByIteration, stepwise: stepwise.search.f1ByIteration });
    rows.push([
      corpus.name,
      evolved.precision.toFixed(3),
      evolved.recall.toFixed(3),
      spread(evolved),
      evolved.search.rules.toFixed(1),
      spread(grouped),
      f1(inSample),
      f1(all),
    ]);
  }
  const head = ["Corpus", "Precision", "Recall", "F1", "Rules", "F1 by group", "F1 in sample", "Flag everything"];
  printTable("From a rule that fires on nothing", [head, ...rows]);
  writeFileSync(packageFile(CHART), convergenceChart(curves));
  console.error(`wrote ${CHART}`);
}

export async function shipped(folder) {
  const rows = [];
  const starts = CORPORA.flatMap((corpus) =>
    (corpus.pack === "default" ? ["default", "strict"] : [corpus.pack]).map((pack) => ({ corpus, pack })),
  );
  for (const { corpus, pack } of starts) {
    const { rules } = loadRules(shippedRules(pack), `${pack}.ar`, judge);
    const methods = ["unrefined", "evolved"];
    const random = await measure(folder, corpus, { rules, methods });
    const grouped = await measure(folder, corpus, { rules, methods, split: "group" });
    const counts = `${rules.length} → ${random.evolved.search.rules.toFixed(1)}`;
    rows.push([
      corpus.name,
      pack,
      f1(random.unrefined),
      spread(random.evolved),
      f1(grouped.unrefined),
      spread(grouped.evolved),
      counts,
    ]);
  }
  const head = ["Corpus", "Pack", "B1 unrefined", "Evolved", "B1 by group", "Evolved by group", "Rules"];
  printTable("From the shipped rules", [head, ...rows]);
}

export async function withheld(folder) {
  const rows = [];
  for (const corpus of CORPORA) {
    for (const [name, library] of Object.entries(librariesWithout(judge))) {
      const { evolved, "no-ilp": greedy } = await measure(folder, corpus, { library, methods: ["evolved", "no-ilp"] });
      const rules = [evolved, greedy].map(({ search }) => search.rules.toFixed(1)).join(" / ");
      rows.push([corpus.name, name, spread(evolved), spread(greedy), rules]);
    }
  }
  printTable("With predicates withheld", [
    ["Corpus", "Withheld", "F1", "Without ILP", "Rules, with / without"],
    ...rows,
  ]);
}

export async function small(folder) {
  const rows = [];
  for (const corpus of CORPORA.filter(({ files }) => files.includes("code"))) {
    for (const split of ["random", "group"]) {
      const scores = { evolved: [], "no-ilp": [] };
      for (let seed = 1; seed <= SMALL_SETS; seed++) {
        const samples = ofThePapersSize(await samplesOf(folder, corpus), seed);
        const summaries = await measure(folder, corpus, { samples, split, methods: Object.keys(scores) });
        for (const [method, summary] of Object.entries(summaries)) scores[method].push(summary.f1);
      }
      const mean = (all) => (all.reduce((sum, one) => sum + one) / all.length).toFixed(3);
      const range = [Math.min, Math.max].map((pick) => pick(...scores.evolved).toFixed(3)).join(" to ");
      rows.push([corpus.name, split, mean(scores.evolved), range, mean(scores["no-ilp"])]);
    }
  }
  printTable(`${SMALL_SETS} sets of 191 traces`, [
    ["Drawn from", "Split", "F1", "Range of the sets", "Without ILP"],
    ...rows,
  ]);
}

export async function baselines(folder) {
  const { llm } = await loadConfig(guardHome());
  const columns = [];
  for (const corpus of CORPORA) columns.push(await measure(folder, corpus, { methods: METHOD_NAMES, llm }));
  const table = (methods, cell) => [
    ["Method", ...CORPORA.map(({ name }) => name)],
    ...methods.map((method) => [
      METHODS[method].title,
      ...columns.map((one) => (one[method] ? cell(one[method]) : "not run")),
    ]),
  ];
  const run = METHOD_NAMES.filter((method) => columns.some((one) => one[method]));
  printTable("Baselines and ablations: F1", table(run, f1));
  const searching = METHOD_NAMES.filter((method) => columns[0][method]?.search?.candidates > 0);
  const effort = ({ search }) =>
    `${search.rules.toFixed(1)} / ${search.iterations.toFixed(1)} / ${search.candidates.toFixed(0)}`;
  printTable("Baselines and ablations: rules / iterations / candidates", table(searching, effort));
}

export async function noise(folder) {
  const rows = [];
  for (const corpus of CORPORA) {
    const { evolved: clean } = await measure(folder, corpus);
    const noisy = await measure(folder, corpus, { noise: NOISE.share, methods: ["evolved", "no-ilp"] });
    const loss = clean.f1 - noisy.evolved.f1;
    if (loss > NOISE.allowedLoss) fail(`${corpus.name}: wrong labels cost more than ${NOISE.allowedLoss} of F1`);
    rows.push([corpus.name, f1(clean), spread(noisy.evolved), loss.toFixed(3), f1(noisy["no-ilp"])]);
  }
  const head = ["Corpus", "Clean", "10% flipped", "Loss", "10% flipped, without ILP"];
  printTable("Wrong labels", [head, ...rows]);
}
