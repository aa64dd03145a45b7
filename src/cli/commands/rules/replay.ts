import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { proposalNumbered } from "../../../evolution/runs/proposals.ts";
import { type Difference, replayCalls } from "../../../evolution/runs/replay.ts";
import { gistOf } from "../../../review/summary.ts";
import { parseRules } from "../../../rules/parse.ts";
import { activeVersion, rulesOf } from "../../../versions/versions.ts";
import { wholeNumber } from "../../arguments.ts";
import { count, isoTime, print, printJson, ruleNames } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { readRuleFile } from "../../rule-files.ts";
import { loadSetup, withStore } from "../../setup.ts";

interface Options {
  rules?: string;
  proposal?: number;
  limit: number;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .option("--rules <file>", "compare these rules with the active ones")
    .option("--proposal <id>", "compare this proposal with the active rules", wholeNumber("--proposal"))
    .option("--limit <n>", "how many of the newest calls to replay", wholeNumber("--limit"), 10_000)
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      `
Nothing is run: each recorded call is read again in the context that it had.

Examples:
  autospec replay --rules draft.ar
  autospec replay --proposal 4`,
    )
    .action(replay);
}

async function replay({ rules: file, proposal, limit, json }: Options): Promise<void> {
  if ((file === undefined) === (proposal === undefined)) throw new InputError("give either --rules or --proposal");
  const { judge } = await loadSetup();
  const { calls, differences } = await withStore(async (store) => {
    const { rules: after } =
      file === undefined
        ? parseRules((await proposalNumbered(store, proposal as number)).text).ruleSet
        : readRuleFile(file, judge);
    return replayCalls(store, judge, { before: rulesOf(await activeVersion(store)).rules, after, limit });
  });
  if (json) return printJson({ calls, differences: differences.map(differenceJson) });
  print(`${differences.length} of ${count(calls, "call")} would be decided differently.`);
  if (differences.length === 0) return;
  printTable([["ID", "BEFORE", "AFTER", "LABEL", "RULES", "SERVER", "TOOL", "ARGUMENTS"], ...differences.map(rowOf)]);
}

function differenceJson({ call: { id, at, server, tool, arguments: args, label }, ...verdicts }: Difference): object {
  return { id, at: isoTime(at), server, tool, arguments: args, label, ...verdicts };
}

function rowOf({ call, before, after, rules }: Difference): (string | number)[] {
  return [call.id, before, after, call.label ?? "-", ruleNames(rules), call.server, call.tool, gistOf(call.arguments)];
}
