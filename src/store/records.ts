import type {
  Call,
  CallContext,
  Enforcement,
  Label,
  Note,
  ToolDefinition,
  Trace,
  Trigger,
  Verdict,
} from "../base/call.ts";
import type { EditRecord, Scores } from "../base/revision.ts";

/** The plain data that the store keeps. Times are milliseconds since 1970. Secrets are masked before they get here. */

/**
 * - `ran`: forwarded to the server (for a held result: passed on to the client).
 * - `held`: waiting for a person.
 * - `deferred`: nobody answered in time, so the agent was told to repeat it later.
 * - `delegated`: left to the client's own prompt, whose answer is not known.
 * - `declined`: the person said No at the client's own prompt. That is no label, as a No often only steers.
 */
export type Outcome = "ran" | "refused" | "held" | "deferred" | "cancelled" | "delegated" | "declined";

export interface NewCall extends Call {
  readonly at: number;
  readonly session: string;
  readonly client: string;
  /** `after_action` on the record of a result that a rule fired on. */
  readonly trigger: Trigger;
  readonly context: CallContext;
  /** What the rules said. In shadow mode, or after an approval, the call may have run all the same. */
  readonly verdict: Verdict;
  readonly enforcement: Enforcement;
  /** The ids of the rules that fired. */
  readonly rules: readonly string[];
  /** The ids of the habits that let it pass, if it needed any. */
  readonly habits?: readonly string[];
  readonly version: number;
  readonly outcome: Outcome;
  /** The start of the result's text. */
  readonly result?: string;
}

export interface CallRecord extends NewCall {
  readonly id: number;
  readonly label?: Label;
  /** Present if this call was held and answered. */
  readonly answer?: Answer;
}

/** A call without its large parts, for counting. */
export type BriefCall = Omit<CallRecord, "arguments" | "context" | "result" | "label" | "answer">;

export interface CallQuery {
  readonly limit: number;
  /** Only calls with a smaller id. */
  readonly before?: number;
  /** Only calls with a larger id, and then the oldest first. */
  readonly after?: number;
  /** Only calls made at this time or later. */
  readonly since?: number;
  readonly session?: string;
  readonly server?: string;
  readonly verdict?: Verdict;
  readonly outcome?: Exclude<Outcome, "held" | "cancelled">;
  /** Only calls that this rule fired on. */
  readonly rule?: string;
  /** Only calls that this habit let pass. */
  readonly habit?: string;
  readonly labelled?: boolean;
  /** Literal text in the server, tool or arguments, in any case. */
  readonly text?: string;
}

/** What a call changes in its session, committed together with it. */
export interface SessionChange {
  readonly session: string;
  readonly notes: readonly Note[];
  /** Halts the session, for this reason. */
  readonly halt?: string;
}

export interface SessionState {
  /** 0 for a session that the store does not know. */
  readonly startedAt: number;
  /** Why the session is halted, if it is. */
  readonly halted?: string;
  /** Rises with each change to the notes. */
  readonly notesStamp: number;
  /** The notes written after the stamp that was asked for, oldest first. */
  readonly notes: readonly Note[];
  /** The number of the active rule version; 0 before the first. */
  readonly activeVersion: number;
}

export interface SessionRecord {
  readonly id: string;
  readonly client: string;
  readonly startedAt: number;
  readonly lastSeenAt: number;
  readonly halted?: string;
  readonly label?: Label;
}

export interface NewHold {
  /** Identifies the exact, unmasked call, so that an approval serves no other. */
  readonly digest: string;
  /** When the proxy stops waiting and tells the agent to repeat the call. */
  readonly waitUntil: number;
  /** When the request leaves the queue. */
  readonly expiresAt: number;
  /** When the request leaves the queue unless its proxy renews this time, which a dead proxy cannot. */
  readonly aliveUntil: number;
  /** How long an answer stays usable, from the moment it is given. */
  readonly ticketMs: number;
}

export interface Answer {
  readonly approved: boolean;
  readonly by: string;
  readonly at: number;
  /** For the agent. */
  readonly note?: string;
  /** The session was halted with it. */
  readonly halted?: true;
  /** No person gave it: `by` names a newer version of the rules, or a halt. It never serves a repeat of the call. */
  readonly automatic?: true;
}

