import type { Command } from "commander";
import { type AnswerOptions, answerCalls, defineAnswer } from "../../answer.ts";
import { withStore } from "../../setup.ts";

export function define(command: Command): void {
  defineAnswer(command, "not now")
    .option("--note <text>", "a note that the agent receives")
    .option("--halt", "also halt the call's session and refuse its other held calls, until `autospec resume`")
    .addHelpText("after", "\nExample:\n  autospec deny 42 --note 'Write to ./out instead'")
    .action((ids: number[], options: AnswerOptions) => withStore((store) => answerCalls(store, ids, false, options)));
}
