import type { Command } from "commander";
import { defineAnswer } from "../answer.ts";

export function define(command: Command): void {
  defineAnswer(command, false)
    .option("--note <text>", "a note that the agent receives")
    .option("--halt", "also halt the call's session, until `autospec resume`")
    .addHelpText("after", "\nExample:\n  autospec deny 42 --note 'Write to ./out instead'");
}
