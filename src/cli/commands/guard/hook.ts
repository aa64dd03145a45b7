import { type Command, Option } from "commander";
import { DIALECTS } from "../../../clients/hook/dialects.ts";
import { wholeNumber } from "../../arguments.ts";
import { type HookOptions, runHook } from "../../hook/run.ts";

export function define(command: Command): void {
  command
    .option(
      "--client <name>",
      `who calls it, if the input does not tell: ${DIALECTS.map(({ client }) => client.name).join(", ")}`,
    )
    .option(
      "--timeout <seconds>",
      "the hook's time-out in the client's settings, if not the client's default; the answer comes before that",
      wholeNumber("--timeout"),
    )
    .option("--auto-allow", "spare the client's prompt where a call only follows habits or reads inside the project")
    .addOption(new Option("--follow-up <order>").hideHelp())
    .addHelpText(
      "after",
      `
A client runs this before and after each call; \`autospec init\` sets that up.
It leaves an allowed call to the client's own permissions, and denies when it fails.

Example:
  echo '{"hook_event_name": "PreToolUse", "tool_name": "Bash", "tool_input": {"command": "ls"}}' | autospec hook`,
    )
    .action((options: HookOptions & { followUp?: string }) =>
      options.followUp === undefined ? runHook(options) : runFollowUp(options.followUp),
    );
}

async function runFollowUp(order: string): Promise<void> {
  const [{ startGuarding }, { followUp }, { currentUser }] = await Promise.all([
    import("../../guarding.ts"),
    import("../../hook/follow-up.ts"),
    import("../../setup.ts"),
  ]);
  const { setup, store, close } = await startGuarding();
  await followUp({ home: setup.home, store, user: currentUser }, setup.config, order).finally(close);
}
