import type { Command } from "commander";
import { type AnswerOptions, answerCalls, defineAnswer } from "../answer.ts";
import { withStore } from "../setup.ts";

export function define(command: Command): void {
  defineAnswer(command, "just this once")
    .addHelpText(
      "after",
      `
Each call runs once. If the agent has stopped waiting, the approval serves its next try with the same arguments.

Example:
  autospec approve 42 43`,
    )
    .action((ids: number[], options: AnswerOptions) => withStore((store) => answerCalls(store, ids, true, options)));
}
