import type { Command } from "commander";
import { defineAnswer } from "../answer.ts";

export function define(command: Command): void {
  defineAnswer(command, true).addHelpText(
    "after",
    `
The call runs once. If the agent has stopped waiting, the approval serves its next try with the same arguments.

Example:
  autospec approve 42`,
  );
}
