import type { Command } from "commander";
import { summariseLosses } from "../../../effects/loss/stake.ts";
import { ruleFollower } from "../../../guard/holding/follow-rules.ts";
import { gistOf } from "../../../review/summary.ts";
import type { PendingCall } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { isoTime, printJson, ruleNames, say } from "../../output.ts";
import { callJson } from "../../print/call-json.ts";
import { printTable } from "../../print/table.ts";
import { loadSetup, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .option("--json", "print an array, with the whole arguments")
    .addHelpText(
      "after",
      `
LEFT is how long the agent still waits. After that it says "retry", with the time for which an approval
can still be given for the agent's next try.

Answer with \`autospec approve ID… [--always]\` or \`autospec deny ID…\`, or in \`autospec ui\`.`,
    )
    .action(pending);
}

async function pending({ json }: { json?: boolean }): Promise<void> {
  const calls = await withStore(stillHeld);
  if (json) {
    printJson(
      calls.map((call) => ({
        ...callJson(call),
        loss: lossOf(call),
        waitUntil: isoTime(call.waitUntil),
        expiresAt: isoTime(call.expiresAt),
      })),
    );
  } else if (calls.length === 0) {
    say("No call is held.");
  } else {
    printTable([["ID", "LEFT", "CLIENT", "SERVER", "TOOL", "RULES", "ARGUMENTS"], ...calls.map(rowOf)]);
    say("`autospec log ID` shows one in full.");
  }
}

async function stillHeld(store: Store): Promise<PendingCall[]> {
  const [calls, active] = await Promise.all([store.holds.pending(), store.versions.active()]);
  const outdated = calls.filter((call) => call.version < (active?.version ?? 0)).map((call) => call.id);
  if (outdated.length === 0) return calls;
  await ruleFollower(store, (await loadSetup()).judge)(outdated);
  return store.holds.pending();
}

function rowOf(call: PendingCall): (string | number)[] {
  const { id, client, server, tool, rules, trigger, waitUntil, expiresAt } = call;
  const left = waitUntil > Date.now() ? timeUntil(waitUntil) : `retry ${timeUntil(expiresAt)}`;
  const what = trigger === "after_action" ? `${tool} (its result)` : tool;
  const loss = lossOf(call);
  const why = loss ? `${ruleNames(rules)} (${loss})` : ruleNames(rules);
  return [id, left, client, server, what, why, gistOf(call.arguments)];
}

function lossOf({ context }: PendingCall): string | undefined {
  return summariseLosses(Object.values(context.losses ?? {}));
}

function timeUntil(time: number): string {
  const seconds = Math.max(0, Math.floor((time - Date.now()) / 1000));
  return seconds < 120 ? `${seconds} s` : `${Math.floor(seconds / 60)} min`;
}
