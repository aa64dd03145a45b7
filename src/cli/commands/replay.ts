import type { Command } from "commander";
import { InputError } from "../../base/errors.ts";
import { loadRuleFile } from "../../guard/load-rules.ts";
import { activeVersion, rulesOf } from "../../guard/versions.ts";
import { proposalNumbered } from "../../learning/proposals.ts";
import { type ReplayChange, replayCalls } from "../../learning/replay.ts";
import { parseRules } from "../../rules/parse.ts";
import { wholeNumber } from "../arguments.ts";
import { count, isoTime, print, printJson } from "../output.ts";
import { loadSetup, withStore } from "../setup.ts";
import { printTable } from "../table.ts";

const SHOWN_CHARS = 60;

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
  const { replayed, changes } = await withStore(async (store) => {
    const { rules: after } =
      file === undefined
        ? parseRules((await proposalNumbered(store, proposal as number)).text).ruleSet
        : loadRuleFile(file, judge);
    return replayCalls(store, judge, { before: rulesOf(await activeVersion(store)).rules, after, limit });
  });
  if (json) return printJson({ replayed, changes: changes.map(changeJson) });
  print(`${changes.length} of ${count(replayed, "call")} would be decided differently.`);
  if (changes.length > 0) printTable([["ID", "Now", "Then", "Label", "Rules", "Call"], ...changes.map(rowOf)]);
}

function changeJson({ call: { id, at, server, tool, arguments: args, label }, ...verdicts }: ReplayChange): object {
  return { id, at: isoTime(at), server, tool, arguments: args, label, ...verdicts };
}

function rowOf({ call, before, after, rules }: ReplayChange): (string | number)[] {
  const args = JSON.stringify(call.arguments);
  const shown = args.length > SHOWN_CHARS ? `${args.slice(0, SHOWN_CHARS)}…` : args;
  const ids = rules.map((rule) => `@${rule}`).join(" ");
  return [call.id, before, after, call.label ?? "", ids, `${call.server}/${call.tool} ${shown}`];
}
