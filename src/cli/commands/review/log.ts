import { type Command, Option } from "commander";
import { InputError } from "../../../base/errors.ts";
import { visible, visibleJson } from "../../../base/visible.ts";
import { explain } from "../../../judge/explain.ts";
import { judgeFor } from "../../../judge/specialities.ts";
import { readRecorded } from "../../../judge/traces.ts";
import { gistOf } from "../../../review/summary.ts";
import type { CallQuery, CallRecord } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { rulesOf, versionNumbered } from "../../../versions/versions.ts";
import { pastTime, wholeNumber } from "../../arguments.ts";
import { localTime, print, printJsonLine, say } from "../../output.ts";
import { callJson } from "../../print/call-json.ts";
import { describeExplanation } from "../../print/explanation.ts";
import { printTable } from "../../print/table.ts";
import { loadSetup, withStore } from "../../setup.ts";

type Options = Pick<CallQuery, "since" | "session" | "server" | "verdict" | "rule"> & {
  limit?: number;
  search?: string;
  json?: boolean;
};

const PLAIN_LIMIT = 50;
const PAGE = 200;

export function define(command: Command): void {
  command
    .argument("[id]", "show this call in full, with the reason for its verdict", wholeNumber("the id"))
    .option("--limit <n>", `only the newest n (default: ${PLAIN_LIMIT}, or all with --json)`, wholeNumber("--limit", 0))
    .option("--since <when>", "only those since then, such as 12h, 7d, today or 2025-03-01", pastTime("--since"))
    .option("--session <id>", "only this session's")
    .option("--server <name>", "only this server's")
    .addOption(new Option("--verdict <verdict>", "only those with this verdict").choices(["allow", "ask", "deny"]))
    .option("--rule <id>", "only those that this rule fired on")
    .option("--search <text>", "only those with this text in the server, tool or arguments")
    .option("--json", "print a line of JSON for each call")
    .addHelpText(
      "after",
      "\nCalls are listed oldest first, with their secrets masked.\n\nExample:\n  autospec log --verdict ask --limit 10",
    )
    .action((id: number | undefined, options: Options) =>
      withStore((store) => (id ? showOne(store, id, options) : list(store, options))),
    );
}

async function list(store: Store, { json, limit, search, rule, ...filters }: Options): Promise<void> {
  const query = { ...filters, text: search, rule: rule?.replace(/^@/, "") };
  if (json && limit === undefined) {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const page: CallRecord[] = await store.calls.list({ ...query, after, limit: PAGE });
      for (const call of page) await printJsonLine(callJson(call));
      after = page.at(-1)?.id;
    }
    return;
  }
  const calls = (await store.calls.list({ ...query, limit: limit ?? PLAIN_LIMIT })).reverse();
  const isFiltered = limit === 0 || Object.values(query).some((filter) => filter !== undefined);
  if (json) for (const call of calls) await printJsonLine(callJson(call));
  else if (calls.length === 0) say(isFiltered ? "No recorded call matches." : "No call is recorded.");
  else printTable([["ID", "TIME", "VERDICT", "OUTCOME", "LABEL", "SERVER", "TOOL", "ARGUMENTS"], ...calls.map(rowOf)]);
}

function rowOf(call: CallRecord): (string | number)[] {
  return [
    call.id,
    localTime(call.at),
    call.verdict,
    call.outcome,
    call.label ?? "-",
    call.server,
    call.tool,
    gistOf(call.arguments),
  ];
}

async function showOne(store: Store, id: number, { json }: Options): Promise<void> {
  const call = await store.calls.get(id);
  if (!call) throw new InputError(`there is no call ${id}\nhelp: \`autospec log\` lists the calls`);
  if (json) return printJsonLine(callJson(call));
  const { judge } = await loadSetup();
  const { rules } = rulesOf(await versionNumbered(store, call.version));
  const isResult = call.trigger === "after_action";
  const readings = readRecorded(call, judgeFor(rules, judge));
  print(visible(`Call ${id}: ${call.server} ${call.tool}, from ${call.client} at ${localTime(call.at)}`));
  print(
    visible(
      `Session ${call.session}, rule version ${call.version}, outcome ${call.outcome}, label ${call.label ?? "none"}`,
    ),
  );
  print(`Arguments ${visibleJson(call.arguments, 2)}`);
  if (isResult) print(`Result ${visibleJson(call.result)}`);
  print(describeExplanation(explain(rules, readings, judge)));
}
