import type { ToolDefinition, Verdict } from "../base/call.ts";
import type { Json, JsonObject } from "../base/json.ts";
import type { Soon } from "../base/soon.ts";

/** Who calls whom: one client's connection to one server. */
export interface Peer {
  readonly server: string;
  readonly client: string;
  /** The id of the client's token under `serve`, such as `build-bot:3fa9c2d1`. It is no secret. */
  readonly caller?: string;
  /** Aborts when that token is revoked. */
  readonly revoked?: AbortSignal;
  /** Connections with the same key share a session. */
  readonly sessionKey: string;
  /** The key is the session's very name, and the session never ends. */
  readonly sessionIsNamed: boolean;
  /** From `--workspace`. It outranks the client's roots. */
  readonly workspace?: readonly string[];
  /** The client's project folder, used when it names no roots. */
  readonly projectFolder?: string;
  /** Other folders that the user lets the client work in. */
  readonly grantedFolders?: readonly string[];
  /** Where relative paths start, if that is known to differ from the workspace. */
  readonly cwd?: string;
  /** The server runs on another machine, so this disk does not show what a call would destroy. */
  readonly isElsewhere?: boolean;
  /** Where several clients share a session: an approval serves only calls from the same scope. */
  readonly approvalScope?: string;
  /** Shadow mode, whatever the config says. */
  readonly shadow?: boolean;
  /** Present if the client started this process, as with `wrap`. */
  readonly manners?: ClientManners;
}

/** How known clients behave, by the name that they give over MCP. */
export interface ClientManners {
  /** It runs with no person at it. */
  isHeadless(client: string): boolean;
  /** The session of one conversation, if the client runs many over one connection. */
  threadSession(client: string, thread: string): Pick<Peer, "sessionKey" | "sessionIsNamed"> | undefined;
}

export interface CallRequest {
  readonly tool: string;
  readonly arguments: JsonObject;
  /** Present when a call comes again with the input that its server asked for. */
  readonly continuation?: string;
  /** The client's id of the conversation that makes the call. */
  readonly thread?: string;
}

/**
 * Who answers a question while no UI is open: the person at the client's own `prompt`, someone who may yet come to the
 * `queue`, or `nobody`, as in a headless run.
 */
export type Audience = "prompt" | "queue" | "nobody";

export type Choice = "approve" | "deny" | "always";

/** The guard's question about a held call, for a client that shows forms. */
export interface Form {
  /** The id of the request in the queue. */
  readonly id: number;
  readonly text: string;
  /** The key of the habit that "always" would grant. Without one, that choice is not offered. */
  readonly always?: string;
  /** What that habit would allow. */
  readonly alwaysText?: string;
}

/**
 * What the client can be asked about a call, and what it has answered. Up to MCP 2025-11-25 it is asked while the call
 * waits. From 2026-07-28 on, the call ends with a `question`, and the client repeats it with the answer.
 */
export interface Asking {
  /** Resolves with the person's choice, if they made one. `ended` aborts when the call stops waiting. */
  showForm?(form: Form, ended: AbortSignal): Promise<Choice | undefined>;
  /** The call may end with a form. */
  readonly repeatsWithForm?: boolean;
  /** The call may end with a question for the client's roots, which are not known. */
  readonly repeatsWithRoots?: boolean;
  /** The roots that came with this call. */
  readonly roots?: readonly string[];
  /** The form that this call is the repeat of. It comes from the client, so it proves nothing. */
  readonly answered?: Pick<Form, "id" | "always"> & { readonly choice: Choice | undefined };
}

/** How the caller wants a call to wait, for the store or for a person. */
export interface Waiting {
  /** Called when the call is held, with the time at which its wait ends. Aborting the returned signal cancels it. */
  onHold(id: number, until: number): AbortSignal | undefined;
  readonly asking?: Asking;
  /** The longest that the caller can wait, whatever the configured time. */
  readonly maxSeconds?: number;
  /** `queue` if absent. It is called only when there is a question. */
  audience?(): Audience;
  /** An unanswered request stays in the queue after this process has ended. */
  readonly outlivesProcess?: boolean;
  /** Another process decides on this call too. Unless it must be refused outright, it ends as `cancel`, unrecorded. */
  readonly onlyRefuse?: boolean;
  /** The peer's `revoked`. It takes the request out of the queue, also once the call has stopped waiting. */
  readonly revoked?: AbortSignal;
  /** No other call came with this one, so it need not wait to share a commit. */
  readonly isAlone?: boolean;
}

/** A call that may run. Its decision is committed. */
export interface Admitted {
  readonly action: "run";
  readonly id: number;
  /** A person approved this very call. */
  readonly isApproved: boolean;
  /** Whether all that it does is covered by habits or is a plain read inside the project. */
  isRoutine(): boolean;
  /** Whether any rule looks at results. */
  mayHoldResult(): boolean;
  /** Records the result and lets the session learn from it. `run` passes it on; `refuse` withholds it. */
  checkResult(result: Json, waiting: Waiting): Soon<ResultDecision>;
  /** The server wants input first: a repeat with this continuation is not asked about again. */
  expectContinuation(continuation: string): Promise<void>;
  /** It was cancelled at the last moment, and has not run after all. */
  withdraw(): void;
}

/** `message` is for the model (`refuse`) or for the person at the client's prompt (`delegate`). */
export type Stopped =
  | { readonly action: "refuse"; readonly message: string }
  | { readonly action: "delegate"; readonly message: string; readonly id: number }
  | { readonly action: "cancel" };

/** The call has not run. The client must repeat it with the answer. Only a call with `Asking` that allows it ends so. */
export interface Question {
  readonly action: "question";
  readonly question: "roots" | Form;
}

export type Decision = Admitted | Stopped | Question;
export type ResultDecision = { readonly action: "run" } | Stopped;

/** The guard as one connection sees it. No method rejects: a failure is a refusal that names its cause. */
export interface Checkpoint {
  checkCall(request: CallRequest, waiting: Waiting): Soon<Decision>;
  /** For a result whose call another process admitted. */
  checkResult(request: CallRequest, result: Json, waiting: Waiting): Promise<ResultDecision>;
  seeTools(tools: readonly ToolDefinition[]): void;
  setRoots(folders: readonly string[]): void;
  setClient(name: string): void;
}

/** For metrics and logs. It never sees arguments. */
export interface GuardObserver {
  decided?(event: { server: string; tool: string; verdict: Verdict; rules: readonly string[]; seconds: number }): void;
  waited?(event: { server: string; end: "approved" | "denied" | "deferred" | "cancelled"; seconds: number }): void;
  failed(cause: string): void;
}

/** One for each process. */
export interface Guard {
  connect(peer: Peer): Checkpoint;
  /** Cancels this process's held calls. The store stays open. */
  close(): Promise<void>;
}
