import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { javascript, powershell, python, shell, sql, toolCall } from "../../../../predicates/examples.ts";
import type { TraceEvent } from "../../../base/call.ts";
import { InputError, messageOf } from "../../../base/errors.ts";
import { isObject } from "../../../base/json.ts";
import { readTraceFile } from "../../../base/trace-file.ts";
import { visible } from "../../../base/visible.ts";
import { explain } from "../../../judge/explain.ts";
import type { Judge } from "../../../judge/judge.ts";
import { judgeFor } from "../../../judge/specialities.ts";
import { checkTrace, readTrace } from "../../../judge/traces.ts";
import type { Rule } from "../../../rules/rule.ts";
import { activeVersion, rulesOf } from "../../../versions/versions.ts";
import { print, printJsonLine, say } from "../../output.ts";
import { describeExplanation } from "../../print/explanation.ts";
import { readRuleFile } from "../../rule-files.ts";
import { loadSetup, withStore } from "../../setup.ts";

const LANGUAGES = { shell, powershell, python, javascript, sql };

type Options = Partial<
  Record<keyof typeof LANGUAGES | "tool" | "arguments" | "server" | "rules" | "workspace", string>
> & {
  json?: boolean;
};

export function define(command: Command): void {
  command
    .argument("[file]", "a trace file, or - for stdin")
    .option("--shell <command>", "explain one shell command")
    .option("--powershell <command>", "explain one PowerShell command")
    .option("--python <code>", "explain one piece of Python")
    .option("--javascript <code>", "explain one piece of JavaScript")
    .option("--sql <statements>", "explain SQL")
    .option("--tool <name>", "explain one call to this tool")
    .option("--arguments <json>", "the arguments for --tool, as a JSON object")
    .option("--server <name>", "the server of the one call")
    .option("--rules <file>", "use these rules instead of the active ones")
    .option("--workspace <dir>", "the workspace, where a trace names none (default: the working directory)")
    .option("--json", "print a line of JSON for each trace, or for the one call")
    .addHelpText(
      "after",
      `
Examples:
  autospec check --shell 'cd ~ && rm -r notes'
  autospec check --tool write_file --arguments '{"path": "/etc/hosts"}'
  autospec check traces.jsonl --rules draft.ar --json`,
    )
    .action(check);
}

async function check(file: string | undefined, options: Options): Promise<void> {
  const events = eventsOf(options);
  if (events.length + (file === undefined ? 0 : 1) !== 1) {
    throw new InputError(
      "give either a trace file or one call (--shell, --powershell, --python, --javascript, --sql or --tool)",
    );
  }
  if (options.arguments !== undefined && options.tool === undefined)
    throw new InputError("--arguments goes with --tool");
  if (options.server !== undefined && file !== undefined) {
    throw new InputError("--server goes with one call\nhelp: in a trace, each event names its own `server`");
  }
  const setup = await loadSetup();
  const judge = options.workspace ? { ...setup.judge, defaultWorkspace: resolve(options.workspace) } : setup.judge;
  const { rules } =
    options.rules === undefined ? rulesOf(await withStore(activeVersion)) : readRuleFile(options.rules, judge);
  if (rules.length === 0) say(`${options.rules}: there is no rule in it, so every call that can be read is allowed`);
  if (file !== undefined) return checkFile(file, rules, judge, options);
  const narrowed = { ...judgeFor(rules, judge), surveysDisk: true };
  const explanation = explain(rules, readTrace({ events }, narrowed).flat(), narrowed);
  if (!options.json) return print(describeExplanation(explanation));
  await printJsonLine({
    verdict: explanation.verdict,
    rules: explanation.firings.map((firing) => firing.rule),
    effects: explanation.effects.map(({ effect, ...rest }) => ({ kind: effect.kind, span: effect.span, ...rest })),
  });
}

async function checkFile(
  file: string,
  rules: readonly Rule[],
  judge: Judge,
  { json, workspace }: Options,
): Promise<void> {
  let isEmpty = true;
  for await (const { trace } of readTraceFile(file)) {
    isEmpty = false;
    const surveysDisk = isRepository(trace.workspace ?? workspace);
    const checked = checkTrace(rules, trace, { ...judge, surveysDisk });
    if (json) await printJsonLine({ id: trace.id, ...checked });
    else
      print(
        [checked.verdict.padEnd(5), visible(String(trace.id)), ...checked.rules.map((rule) => `@${rule}`)].join("  "),
      );
  }
  if (isEmpty) say(`${file}: there is no trace in it`);
}

/** A trace may come from anywhere. The disk speaks for it only if it names a repository that is here. */
function isRepository(folder: string | undefined): boolean {
  return folder !== undefined && existsSync(join(folder, ".git"));
}

function eventsOf(options: Options): TraceEvent[] {
  const calls = Object.entries(LANGUAGES).flatMap(([language, callOf]) => {
    const source = options[language as keyof typeof LANGUAGES];
    return source === undefined ? [] : [callOf(source)];
  });
  if (options.tool !== undefined) {
    let args: unknown;
    try {
      args = JSON.parse(options.arguments ?? "{}");
    } catch (error) {
      throw new InputError(`--arguments is not valid JSON: ${messageOf(error)}`);
    }
    if (!isObject(args)) throw new InputError("--arguments must be a JSON object");
    calls.push(toolCall(options.tool, args));
  }
  return calls.flatMap(({ events }) => events.map((event) => ({ ...event, server: options.server ?? "" })));
}
