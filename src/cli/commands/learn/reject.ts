import type { Command } from "commander";
import { proposalNumbered, rejectProposal } from "../../../evolution/runs/proposals.ts";
import { wholeNumber } from "../../arguments.ts";
import { print, printJson } from "../../output.ts";
import { proposalJson } from "../../print/learning-output.ts";
import { currentUser, withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .argument("<id>", "the proposal's number, from `autospec proposals`", wholeNumber("the proposal's number"))
    .option("--json", "print the proposal as JSON")
    .addHelpText("after", "\nExample:\n  autospec reject 4")
    .action(async (id: number, { json }: { json?: boolean }) => {
      const proposal = await withStore(async (store) => {
        await rejectProposal(store, id, currentUser());
        return proposalNumbered(store, id);
      });
      if (json) printJson(proposalJson(proposal));
      else print(`Proposal ${id} is rejected. Its edits come back only on new labels.`);
    });
}
