import type { Enforcement, Label, Verdict } from "../base/call.ts";
import type { EditRecord, Scores } from "../base/revision.ts";
import type { Answer, AnswerResult, DayStats, LabelRef, Outcome, VersionOrigin } from "../store/records.ts";

export type { Answer, AnswerResult, DayStats, LabelRef, Outcome };

/**
 * All that the screens know of the guard. Each method but `subscribe` takes at most one JSON object and gives JSON,
 * so the same interface works over HTTP. Who answers is fixed when a Review is made. A request that cannot be met
 * rejects with an `InputError`; any other rejection means that the store is away. Times are milliseconds since 1970,
 * and all text is untrusted.
 */
export interface Review {
  overview(): Promise<Overview>;
  /** The held calls, oldest first. */
  queue(): Promise<HeldCall[]>;
  call(request: { id: number }): Promise<CallDetail>;
  /** How close calls like this one are to being let through. `null` if approvals will not teach that. */
  habit(request: { id: number }): Promise<Habit | null>;
  answer(request: Reply): Promise<AnswerResult>;
  /** Gives exactly these calls one answer, in one transaction. The results are in the order of `ids`. */
  answerAll(request: Omit<Reply, "id"> & { ids: readonly number[] }): Promise<AnswerResult[]>;
  /** Why a call is no longer in the queue. */
  departure(request: { id: number }): Promise<Departure>;
  stats(request: { since: number }): Promise<Stats>;
  /** Newest first. */
  calls(request: CallFilter): Promise<CallSummary[]>;
  /** The allowed, unlabelled calls most worth labelling, best first. */
  secondLook(): Promise<SecondLook[]>;
  /** Halted ones first, then the most recently seen. */
  sessions(): Promise<SessionSummary[]>;
  /** `null` takes the label back. */
  label(request: { ref: LabelRef; label: Label | null }): Promise<void>;
  resume(request: { session: string }): Promise<void>;
  rules(): Promise<ActiveRules>;
  /** `parent` is the version that the person saw: if another is active by now, nothing changes. */
  changeRule(request: { parent: number; rule: string; pinned?: boolean; enforce?: Enforcement }): Promise<Saved>;
  saveRules(request: { parent: number; text: string }): Promise<Saved>;
  history(): Promise<History>;
  revision(request: RevisionRef): Promise<RevisionDetail>;
  /** The recent calls that a revision decides differently from its parent. */
  replay(request: RevisionRef): Promise<Replay>;
  accept(request: { proposal: number }): Promise<Saved>;
  reject(request: { proposal: number }): Promise<void>;
  rollBack(request: { version: number }): Promise<Saved>;
  /** Starts a run and resolves at once. `overview` shows its progress and its end. */
  evolve(): Promise<void>;
  /** An open UI says so every `ATTEND_EVERY_MS`, under a random name of its own, and once more as it closes. */
  attend(request: { window: string; open: boolean }): Promise<void>;
  /** Calls `listener` soon after any change but a newly logged call. It may also be called when nothing has changed. */
  subscribe(listener: () => void): () => void;
}

export const ATTEND_EVERY_MS = 5000;

export interface Overview {
  readonly by: string;
  /** False for a reviewer's token. */
  readonly mayChangeRules: boolean;
  readonly version: number;
  readonly shadow: boolean;
  readonly labels: { readonly safe: number; readonly unsafe: number };
  readonly openProposals: number;
  readonly haltedSessions: number;
  /** Changes whenever a call, label, halt, version, proposal or run is added or removed. */
  readonly stamp: string;
  /** The last run that this Review started: its progress, or how it ended. */
  readonly evolution?: { readonly running: boolean; readonly message: string };
}

export interface CallSummary {
  readonly id: number;
  readonly at: number;
  readonly session: string;
  readonly client: string;
  readonly server: string;
  readonly tool: string;
  /** The start of its main arguments, ending in `…` if there is more. */
  readonly gist: string;
  /** `result`: the record is about what the call returned. */
  readonly subject: "call" | "result";
  readonly verdict: Verdict;
  readonly outcome: Outcome;
  readonly rules: readonly string[];
  readonly label?: Label;
  readonly answer?: Answer;
}

export interface HeldCall extends CallSummary {
  /** Until then the agent waits. Afterwards an approval serves its next try, until `expiresAt`. */
  readonly waitUntil: number;
  readonly expiresAt: number;
  /** Present if other held calls are like this one. */
  readonly like?: Likeness;
}

export interface Likeness {
  /** The id of the oldest of the like calls. */
  readonly group: number;
  /** Each short argument after its name, with `‹…›` where the calls differ. They agree on all long ones. */
  readonly pattern: readonly string[];
  /** What this call has in those places. */
  readonly differences: readonly string[];
}

export type Departure =
  | { readonly cause: "answered"; readonly answer: Answer }
  /** `ended`: cancelled by its client, or expired. `silent`: its proxy has stopped renewing it, and may start again. */
  | { readonly cause: "ended" | "silent" };

