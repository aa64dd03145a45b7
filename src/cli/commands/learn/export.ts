import type { Command } from "commander";
import { printJsonLine } from "../../output.ts";
import { withStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .option("--json", "accepted for consistency: the output is always JSON Lines")
    .addHelpText(
      "after",
      `
Writes a trace file to stdout, which \`import\`, \`check\`, \`eval\` and \`evolve --traces\` read. Secrets are masked.

Example:
  autospec export > labels.jsonl`,
    )
    .action(() =>
      withStore(async (store) => {
        for await (const { ref, label, trace } of store.labels.all())
          await printJsonLine({ ...trace, id: trace.id ?? ref, label });
      }),
    );
}
