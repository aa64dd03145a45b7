import type { Config } from "../../config/config.ts";
import { clientSession } from "../../guard/client-session.ts";
import type { Guard, Peer, Stopped, Waiting } from "../../guard/decision.ts";
import type { HookInput } from "../claude-code/hook.ts";
import { callOf } from "./target.ts";

export interface HookRun {
  readonly guard: Guard;
  readonly config: Config;
  /** The longest that a hold may last. */
  readonly seconds: number;
  readonly onHold: Waiting["onHold"];
  /** Lets these holds stay in the queue after this process has ended, for as long as they are unanswered. */
  keepQueued(holds: readonly number[]): Promise<void>;
}

/** Gives `undefined` when the guard has nothing against the call or its result. */
export async function decide(
  input: HookInput,
  { guard, config, seconds, onHold, keepQueued }: HookRun,
): Promise<Stopped | undefined> {
  const projectFolder = process.env.CLAUDE_PROJECT_DIR;
  const cwd = input.cwd ?? process.cwd();
  const call = await callOf(input, projectFolder || cwd, config.servers);
  if (!call) return undefined;
  const checkpoint = guard.connect({
    ...sessionOf(input),
    server: call.server,
    client: "claude-code",
    projectFolder,
    cwd,
  });
  const holds: number[] = [];
  const waiting: Waiting = {
    onHold(id) {
      holds.push(id);
      return onHold(id);
    },
    seconds: config.hold.seconds > seconds ? seconds : undefined,
  };
  const decision =
    input.event === "PreToolUse"
      ? await checkpoint.checkCall(call, { ...waiting, delegate: true })
      : await checkpoint.checkResult(call, input.response, waiting);
  // The model may have been told that its request awaits approval.
  if (decision.action === "refuse" && holds.length > 0) await keepQueued(holds);
  return decision.action === "run" ? undefined : decision;
}

/**
 * The client's process makes the session, not its `session_id`: that changes with `/clear`, and the client's `wrap`s
 * never learn it. On Windows, though, the client cannot be seen behind the new shell that starts each hook.
 */
function sessionOf({ sessionId }: HookInput): Pick<Peer, "sessionKey" | "sessionIsNamed"> {
  const session = clientSession();
  const isBlind = process.platform === "win32" && !session.sessionIsNamed && sessionId !== undefined;
  return isBlind ? { sessionKey: `claude-code:${sessionId}`, sessionIsNamed: false } : session;
}