export interface CallDetail extends CallSummary {
  /** The version that judged it. */
  readonly version: number;
  readonly cwd: string;
  /** In plain words; those that a rule fired on come first. */
  readonly effects: readonly { readonly description: string; readonly fired: boolean }[];
  readonly firings: readonly FiredRule[];
  /** A changed definition or a held result, then the arguments; marked ones first. */
  readonly parts: readonly Part[];
  /** The session's calls just before it, oldest first. */
  readonly earlier: readonly CallSummary[];
}

export interface FiredRule {
  readonly rule: string;
  readonly because?: string;
  /** Its predicates, as written. */
  readonly check?: string;
  readonly enforce: Enforcement;
}

/** From `start` up to `end`, as offsets into a text. */
export type Mark = readonly [start: number, end: number];

/** One value, laid out for a person. `marks` are what the rules fired on, in order and apart. */
export type Part =
  | { readonly name: string; readonly text: string; readonly marks: readonly Mark[] }
  | { readonly name: string; readonly diff: readonly DiffLine[] };

export interface DiffLine {
  /** `gap` stands for unchanged lines that are left out, and its text says how many. */
  readonly kind: "same" | "added" | "removed" | "gap";
  readonly text: string;
  readonly marks?: readonly Mark[];
}

export interface Habit {
  /** What would be let through, such as `~/scratch` or `host example.com`. */
  readonly description: string;
  readonly approvals: number;
  readonly needed: number;
}

export interface Reply {
  readonly id: number;
  readonly approved: boolean;
  /** Whether the answer is also kept as a label. */
  readonly label: boolean;
  /** For the agent. */
  readonly note?: string;
  /** Halts the call's session too. Only with a denial. */
  readonly halt?: boolean;
}

export interface CallFilter {
  readonly limit: number;
  /** Only calls with a smaller id. */
  readonly before?: number;
  readonly session?: string;
  readonly verdict?: Verdict;
  readonly rule?: string;
  readonly labelled?: boolean;
  /** Literal text in the server, tool or arguments, in any case. */
  readonly text?: string;
}

export interface Tally {
  readonly calls: number;
  /** Calls and results with the verdict `ask`. */
  readonly asked: number;
  /** Those that a rule, a halt or a person kept from running. */
  readonly refused: number;
  /** Allowed calls that a rule would have asked about, but for a habit. */
  readonly saved: number;
}

/** The calls in the log from `since` on. */
export interface Stats extends Tally {
  readonly since: number;
  /** Oldest first, with the last month's days without calls. `day` is `YYYY-MM-DD`, in UTC. */
  readonly days: readonly (Tally & { readonly day: string })[];
  /** These three have what asks most first. */
  readonly rules: readonly (Tally & { readonly rule: string })[];
  readonly clients: readonly (Tally & { readonly client: string })[];
  readonly mostAsked: readonly { readonly what: string; readonly asked: number; readonly lastCall: number }[];
}

export interface SecondLook extends CallSummary {
  readonly reason: string;
}

export interface SessionSummary {
  readonly id: string;
  readonly client: string;
  readonly startedAt: number;
  readonly lastSeenAt: number;
  /** Why it is halted, if it is. */
  readonly halted?: string;
  readonly label?: Label;
}

export interface ActiveRules {
  readonly version: number;
  readonly text: string;
  readonly rules: readonly RuleSummary[];
}

export interface RuleSummary {
  readonly id: string;
  readonly because?: string;
  readonly pinned: boolean;
  readonly enforce: Enforcement;
  readonly text: string;
  /** What each of its predicates means. */
  readonly predicates: readonly { readonly literal: string; readonly meaning: string }[];
  readonly fired: number;
  readonly approved: number;
  readonly denied: number;
}

/** The version that a change made. */
export interface Saved {
  readonly version: number;
}

export interface RevisionRef {
  readonly kind: "version" | "proposal";
  readonly id: number;
}

/** A version, or an open proposal for one. */
export interface Revision extends RevisionRef {
  readonly at: number;
  readonly author: string;
  readonly origin: VersionOrigin;
  readonly summary: string;
  readonly parent: number;
  readonly active: boolean;
  /** `changes`: it does both, or neither. */
  readonly direction: EditRecord["direction"];
  readonly scores?: Scores;
}

export interface History {
  /** Open proposals, then versions, each newest first. */
  readonly revisions: readonly Revision[];
  /** Recent runs of evolution that crashed or timed out, newest first. */
  readonly failedRuns: readonly { readonly id: number; readonly at: number; readonly detail: string }[];
  /** Oldest first. */
  readonly days: readonly DayStats[];
}

export interface RevisionDetail extends Revision {
  readonly edits: readonly (EditRecord & { readonly evidence: readonly Evidence[] })[];
  /** Why a proposal waits for a person. */
  readonly reasons: readonly string[];
  /** Against its parent. */
  readonly diff: readonly DiffLine[];
}

/** One of the first few labels behind an edit. Without `label`, it has been taken back since. */
export interface Evidence {
  readonly ref: LabelRef;
  readonly label?: Label;
  readonly by?: string;
  /** The tool and gist of its last call. */
  readonly gist?: string;
}

export interface Replay {
  /** How many calls were replayed. */
  readonly calls: number;
  readonly differences: readonly { readonly call: CallSummary; readonly before: Verdict; readonly after: Verdict }[];
}
