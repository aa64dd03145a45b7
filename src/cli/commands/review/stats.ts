import type { Command } from "commander";
import type { PeriodCounts, Stats } from "../../../review/review.ts";
import { stats } from "../../../review/stats.ts";
import { pastTime } from "../../arguments.ts";
import { count, isoTime, localTime, print, printJson } from "../../output.ts";
import { printTable } from "../../print/table.ts";
import { loadSetup, withStore } from "../../setup.ts";

const BAR_WIDTH = 24;
const HEADINGS = ["CALLS", "ASKED", "REFUSED", "SAVED"];

export function define(command: Command): void {
  command
    .option("--since <when>", "such as 12h, 30d, today, 2025-03-01 or all (default: 7d)", pastTime("--since"))
    .option("--json", "print one object")
    .addHelpText(
      "after",
      `
ASKED counts the calls with the verdict ask, REFUSED those that a rule or a person kept from running,
and SAVED the prompts that a habit spared. Days are in UTC. Only calls that are still in the log count.

Example:
  autospec stats --since 30d`,
    )
    .action(async ({ since = pastTime("--since")("7d"), json }: { since?: number; json?: boolean }) => {
      const { judge } = await loadSetup();
      const found = await withStore((store) => stats(store, judge, since));
      if (json) printJson({ ...found, since: isoTime(since) });
      else printStats(found);
    });
}

function printStats({ since, days, rules, clients, mostAsked, ...total }: Stats): void {
  const period = since > 0 ? `since ${localTime(since)}` : "in the log";
  const saved = count(total.saved, "prompt");
  print(
    `${count(total.calls, "call")} ${period}: ${total.asked} asked, ${total.refused} refused, ${saved} saved by habits.`,
  );
  if (clients.length === 0) return;
  const most = Math.max(1, ...days.map((day) => day.asked));
  const bar = ({ asked }: PeriodCounts): string => "█".repeat(Math.ceil((asked / most) * BAR_WIDTH));
  const cells = ({ calls, asked, refused, saved }: PeriodCounts): number[] => [calls, asked, refused, saved];
  const tables = [
    [["DAY", ...HEADINGS, "PROMPTS"], ...days.map((day) => [day.day, ...cells(day), bar(day)])],
    [["RULE", ...HEADINGS], ...rules.map((rule) => [`@${rule.rule}`, ...cells(rule)])],
    [["CLIENT", ...HEADINGS], ...clients.map((client) => [client.client, ...cells(client)])],
    [["ASKED", "LAST CALL", "ABOUT"], ...mostAsked.map(({ asked, lastCall, what }) => [asked, lastCall, what])],
  ];
  for (const table of tables.filter((rows) => rows.length > 1)) {
    print("");
    printTable(table);
  }
}
