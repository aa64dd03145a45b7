import type { Command } from "commander";
import { visible } from "../../../base/visible.ts";
import { forgetHabit, type ListedHabit, listHabits } from "../../../evolution/runs/granting/habit-list.ts";
import { count, print, printJson, say } from "../../output.ts";
import { reportVersion } from "../../print/version-report.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

const SHOWN_LABELS = 8;

export function define(command: Command): void {
  command
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      `
A habit lets some calls pass that a rule would hold, or asks about some that would pass.
Its uses are counted over the calls that are still in the log.

Examples:
  autospec habits
  autospec habits forget 3k9x2a`,
    )
    .allowExcessArguments(false)
    .action(list);
  command
    .command("forget")
    .description("Remove a habit, as a new version. It comes back only on new labels")
    .argument("<id>", "from `autospec habits`")
    .option("--json", "print the new version as JSON")
    .action(async (id: string, _options: object, own: Command) => {
      const { judge } = await loadSetup();
      const version = await withStore((store) => forgetHabit(store, judge, id, currentUser()));
      reportVersion(version, own.optsWithGlobals().json);
    });
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const habits = await withStore(listHabits);
  if (json) return printJson(habits);
  if (habits.length === 0) {
    return say(
      "There are no habits yet. Three approvals of like calls make one, and so does `autospec approve ID --always`.",
    );
  }
  for (const habit of habits) print(`${habit.id}  ${visible(habit.text)}\n        ${visible(factsOf(habit))}`);
}

function factsOf({ rule, origin, labels, uses }: ListedHabit): string {
  const more = labels.length > SHOWN_LABELS ? ` and ${labels.length - SHOWN_LABELS} more` : "";
  const from = labels.length > 0 ? ` from ${labels.slice(0, SHOWN_LABELS).join(", ")}${more}` : "";
  return `@${rule}, ${origin}${from}, used ${count(uses, "time")}`;
}
