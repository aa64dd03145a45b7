import type { Command } from "commander";
import { rollBack } from "../../../versions/versions.ts";
import { wholeNumber } from "../../arguments.ts";
import { reportVersion } from "../../print/version-report.ts";
import { currentUser, someJudge, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<version>", "the version to go back to, from `autospec history`", wholeNumber("the version"))
    .option("--json", "print the new version as JSON")
    .addHelpText(
      "after",
      "\nNo version is lost, and the habits that this undoes do not come back without new labels.\n\nExample:\n  autospec rollback 3",
    )
    .action(async (version: number, { json }: { json?: boolean }) => {
      const judge = await someJudge();
      reportVersion(await withStore((store) => rollBack(store, judge, version, currentUser())), json);
    });
}
