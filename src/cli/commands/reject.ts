import type { Command } from "commander";
import { rejectProposal } from "../../learning/proposals.ts";
import { wholeNumber } from "../arguments.ts";
import { print, printJson } from "../output.ts";
import { currentUser, withStore } from "../setup.ts";

export function define(command: Command): void {
  command
    .argument("<id>", "the proposal's number, from `autospec proposals`", wholeNumber("the proposal's number"))
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  autospec reject 4")
    .action(async (id: number, { json }: { json?: boolean }) => {
      await withStore((store) => rejectProposal(store, id, currentUser()));
      if (json) printJson({ proposal: id, state: "rejected" });
      else print(`Proposal ${id} is rejected. Its edits come back only on new labels.`);
    });
}
