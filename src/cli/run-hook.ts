import { fstatSync, readSync, writeSync } from "node:fs";
import { codeOf, messageOf } from "../base/errors.ts";
import { decodeText } from "../base/text-file.ts";
import { HOOK_TIMEOUT_SECONDS, type HookInput, hookOutput, readHookInput } from "../clients/claude-code/hook.ts";
import type { Stopped } from "../guard/decision.ts";
import { failed } from "../guard/messages.ts";
import { say } from "./output.ts";

/** Shares of the time-out. A hold ends first, so that it has left the queue before the process gives up. */
const HOLD_SHARE = 0.7;
const DEADLINE_SHARE = 0.9;
const PARENT_POLL_MS = 500;

interface Options {
  /** How many seconds Claude Code waits. */
  readonly timeout?: number;
  onInput?(input: HookInput): void;
}

/** Answers the one event on stdin, and ends the process. */
export async function runHook({ timeout = HOOK_TIMEOUT_SECONDS, onInput }: Options): Promise<void> {
  // Claude Code lets the call through on any exit code but 2, so every end without an answer becomes a 2.
  let answered = false;
  process.on("exit", () => {
    process.exitCode = answered ? 0 : 2;
  });
  let input: HookInput | undefined;
  const answer = (stopped: Stopped | undefined): never => {
    if (input && stopped) writeAll(`${JSON.stringify(hookOutput(input, stopped))}\n`);
    answered = true;
    process.exit();
  };
  const giveUp = (error: unknown): never => {
    const message = failed(input?.event === "PostToolUse" ? "result" : "call", messageOf(error));
    say(message);
    return input ? answer({ action: "refuse", message }) : process.exit();
  };
  process.prependListener("uncaughtException", giveUp);
  const remaining = (share: number): number => Math.max(0, Math.min(timeout, 86_400) * share - process.uptime());
  setTimeout(giveUp, remaining(DEADLINE_SHARE) * 1000, "it could not decide before the hook's time-out");

  try {
    input = readHookInput(decodeText(await readAll(), "stdin"));
    if (!input) return answer(undefined);
    onInput?.(input);
    answer(await judge(input, remaining(HOLD_SHARE)));
  } catch (error) {
    giveUp(error);
  }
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
  const { startGuarding } = await import("./guarding.ts");
  const { decide } = await import("../clients/hook/decide.ts");
  const { guard, setup, store, close } = await startGuarding();
  const keepQueued = async (holds: readonly number[]): Promise<void> =>
    (await store()).holds.renew(holds, Number.MAX_SAFE_INTEGER);
  try {
    return await decide(input, { guard, config: setup.config, seconds, onHold, keepQueued });
  } finally {
    await close();
  }
}

// The descriptors are used directly, because setting up `process.stdin` and `stdout` is a tenth of a run.

async function readAll(): Promise<Buffer> {
  if (fstatSync(0).isCharacterDevice()) throw new Error("the hook takes its input from Claude Code, on stdin");
  const chunks: Buffer[] = [];
  try {
    for (let length = 1; length > 0; ) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      length = readSync(0, chunk);
      chunks.push(chunk.subarray(0, length));
    }
  } catch (error) {
    if (codeOf(error) === "EAGAIN") for await (const chunk of process.stdin) chunks.push(chunk);
    else if (codeOf(error) !== "EOF") throw error;
  }
  return Buffer.concat(chunks);
}

function writeAll(text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
    }
  }
}
