import type { Call } from "../../base/call.ts";
import type { Config } from "../../config/config.ts";
import type { Guard, Peer, Question, Stopped, Waiting } from "../../guard/decision.ts";
import { clientSession, lateResultClient, threadSession } from "../../guard/session/client-session.ts";
import type { Folders } from "../client.ts";
import { systemFolders } from "../locate.ts";
import type { HookContext } from "./answers.ts";
import type { HookEvent, HookReply } from "./dialect.ts";
import { awaitLateResults, permitLateResults } from "./late-results.ts";
import { openQuestion } from "./questions.ts";
import { grantedFolders, hasOwnHook } from "./settings.ts";

export interface HookRun extends HookContext {
  readonly guard: Guard;
  readonly config: Config;
  /** The longest that a hold may last. */
  readonly seconds: number;
  /** Spare routine calls the client's prompt. */
  readonly autoAllow: boolean;
  /** The command line does not name this client, so the client may have found the hook in Claude Code's settings. */
  readonly mayBeBorrowed: boolean;
  readonly onHold: Waiting["onHold"];
  /** The call with this id now stands at the client's prompt. */
  onQuestion(id: number): void;
}

interface HookCall {
  readonly event: HookEvent;
  readonly call: Call;
  readonly peer: Peer;
}

const PASS: HookReply = { action: "pass" };
const APPROVED: HookReply = { action: "allow", message: "A person approved this call in AutoSpec Guard" };
const ROUTINE: HookReply = {
  action: "allow",
  message: "AutoSpec Guard: one of your habits, or a plain read in the project",
};

/** The one decision behind every client's hook. */
export async function decide(event: HookEvent, run: HookRun): Promise<HookReply> {
  const { dialect, moment } = event;
  if (dialect.conversationTools.test(event.tool)) return PASS;
  const cwd = event.cwd ?? process.cwd();
  const folders: Folders = { ...systemFolders(), project: event.roots[0] ?? cwd };
  const call = await dialect.callOf(event, { folders, servers: run.config.servers });
  if (moment === "call") {
    // The store opens first, while an earlier result may still be being read. If that fails, the guard says so below.
    if (call) await run.store().catch(() => {});
    // A call that is left to a proxy waits too, since the proxy shares the session.
    await awaitLateResults(run.home);
  }
  if (!call) return PASS;
  const peer: Peer = {
    ...sessionOf(event),
    server: call.server,
    client: dialect.client.name,
    projectFolder: event.roots[0],
    grantedFolders: [...event.roots.slice(1), ...(await grantedFolders(dialect.client, folders, event.arguments))],
    cwd,
    // The client has a late result already, so a rule that has come since can only be logged.
    shadow: lateResultClient() !== undefined,
  };
  const hookCall = { event, call, peer };
  if (moment === "prompt") return atPrompt(hookCall, run);
  if (run.mayBeBorrowed && dialect.loadsClaudeHooks && (await hasOwnHook(dialect.client, ownName(event), folders)))
    return asSecondHook(hookCall, run);
  return moment === "call" ? beforeCall(hookCall, run) : afterCall(hookCall, run);
}

async function beforeCall({ event, call, peer }: HookCall, run: HookRun): Promise<HookReply> {
  const { dialect } = event;
  const decision = await run.guard.connect(peer).checkCall(
    call,
    waitingOf(run, () => dialect.audience(event)),
  );
  if (decision.action === "delegate") {
    await noteQuestion(decision.id, event, run);
    return { action: "ask", message: `${decision.message}. Yes labels this call safe, and the guard learns from it.` };
  }
  if (decision.action !== "run") return refusal(decision);
  // Only a store on this machine signals a change of the rules through a file.
  if (dialect.client.hooks.resultEvents && process.platform !== "win32")
    permitLateResults(run.home, !decision.mayHoldResult() && !process.env.AUTOSPEC_STORE);
  const reply = decision.isApproved ? APPROVED : run.autoAllow && decision.isRoutine() ? ROUTINE : PASS;
  if (reply !== PASS && dialect.allowsAtPrompt) (await import("./clearances.ts")).addClearance(run.home, event);
  return reply;
}

async function afterCall({ event, call, peer }: HookCall, run: HookRun): Promise<HookReply> {
  // No client has a prompt for a result.
  const audience = () => (event.dialect.audience(event) === "nobody" ? "nobody" : "queue");
  const decision = await run.guard.connect(peer).checkResult(call, event.result ?? null, waitingOf(run, audience));
  return decision.action === "run" ? PASS : refusal(decision);
}

/** The client asks by itself about a call that the guard let go, and the log should say how that ends. */
async function atPrompt({ event, call, peer }: HookCall, run: HookRun): Promise<HookReply> {
  if (event.dialect.allowsAtPrompt)
    return (await import("./clearances.ts")).hasClearance(run.home, event) ? APPROVED : PASS;
  const store = await run.store();
  const idleMs = peer.sessionIsNamed ? undefined : Math.round(run.config.session.idleMinutes * 60_000);
  const session = await store.sessions.join(peer.sessionKey, peer.client, idleMs);
  const id = await (await import("./answers.ts")).findPassedCall(store, session, call);
  if (id !== undefined) await noteQuestion(id, event, run);
  return PASS;
}

/**
 * The client runs the guard twice: from its own settings, and from Claude Code's. The first run does the asking and the
 * recording, so this one only refuses.
 */
async function asSecondHook({ event, call, peer }: HookCall, run: HookRun): Promise<HookReply> {
  if (event.moment !== "call") return PASS;
  const decision = await run.guard.connect(peer).checkCall(call, { onHold: run.onHold, onlyRefuse: true });
  return decision.action === "refuse" ? refusal(decision) : PASS;
}

/** An event's name as the client's own files spell it. */
function ownName({ name }: HookEvent): string {
  return name.replace(/^P/, "p");
}

async function noteQuestion(id: number, event: HookEvent, run: HookRun): Promise<void> {
  openQuestion(run.home, await run.store(), id, event);
  if (event.transcript !== undefined) run.onQuestion(id);
}

function waitingOf({ onHold, seconds }: HookRun, audience: Waiting["audience"]): Waiting {
  return { onHold, maxSeconds: seconds, outlivesProcess: true, audience };
}

function refusal(stopped: Stopped | Question): HookReply {
  const message = "message" in stopped ? stopped.message : "AutoSpec Guard was stopped while it held this call.";
  return { action: "refuse", message };
}

/**
 * Usually the client's process makes the session, not its session id: that changes with `/clear`, and the client's
 * `wrap`s never learn it. On Windows, though, the client cannot be seen behind the new shell that starts each hook.
 */
function sessionOf({ dialect, sessionId }: HookEvent): Pick<Peer, "sessionKey" | "sessionIsNamed"> {
  const goesById = dialect.sessionPerThread || process.platform === "win32";
  return goesById && sessionId !== undefined ? threadSession(sessionId) : clientSession();
}
