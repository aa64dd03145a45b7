import type { Command } from "commander";
import { type AnswerOptions, answerCalls, defineAnswer } from "../../answer.ts";
import { withStore } from "../../setup.ts";

interface Options extends AnswerOptions {
  readonly always?: boolean;
  readonly session?: boolean;
}

export function define(command: Command): void {
  defineAnswer(command, "just this once")
    .option("--always", "also grant the narrowest habit that reaches the call's siblings, and print it")
    .option("--session", "like --always, but only for the call's session, and without a label")
    .addHelpText(
      "after",
      `
Each call runs once. If the agent has stopped waiting, the approval serves its next try with the same arguments.
Other held calls that a granted habit covers run too. In \`autospec ui\` you see the habit first, and can narrow or widen it.

Examples:
  autospec approve 42 43
  autospec approve 42 --always`,
    )
    .action(approve);
}

async function approve(ids: number[], options: Options): Promise<void> {
  if (!options.always && !options.session) return withStore((store) => answerCalls(store, ids, true, options));
  const { approveAlways } = await import("../../approve-always.ts");
  return withStore((store) => approveAlways(store, ids, options));
}
