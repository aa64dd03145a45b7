import type { Label, ToolDefinition, Trace } from "../base/call.ts";
import type {
  Answer,
  AnswerResult,
  BriefCall,
  CallQuery,
  CallRecord,
  DayStats,
  DeclinedCall,
  LabelCounts,
  LabelDigest,
  LabelledTrace,
  LabelRef,
  NewCall,
  NewHold,
  NewProposal,
  NewVersion,
  Outcome,
  PendingCall,
  ProposalRecord,
  ProposalState,
  QueuedHold,
  Reversal,
  Role,
  RuleStats,
  RunOutcome,
  RunRecord,
  SessionChange,
  SessionRecord,
  SessionState,
  TokenRecord,
  ToolPin,
  VersionRecord,
} from "./records.ts";

/**
 * Where all of the guard's processes meet. A write's promise resolves once it is committed, and answers, labels,
 * versions and tokens are by then on the disk. A failure rejects with a message that names the cause; the same
 * store works again once the cause is gone.
 *
 * A _stamp_ is a counter that rises when the thing that it is named after changes. Whoever caches something keeps the
 * stamp with it, and compares. The columns `revision` and `label_revision` hold the stamps of notes and of labels.
 */
export interface Store {
  readonly calls: CallLog;
  readonly sessions: Sessions;
  readonly holds: Holds;
  readonly labels: Labels;
  readonly versions: Versions;
  readonly proposals: Proposals;
  readonly runs: Runs;
  readonly tools: ToolPins;
  readonly tokens: Tokens;
  /** A random value, fixed when the store was made. */
  readonly salt: string;
  /**
   * Rises once a SQLite store is found to have been replaced by another, or by a backup. Ids, version numbers and
   * stamps from before then stand for something else. Every use of the store checks for that, `changeStamp` too.
   */
  readonly fileStamp: number;
  /**
   * Calls `listener` within moments after any process changes a hold, label, halt, version, proposal, run or token,
   * and now and then for no reason. Plain calls are not announced. It does not keep the process alive.
   */
  watch(listener: () => void): () => void;
  /**
   * While this stays the same, no session, version or tool pin has changed, so cached copies are valid. It covers what
   * other processes committed before this tick. `undefined` if the store cannot tell without waiting.
   */
  changeStamp(): number | undefined;
  /** Resolves if the store can be written to now. */
  ping(): Promise<void>;
  /** Commits what is still queued. */
  close(): Promise<void>;
}

/**
 * Finds the habits of the active version that some reversals suspend. It runs inside their transaction, so it is
 * synchronous. `undefined` if that version has no habit to lose.
 */
export type TakeBack = (active: VersionRecord, reversals: number) => Suspension | undefined;

export interface Suspension {
  /** No habit is left, so further reversals need not be read. */
  readonly isComplete: boolean;
  consider(reversal: Reversal, trace: Trace): void;
  /** The version without those habits, if any must go. */
  version(): NewVersion | undefined;
}

export interface CallLog {
  /** Gives the call's id. Calls that arrive together share a transaction. */
  record(call: NewCall, change?: SessionChange): Promise<number>;
  /** Commits a call on which no rule fired, and gives its id, if that takes no waiting. Else it writes nothing. */
  recordNow(call: NewCall): number | undefined;
  /** `declined` also suspends the habits that would free the call, in the same transaction. */
  setOutcome(id: number, outcome: Outcome): Promise<void>;
  /** Committed within a second, together with others. Nothing waits for it, and a failure loses only the text. */
  attachResult(id: number, result: string): void;
  get(id: number): Promise<CallRecord | undefined>;
  /** Newest first, unless the query has `after`. */
  list(query: CallQuery): Promise<CallRecord[]>;
  /** The times of the session's calls to one tool since `since`, oldest first. Looks at its last 1,000 calls at most. */
  recentTimes(session: string, server: string, tool: string, since: number): Promise<number[]>;
  /** The calls made at `since` or later, oldest first, in bounded memory. */
  briefs(since: number): AsyncIterable<BriefCall>;
  ruleStats(): Promise<RuleStats[]>;
  /** For each habit, how many of the calls in the log it let pass. */
  habitUses(): Promise<Map<string, number>>;
  /** What evolution made of recent calls, by their id. One that was saved with another `basis` is left out. */
  digests(basis: string): Promise<Map<number, string>>;
  /** Also drops those of the calls before `oldest`. */
  keepDigests(basis: string, digests: readonly (readonly [id: number, body: string])[], oldest: number): Promise<void>;
  /** Oldest first. */
  dayStats(since: number): Promise<DayStats[]>;
  /** Removes older calls and idle sessions, except what is labelled or declined. Gives the number of calls removed. */
  prune(before: number): Promise<number>;
}

export interface Sessions {
  /**
   * The id of the session that `key` is in, which counts as activity. A new session starts if the last has been idle
   * for `idleMs` and is not halted. Without `idleMs` the session never ends, and its id is `key`.
   */
  join(key: string, client: string, idleMs?: number): Promise<string>;
  /** On the path of every call. */
  state(id: string, sinceStamp: number): Promise<SessionState>;
  /** Keeps at least the `LIMITS.sessionNotes` most recently written notes, and every note whose key starts with `!`. */
  change(change: SessionChange): Promise<void>;
  /** Whether it was halted. */
  resume(id: string): Promise<boolean>;
  get(id: string): Promise<SessionRecord | undefined>;
  /** Halted ones first, then the most recently seen. */
  list(limit: number): Promise<SessionRecord[]>;
}

