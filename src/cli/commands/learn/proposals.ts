import type { Command } from "commander";
import { openProposals } from "../../../evolution/runs/proposals.ts";
import { printJson, say } from "../../output.ts";
import { printProposal, proposalJson } from "../../print/learning-output.ts";
import { withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .option("--all", "also list those that were accepted, rejected or superseded")
    .option("--json", "print a JSON array, with each proposal's rule file")
    .addHelpText(
      "after",
      `
Example:
  autospec proposals
  autospec replay --proposal 4
  autospec accept 4`,
    )
    .action(async ({ all, json }: { all?: boolean; json?: boolean }) => {
      const proposals = await withStore((store) => (all ? store.proposals.list() : openProposals(store)));
      if (json) return printJson(proposals.map(proposalJson));
      if (proposals.length === 0) say("No proposal is waiting.");
      for (const proposal of proposals) printProposal(proposal);
    });
}