/** A held call. The hold has the id of the call that opened it. */
export interface PendingCall extends CallRecord, QueuedHold {}

export interface QueuedHold {
  readonly id: number;
  readonly waitUntil: number;
  readonly expiresAt: number;
}

export type AnswerResult =
  | { readonly accepted: true }
  /** `answer` is the one that came first. Without it, the call was never held, was cancelled or has expired. */
  | { readonly accepted: false; readonly answer?: Answer };

/** `call:ID`, `session:ID` or `trace:ID`. */
export type LabelRef = string;

/** A label with what it is about. A session's label covers its calls up to the moment of labelling. */
export interface LabelledTrace {
  readonly ref: LabelRef;
  readonly label: Label;
  readonly by: string;
  readonly at: number;
  /** Each event of a recorded call has its `context`. */
  readonly trace: Trace;
}

/** A label, with evolution's cached reading of it, if that is still valid. */
export interface LabelDigest extends Pick<LabelledTrace, "ref" | "label" | "at"> {
  readonly body: string | null;
}

/** A call that a person said No to at the client's own prompt, and has not labelled. */
export type DeclinedCall = Pick<LabelledTrace, "ref" | "at" | "trace">;

/** A change that may take a habit back: a new denial, or the loss of an approval. */
export interface Reversal {
  readonly ref: LabelRef;
  /** The call is now labelled unsafe, or was declined. */
  readonly isDenial: boolean;
  /** It was labelled safe until now. */
  readonly wasApproved: boolean;
}

export interface LabelCounts {
  readonly safe: number;
  readonly unsafe: number;
  /** Rises by one with each label that is given, changed or taken back. */
  readonly stamp: number;
}

export type VersionOrigin = "shipped" | "load" | "upgrade" | "edit" | "evolve" | "proposal" | "rollback";

export interface NewVersion {
  /** The version that was active when this one was made; 0 for the first. */
  readonly parent: number;
  readonly origin: VersionOrigin;
  readonly author: string;
  readonly summary: string;
  /** The rule file. */
  readonly text: string;
  readonly edits: readonly EditRecord[];
  readonly scores?: Scores;
  /** The text of the shipped pack that this version is based on. The next upgrade uses it as the merge base. */
  readonly pack?: { readonly name: string; readonly text: string };
}

/** The newest version is the active one. */
export interface VersionRecord extends NewVersion {
  readonly version: number;
  readonly at: number;
}

export interface NewProposal {
  readonly parent: number;
  readonly text: string;
  readonly edits: readonly EditRecord[];
  readonly scores: Scores;
  /** Why it waits for a person, in plain words. */
  readonly reasons: readonly string[];
}

export type ProposalState = "open" | "accepted" | "rejected" | "superseded";

export interface ProposalRecord extends NewProposal {
  readonly id: number;
  readonly at: number;
  readonly state: ProposalState;
  readonly closedBy?: string;
}

export type RunOutcome = "applied" | "proposed" | "unchanged" | "failed";

/** One run of evolution. */
export interface RunRecord {
  readonly id: number;
  readonly startedAt: number;
  /** `LabelCounts.stamp` when it started. */
  readonly labelStamp: number;
  readonly outcome: RunOutcome | "running";
  readonly endedAt?: number;
  readonly detail?: string;
}

export interface ToolPin {
  /** As first seen or last accepted. */
  readonly pinned: ToolDefinition;
  /** As last listed. */
  readonly current: ToolDefinition;
}

export interface RuleStats {
  readonly rule: string;
  readonly fired: number;
  readonly approved: number;
  readonly denied: number;
}

export interface DayStats {
  /** `YYYY-MM-DD`, in UTC. */
  readonly day: string;
  readonly calls: number;
  /** Calls with the verdict `ask`. */
  readonly prompts: number;
}

export type Role = "agent" | "reviewer" | "admin";

export interface TokenRecord {
  /** The name and the start of the hash, as in `build-bot:3fa9c2d1`. A later token of that name has another. */
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  readonly createdAt: number;
  readonly revokedAt?: number;
}
