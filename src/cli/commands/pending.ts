import type { Command } from "commander";
import { gistOf } from "../../review/summary.ts";
import { callJson } from "../call-json.ts";
import { isoTime, printJson, ruleNames, say } from "../output.ts";
import { withStore } from "../setup.ts";
import { printTable } from "../table.ts";

export function define(command: Command): void {
  command
    .option("--json", "print an array, with the whole arguments")
    .addHelpText("after", "\nAnswer with `autospec approve ID` or `autospec deny ID`, or in `autospec ui`.")
    .action(pending);
}

async function pending({ json }: { json?: boolean }): Promise<void> {
  const calls = await withStore((store) => store.holds.pending());
  if (json) {
    printJson(
      calls.map((call) => ({
        ...callJson(call),
        waitUntil: isoTime(call.waitUntil),
        expiresAt: isoTime(call.expiresAt),
      })),
    );
  } else if (calls.length === 0) {
    say("No call is held.");
  } else {
    const rows = calls.map(({ id, server, tool, rules, trigger, arguments: args }) => {
      return [id, server, trigger === "after_action" ? `${tool} (its result)` : tool, ruleNames(rules), gistOf(args)];
    });
    printTable([["ID", "SERVER", "TOOL", "RULES", "ARGUMENTS"], ...rows]);
    say("`autospec log ID` shows one in full.");
  }
}
