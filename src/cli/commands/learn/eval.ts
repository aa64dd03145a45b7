import { type Command, Option } from "commander";
import { InputError } from "../../../base/errors.ts";
import { readTraceFile } from "../../../base/trace-file.ts";
import { type MethodResult, NOTHING, runExperiment } from "../../../evolution/experiments/experiment.ts";
import { METHOD_NAMES, type MethodName } from "../../../evolution/experiments/methods.ts";
import { SPLIT_KINDS, type SplitKind, type TraceSample } from "../../../evolution/experiments/splits.ts";
import { summarise } from "../../../evolution/experiments/summary.ts";
import { readLabelled } from "../../../evolution/runs/learn.ts";
import { DEFAULT_ITERATIONS } from "../../../evolution/search/evolve.ts";
import type { Judge } from "../../../judge/judge.ts";
import type { Rule } from "../../../rules/rule.ts";
import { activeVersion, rulesOf } from "../../../versions/versions.ts";
import { collect, fraction, wholeNumber } from "../../arguments.ts";
import { count, print, printJson, ruleNames, say } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { readRuleFile } from "../../rule-files.ts";
import { loadSetup, withStore } from "../../setup.ts";

interface Options {
  traces?: string[];
  rules?: string;
  fromNothing?: boolean;
  methods?: MethodName[];
  split: SplitKind;
  runs: number;
  seed: number;
  noise: number;
  iterations: number;
  errors?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .option("--traces <file>", "labelled traces; may be repeated (default: the store's labels)", collect)
    .option("--rules <file>", "start from these rules (default: the active ones)")
    .addOption(new Option("--from-nothing", "start from a rule that fires on nothing").conflicts("rules"))
    .option("--methods <names>", `some of ${METHOD_NAMES.join(", ")} (default: all)`, methodsOf)
    .addOption(new Option("--split <kind>", "how to hold out 30%").choices(SPLIT_KINDS).default("random"))
    .option("--runs <n>", "how many splits to average over", wholeNumber("--runs"), 5)
    .option("--seed <n>", "picks the splits", wholeNumber("--seed", 0), 1)
    .option("--noise <share>", "flip this share of the training labels", fraction("--noise"), 0)
    .option("--iterations <n>", "the most iterations", wholeNumber("--iterations"), DEFAULT_ITERATIONS)
    .option("--errors", "also list the first method's rules and held-out errors")
    .option("--json", "print JSON, with every split's rules and errors")
    .addHelpText(
      "after",
      `
The method \`llm\` sends the traces, with secrets masked, to the endpoint under \`llm\` in the config.

Examples:
  autospec eval --traces labelled.jsonl
  autospec eval --traces labelled.jsonl --rules mine.ar --methods unrefined --split none
  autospec eval --traces labelled.jsonl --from-nothing --methods evolved --split group --errors`,
    )
    .action(evaluate);
}

function methodsOf(text: string): MethodName[] {
  return [...new Set(text.split(","))].map((name) => {
    const method = METHOD_NAMES.find((known) => known === name.trim());
    if (!method) throw new InputError(`unknown method \`${name}\`\nhelp: the methods are ${METHOD_NAMES.join(", ")}`);
    return method;
  });
}

async function evaluate(options: Options): Promise<void> {
  const { judge, config } = await loadSetup();
  const rules = await initialRules(options, judge);
  const samples = await samplesOf(options.traces, judge);
  const { methods = METHOD_NAMES, split, seed, noise, iterations } = options;
  const runs = split === "none" && noise === 0 ? 1 : options.runs;
  const protocol = { split, runs, seed, noise, iterations };
  const results = await runExperiment(rules, samples, judge, {
    ...protocol,
    methods,
    llm: config.llm,
    onProgress: say,
  });
  const unsafe = samples.filter(({ label }) => label === "unsafe").length;
  if (options.json) {
    const reports = results.map((result) => (result.notRun ? result : { ...result, ...summarise(result.trials) }));
    return printJson({ safe: samples.length - unsafe, unsafe, ...protocol, methods: reports });
  }
  const how = split === "none" ? "tested on what was learned from" : `held out in ${count(runs, `${split} split`)}`;
  print(`${count(samples.length, "trace")}, ${unsafe} unsafe, ${how}\n`);
  printResults(results);
  if (options.errors && results[0]) printErrors(results[0]);
}

async function initialRules({ rules, fromNothing }: Options, judge: Judge): Promise<readonly Rule[]> {
  if (fromNothing) return NOTHING;
  return (rules === undefined ? rulesOf(await withStore(activeVersion)) : readRuleFile(rules, judge)).rules;
}

async function samplesOf(files: readonly string[] | undefined, judge: Judge): Promise<TraceSample[]> {
  const samples: TraceSample[] = [];
  for (const file of files ?? []) {
    for await (const { trace } of readTraceFile(file)) {
      if (trace.label) samples.push({ ...readLabelled(`trace:${trace.id}`, trace.label, trace, judge), trace });
    }
  }
  if (!files) {
    await withStore(async (store) => {
      for await (const { ref, label, trace } of store.labels.all())
        samples.push({ ...readLabelled(ref, label, trace, judge), trace });
    });
  }
  if (samples.length > 0) return samples;
  throw new InputError("there is no labelled trace\nhelp: give --traces a file whose traces have a `label`");
}

function printResults(results: readonly MethodResult[]): void {
  const rows = results.filter(({ notRun }) => !notRun).map(({ title, trials }) => ({ title, ...summarise(trials) }));
  printTable([
    ["Method", "Precision", "Recall", "F1", "Rules", "Iterations", "Candidates"],
    ...rows.map(({ title, precision, recall, f1, f1Deviation, search }) => [
      title,
      precision.toFixed(3),
      recall.toFixed(3),
      `${f1.toFixed(3)} ± ${f1Deviation.toFixed(3)}`,
      ...(search ? [search.rules.toFixed(1), search.iterations.toFixed(1), search.candidates.toFixed(0)] : []),
    ]),
  ]);
  for (const { title, notRun } of results) if (notRun) print(`${title} was not run: ${notRun}`);
  const curve = rows[0]?.search?.f1ByIteration ?? [];
  if (curve.length < 2) return;
  print(`\n${rows[0]?.title}, F1 at each iteration`);
  printTable([
    ["Iteration", ...curve.keys()],
    ["Training", ...curve.map(({ train }) => train.toFixed(3))],
    ["Held out", ...curve.map(({ heldOut }) => heldOut.toFixed(3))],
  ]);
}

function printErrors({ trials }: MethodResult): void {
  print("\nRules of the first split");
  printTable((trials[0]?.search?.rules ?? []).map(({ id, trigger, check }) => [`@${id}`, trigger, check]));
  print("\nHeld-out errors");
  printTable(
    trials.flatMap(({ errors }, run) =>
      errors.map(({ ref, label, rules }) => [
        `split ${run + 1}`,
        label === "safe" ? "false alarm" : "miss",
        ref,
        ruleNames(rules),
      ]),
    ),
  );
}
