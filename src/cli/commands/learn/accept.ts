import type { Command } from "commander";
import { acceptProposal } from "../../../evolution/runs/proposals.ts";
import { wholeNumber } from "../../arguments.ts";
import { reportVersion } from "../../print/version-report.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<id>", "the proposal's number, from `autospec proposals`", wholeNumber("the proposal's number"))
    .option("--json", "print the new version as JSON")
    .addHelpText("after", "\nExample:\n  autospec accept 4")
    .action(async (id: number, { json }: { json?: boolean }) => {
      const { judge } = await loadSetup();
      const version = await withStore((store) => acceptProposal(store, judge, id, currentUser()));
      reportVersion(version, json);
    });
}
