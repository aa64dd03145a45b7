import { accessSync, constants, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import type { Trace } from "../../../base/call.ts";
import { InputError } from "../../../base/errors.ts";
import { readTraceFile } from "../../../base/trace-file.ts";
import { visible } from "../../../base/visible.ts";
import { evolveTraces } from "../../../evolution/runs/evolve-traces.ts";
import { runEvolution, runWhileDue } from "../../../evolution/runs/run.ts";
import { DEFAULT_ITERATIONS } from "../../../evolution/search/evolve.ts";
import { printRules } from "../../../rules/print.ts";
import { fraction, wholeNumber } from "../../arguments.ts";
import { count, print, printJson, say } from "../../output.ts";
import { printProposal, printUnresolved, proposalJson } from "../../print/learning-output.ts";
import { printRevision, reportVersion, versionJson } from "../../print/version-report.ts";
import { readRuleFile } from "../../rule-files.ts";
import { loadSetup, withStore } from "../../setup.ts";

interface Options {
  rules?: string;
  traces?: string;
  out?: string;
  iterations: number;
  target: number;
  ifDue?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .option("--rules <file>", "start from these rules, and leave the store alone")
    .option("--traces <file>", "the labelled traces for --rules, or - for stdin")
    .option("--out <file>", "where the evolved rules of --rules go")
    .option("--iterations <n>", "the most iterations", wholeNumber("--iterations"), DEFAULT_ITERATIONS)
    .option("--target <f1>", "stop at this F1", fraction("--target"), 1)
    .option("--if-due", "run only if the schedule in the config says so")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      `
Over the store, habits become the active version, and what needs a person waits as a proposal.

Examples:
  autospec evolve
  autospec evolve --rules mine.ar --traces labelled.jsonl --out better.ar`,
    )
    .action(evolve);
}

function evolve(options: Options): Promise<void> {
  const { rules, traces, out, ifDue } = options;
  if (rules === undefined && traces === undefined && out === undefined) return overStore(options);
  if (!rules || !traces || !out || ifDue) {
    throw new InputError(
      "--rules, --traces and --out go together, and without --if-due\nhelp: leave out all three to evolve the active rules",
    );
  }
  return overFiles({ ...options, rules, traces, out });
}

async function overStore({ iterations, target, ifDue, json }: Options): Promise<void> {
  const { judge, config } = await loadSetup();
  const { outcome, detail, evolution } = await withStore((store) =>
    (ifDue ? runWhileDue : runEvolution)(store, judge, config.evolution, { iterations, target, onProgress: say }),
  );
  const { version, proposal, labels, unresolved = [] } = evolution ?? {};
  const hasFailed = outcome === "failed" || (outcome === "busy" && !ifDue);
  if (hasFailed) process.exitCode = 1;
  if (json) {
    return printJson({
      outcome,
      detail,
      version: version && versionJson(version, true),
      proposal: proposal && proposalJson(proposal),
      labels,
      unresolved,
    });
  }
  if (hasFailed) return say(`autospec: ${detail}`);
  if (!version && !proposal) print(visible(detail));
  if (version) reportVersion(version, json);
  if (proposal) printProposal(proposal);
  printUnresolved(unresolved);
  if (proposal) say(`Next: \`autospec replay --proposal ${proposal.id}\`, then \`accept\` or \`reject\` it.`);
}

async function overFiles(options: Options & Required<Pick<Options, "rules" | "traces" | "out">>): Promise<void> {
  const { out, iterations, target } = options;
  const { judge } = await loadSetup();
  const initial = readRuleFile(options.rules, judge);
  checkOutput(out, options.traces);
  const traces = await rereadable(options.traces);
  const { ruleSet, ...report } = await evolveTraces(initial, traces, judge, { iterations, target, onProgress: say });
  writeFileSync(out, printRules(ruleSet));
  if (options.json) return printJson({ out, ...report });
  print(`${count(report.edits.length, "edit")} from ${count(report.labels, "label")}, written to ${visible(out)}`);
  printRevision(report);
  printUnresolved(report.unresolved);
}

/** Checks `--out` before the run, so that a typo neither wastes the run nor overwrites the traces. */
function checkOutput(out: string, traces: string): void {
  if (resolve(out) === resolve(traces)) throw new InputError(`${out}: --out would overwrite the traces`);
  const existing = statSync(out, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new InputError(`${out}: this is a folder, not a file`);
  try {
    accessSync(existing ? out : dirname(out), constants.W_OK);
  } catch {
    throw new InputError(`${out}: this file cannot be written\nhelp: check that its folder exists and is yours`);
  }
}

/** A file is streamed twice. A pipe can be read only once, so its traces are kept. */
async function rereadable(file: string): Promise<Trace[] | (() => AsyncIterable<Trace>)> {
  async function* stream(): AsyncGenerator<Trace> {
    for await (const { trace } of readTraceFile(file)) yield trace;
  }
  if (file !== "-" && statSync(file, { throwIfNoEntry: false })?.isFile()) return stream;
  const traces: Trace[] = [];
  for await (const trace of stream()) traces.push(trace);
  return traces;
}
