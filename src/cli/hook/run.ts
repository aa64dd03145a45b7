import { fstatSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf } from "../../base/errors.ts";
import { decodeText } from "../../base/text-file.ts";
import type { HookEvent, HookReply } from "../../clients/hook/dialect.ts";
import { dialectNamed, readEvent } from "../../clients/hook/dialects.ts";
import { guardHome } from "../../config/home.ts";
import { failed } from "../../guard/messages.ts";
import { lateResultClient } from "../../guard/session/client-session.ts";
import { say } from "../output.ts";

/** Shares of the time-out. A hold ends first, so that its end is recorded before the process gives up. */
const HOLD_SHARE = 0.7;
const DEADLINE_SHARE = 0.9;
/** The time-out that is assumed until the input has told which client is calling. */
const SHORTEST_TIMEOUT_SECONDS = 30;
const PARENT_POLL_MS = 500;

export interface HookOptions {
  readonly client?: string;
  /** How many seconds the client waits. */
  readonly timeout?: number;
  readonly autoAllow?: boolean;
  onEvent?(event: HookEvent): void;
}

/** Answers the one event on stdin, and ends the process. */
export async function runHook(options: HookOptions): Promise<void> {
  // Clients let the call through on any exit code but 2, and some also on a 2 that gives no reason.
  let answered = false;
  let hasSaidWhy = false;
  process.on("exit", () => {
    if (!answered && !hasSaidWhy) writeSync(2, `${failed("call", "it ended without an answer")}\n`);
    process.exitCode = answered ? 0 : 2;
  });
  let event: HookEvent | undefined;
  const answer = (reply: HookReply): never => {
    // Nobody reads the answer about a late result. The exit code makes the client's next call report it.
    if (reply.action === "refuse" && lateResultClient() !== undefined) {
      if (!hasSaidWhy) say(reply.message);
      hasSaidWhy = true;
      process.exit();
    }
    const output = event?.dialect.output(event, reply);
    if (output) writeAll(`${asciiJson(output)}\n`);
    answered = true;
    process.exit();
  };
  const giveUp = (error: unknown): never => {
    const message = failed(event?.moment === "result" ? "result" : "call", messageOf(error));
    say(message);
    hasSaidWhy = true;
    return event ? answer({ action: "refuse", message }) : process.exit();
  };
  process.prependListener("uncaughtException", giveUp);
  const remaining = (share: number): number => {
    const timeout = options.timeout ?? event?.dialect.client.hooks.timeout.defaultSeconds ?? SHORTEST_TIMEOUT_SECONDS;
    return Math.max(0, Math.min(timeout, 86_400) * share - process.uptime());
  };
  const setDeadline = (): NodeJS.Timeout =>
    setTimeout(giveUp, remaining(DEADLINE_SHARE) * 1000, "it could not decide before the hook's time-out");

  try {
    const early = setDeadline();
    const named = options.client === undefined ? undefined : dialectNamed(options.client);
    event = readEvent(decodeText(await readAll(), "stdin"), named);
    if (!event) return answer({ action: "pass" });
    clearTimeout(early);
    setDeadline();
    options.onEvent?.(event);
    answer(await judge(event, options, remaining(HOLD_SHARE)));
  } catch (error) {
    giveUp(error);
  }
}

/** The guard is imported only here, so that a failure to load it is a denial too. */
async function judge(
  event: HookEvent,
  { client, autoAllow = false }: HookOptions,
  seconds: number,
): Promise<HookReply> {
  const parent = process.ppid;
  let wasHeld = false;
  const onHold = (): AbortSignal => {
    wasHeld = true;
    const stop = new AbortController();
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => stop.abort());
    // A signal may reach only the shell that started us, and then nobody waits for the answer.
    setInterval(() => process.ppid === parent || stop.abort(), PARENT_POLL_MS);
    return stop.signal;
  };
  const { startGuarding } = await import("../guarding.ts");
  const { currentUser } = await import("../setup.ts");
  const { followUpIfDue, startFollowUp } = await import("./follow-up.ts");
  const { decide } = await import("../../clients/hook/decide.ts");
  const { openQuestions } = await import("../../clients/hook/questions.ts");
  const { guard, setup, store, close } = await startGuarding({ rulesCache: join(guardHome(), "rules.cache.json") });
  const { home, config } = setup;
  const context = { home, store, user: currentUser };
  try {
    // Answers are recorded first: after a No, no habit may cover the declined call, and this call may repeat it.
    const hasQuestions = openQuestions(home).length > 0;
    const settled = hasQuestions
      ? await (await import("../../clients/hook/answers.ts")).settleQuestions(context, event)
      : 0;
    const mayBeBorrowed = client !== event.dialect.client.name;
    const onQuestion = (id: number): void => startFollowUp(home, id);
    const reply = await decide(event, {
      ...context,
      guard,
      config,
      seconds,
      autoAllow,
      mayBeBorrowed,
      onHold,
      onQuestion,
    });
    // The decision is recorded by now, and stands whatever becomes of the chores.
    await followUpIfDue(context, config, wasHeld || settled > 0 || reply.action === "ask").catch(() => {});
    return reply;
  } finally {
    await close();
  }
}

/** Windows PowerShell recodes what passes through it, and only ASCII comes out whole. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

// The descriptors are used directly, because setting up `process.stdin` and `stdout` is a tenth of a run.

async function readAll(): Promise<Buffer> {
  if (fstatSync(0).isCharacterDevice()) throw new Error("the hook takes its input from a client, on stdin");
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
