import type { Command } from "commander";
import { HOOK_TIMEOUT_SECONDS } from "../../clients/claude-code/hook.ts";
import { wholeNumber } from "../arguments.ts";
import { runHook } from "../run-hook.ts";

export function define(command: Command): void {
  command
    .option(
      "--timeout <seconds>",
      "the hook's `timeout` in Claude Code's settings; the answer comes before that",
      wholeNumber("--timeout"),
      HOOK_TIMEOUT_SECONDS,
    )
    .addHelpText(
      "after",
      `
Claude Code runs this before and after each call; \`autospec init --client claude-code\` sets that up.
It prints nothing for an allowed call, and denies when it fails.

Example:
  echo '{"hook_event_name": "PreToolUse", "tool_name": "Bash", "tool_input": {"command": "ls"}}' | autospec hook`,
    )
    .action(runHook);
}