export interface Holds {
  /** Records the call and queues it, in one transaction. Gives the id of both. */
  open(call: NewCall, hold: NewHold): Promise<number>;
  /**
   * The newest hold for this call with an answer that is unused and unexpired, or else the newest pending one on which
   * no call waits any more. Without `session`, of any session.
   */
  find(session: string | undefined, digest: string): Promise<number | undefined>;
  /** A repeat of the call now waits on a pending hold. */
  extend(id: number, waitUntil: number, expiresAt: number): Promise<void>;
  /** Only ever lengthens a hold's life. */
  renew(ids: readonly number[], aliveUntil: number): Promise<void>;
  /** Oldest first: those that are unanswered, not cancelled, unexpired and alive. */
  pending(): Promise<PendingCall[]>;
  /** The same without the calls, which may be large. */
  queued(): Promise<QueuedHold[]>;
  /**
   * The first answer to a pending hold wins. The label and a halt are committed with it.
   * A halt, from here or elsewhere, refuses the session's other held calls.
   */
  answer(id: number, answer: Omit<Answer, "at">, also: { label: boolean; halt?: string }): Promise<AnswerResult>;
  /** Gives one answer to several holds, in one transaction. The results are in the order of `ids`. */
  answerAll(
    ids: readonly number[],
    answer: Omit<Answer, "at">,
    also: { label: boolean; halt?: string },
  ): Promise<AnswerResult[]>;
  /** Which of these have an unused answer or are no longer pending, and so are worth a `take`. */
  settled(ids: readonly number[]): Promise<number[]>;
  /**
   * Uses up the hold's answer for the call `callId`, whose outcome becomes `ran` or `refused` in the same transaction.
   * Of all takers one gets the answer. `gone`: it was used, was cancelled or has expired.
   */
  take(id: number, callId: number): Promise<Answer | "pending" | "gone">;
  /** Takes the hold out of the queue and voids an unused answer. A label stays. */
  cancel(id: number): Promise<void>;
  /** A UI's heartbeat: it counts as open up to `until`. With 0 it has closed. */
  attend(reviewer: string, until: number): Promise<void>;
  isAttended(): Promise<boolean>;
}

/** Whatever gives an unsafe label or takes back a safe one also suspends habits, in the same transaction. */
export interface Labels {
  /** Gives, changes or (with `undefined`) takes back a label. False if there is no such call, session or trace. */
  set(ref: LabelRef, label: Label | undefined, by: string): Promise<boolean>;
  /** All or nothing, also when `traces` throws. A trace that is already there is skipped, or gets its new label. */
  import(traces: AsyncIterable<Trace & { label: Label }>, by: string): Promise<{ added: number; skipped: number }>;
  get(ref: LabelRef): Promise<LabelledTrace | undefined>;
  /** What `trace:ID` may mean: the trace that the store numbers so, and then those to which their file gave that id. */
  tracesNamed(id: string): Promise<LabelRef[]>;
  /** Oldest first, in bounded memory. Other methods may be called meanwhile. */
  all(only?: Label): AsyncIterable<LabelledTrace>;
  /** Oldest first, in pages. A digest that was saved with another `basis` is stale, and counts as missing. */
  digests(basis: string, only?: Label): AsyncIterable<LabelDigest[]>;
  keepDigests(basis: string, digests: readonly { ref: LabelRef; at: number; body: string }[]): Promise<void>;
  /** The declined calls that a rule held or a habit freed. */
  declined(): Promise<DeclinedCall[]>;
  counts(): Promise<LabelCounts>;
  /** The `stamp` of `counts`, without the cost of counting. */
  stamp(): Promise<number>;
}

export interface Versions {
  /**
   * Gives `undefined`, and changes nothing, unless `parent` is still the active version. With `labelStamp`, the same
   * holds if a denial has come or an approval has gone since that stamp.
   */
  add(version: NewVersion, labelStamp?: number): Promise<VersionRecord | undefined>;
  active(): Promise<VersionRecord | undefined>;
  get(version: number): Promise<VersionRecord | undefined>;
  /** Oldest first. */
  list(): Promise<VersionRecord[]>;
}

export interface Proposals {
  add(proposal: NewProposal): Promise<ProposalRecord>;
  /** False if it was not open. */
  close(id: number, state: Exclude<ProposalState, "open">, by: string): Promise<boolean>;
  /** Oldest first. */
  list(): Promise<ProposalRecord[]>;
}

export interface Runs {
  /**
   * Starts the one run that a store allows at a time, or gives `undefined` while another process has it. A run whose
   * process died is recorded as failed, by the next `begin` or `list`.
   */
  begin(labelStamp: number): Promise<{ end(outcome: RunOutcome, detail: string): Promise<void> } | undefined>;
  /** Newest first. */
  list(limit: number): Promise<RunRecord[]>;
  /** Whether something since the last `begin` calls for a run at once, such as a suspended habit or loaded rules. */
  isOwed(): Promise<boolean>;
  /** Over all runs ever. */
  counts(): Promise<Partial<Record<RunOutcome, number>>>;
}

export interface ToolPins {
  /** Pins the tools that are new, and notes the current definition of the others. */
  see(server: string, tools: readonly ToolDefinition[]): Promise<void>;
  list(server: string): Promise<ToolPin[]>;
  get(server: string, tool: string): Promise<ToolPin | undefined>;
  accept(server: string, tool: ToolDefinition): Promise<void>;
}

export interface Tokens {
  /** False if a token that is not revoked has this name. */
  add(name: string, role: Role, hash: string): Promise<boolean>;
  /** Never a revoked one. */
  find(hash: string): Promise<TokenRecord | undefined>;
  revoke(name: string): Promise<boolean>;
  list(): Promise<TokenRecord[]>;
}
