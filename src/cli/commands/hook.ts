import type { Command } from "commander";
import { InputError, messageOf } from "../../base/errors.ts";
import { decodeText } from "../../base/text-file.ts";
import { HOOK_TIMEOUT_SECONDS, type HookInput, hookOutput, readHookInput } from "../../clients/hook/protocol.ts";
import type { Stopped } from "../../guard/decision.ts";
import { failed } from "../../guard/messages.ts";
import { wholeNumber } from "../arguments.ts";
import { say } from "../output.ts";

/** Shares of the time-out. A hold ends first, so that it has left the queue before the process gives up. */
const HOLD_SHARE = 0.7;
const DEADLINE_SHARE = 0.9;
const PARENT_POLL_MS = 500;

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
    .action(hook);
}

async function hook({ timeout }: { timeout: number }): Promise<void> {
  // Claude Code lets the call through on any exit code but 2, so every end without an answer becomes a 2.
  let answered = false;
  process.on("exit", () => {
    process.exitCode = answered ? 0 : 2;
  });
  let input: HookInput | undefined;
  const answer = (stopped: Stopped | undefined): void => {
    const output = input && stopped ? `${JSON.stringify(hookOutput(input, stopped))}\n` : undefined;
    const end = (error?: Error | null): never => {
      answered = !error;
      process.exit();
    };
    if (output) process.stdout.write(output, end);
    else end();
  };
  const giveUp = (cause: string): void => {
    const message = failed(input?.event === "PostToolUse" ? "result" : "call", cause);
    if (!input) throw new InputError(message);
    say(`autospec: ${cause}`);
    answer({ action: "refuse", message });
  };
  const remaining = (share: number): number => Math.max(0, Math.min(timeout, 86_400) * share - process.uptime());
  setTimeout(giveUp, remaining(DEADLINE_SHARE) * 1000, "it could not decide before the hook's time-out");

  input = readHookInput(await readStdin());
  if (!input) return answer(undefined);
  try {
    answer(await judge(input, remaining(HOLD_SHARE)));
  } catch (error) {
    giveUp(messageOf(error));
  }
}

async function readStdin(): Promise<string> {
  if (process.stdin.isTTY) throw new InputError("Claude Code runs this command\nhelp: see `autospec hook --help`");
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk);
  return decodeText(Buffer.concat(chunks), "stdin");
}

/** The guard is imported only here, so that a failure to load it is a denial too. */
async function judge(input: HookInput, seconds: number): Promise<Stopped | undefined> {
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => stop.abort());
  const parent = process.ppid;
  const onHold = (): AbortSignal => {
    // A signal may reach only the shell that started us, and then nobody waits for the answer.
    setInterval(() => process.ppid === parent || stop.abort(), PARENT_POLL_MS);
    return stop.signal;
  };
  const [{ startGuarding }, { decide }] = await Promise.all([
    import("../guarding.ts"),
    import("../../clients/hook/decide.ts"),
  ]);
  const { guard, setup, close } = await startGuarding();
  try {
    return await decide(input, { guard, config: setup.config, seconds, onHold });
  } finally {
    await close();
  }
}
