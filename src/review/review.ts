import type { Enforcement, Label } from "../base/call.ts";
import type { AnswerResult, LabelRef, Outcome } from "../store/records.ts";
import type {
  CallDetail,
  CallFilter,
  CallSummary,
  Departure,
  HeldCall,
  ReviewerReply,
  SecondLook,
  SessionSummary,
} from "./data/calls.ts";
import type { Granted, HabitDetail, HabitOffers, HabitProgressReport, HabitSummary, HabitWish } from "./data/habits.ts";
import type { History, ReplayReport, RevisionDetail, RevisionRef, RuleListing, Saved } from "./data/rules.ts";
import type { Stats } from "./data/stats.ts";

export type * from "./data/calls.ts";
export type * from "./data/habits.ts";
export type * from "./data/rules.ts";
export type * from "./data/stats.ts";
export type { AnswerResult, LabelRef, Outcome };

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
  /** How close calls like this one are to a habit. If approvals teach none: `null`, or with `explain` the obstacle. */
  habit(request: { id: number; explain?: boolean }): Promise<HabitProgressReport | null>;
  answer(request: ReviewerReply): Promise<AnswerResult>;
  /** Gives exactly these calls one answer, in one transaction. The results are in the order of `ids`. */
  answerAll(request: Omit<ReviewerReply, "id"> & { ids: readonly number[] }): Promise<AnswerResult[]>;
  /** Why a call is no longer in the queue. */
  departure(request: { id: number }): Promise<Departure>;
  stats(request: { since: number }): Promise<Stats>;
  /** Newest first. */
  calls(request: CallFilter): Promise<CallSummary[]>;
  /** Recent calls without a label that a person declined at a client's own prompt, newest first. */
  declined(): Promise<SecondLook[]>;
  /** The calls most worth labelling, best first: declined ones, then allowed ones. */
  secondLook(): Promise<SecondLook[]>;
  /** Halted ones first, then the most recently seen. */
  sessions(): Promise<SessionSummary[]>;
  /** `null` takes the label back. */
  label(request: { ref: LabelRef; label: Label | null }): Promise<void>;
  resume(request: { session: string }): Promise<void>;
  rules(): Promise<RuleListing>;
  /** `parent` is the version that the person saw: if another is active by now, nothing changes. */
  changeRule(request: { parent: number; rule: string; pinned?: boolean; enforce?: Enforcement }): Promise<Saved>;
  saveRules(request: { parent: number; text: string }): Promise<Saved>;
  habits(): Promise<HabitSummary[]>;
  habitDetail(request: { habit: string }): Promise<HabitDetail>;
  /** The habits that could be granted for a call. */
  offers(request: HabitWish): Promise<HabitOffers>;
  /**
   * Saves the offer with this key. A habit that frees the call also approves it, if it is held: with a safe label,
   * unless it is for one session. The other held calls that it covers run without a label.
   */
  grant(request: HabitWish & { key: string; note?: string }): Promise<Granted>;
  /** The habits that could replace this one. */
  narrowings(request: { habit: string }): Promise<HabitOffers>;
  narrowHabit(request: { habit: string; key: string }): Promise<Saved>;
  forgetHabit(request: { habit: string }): Promise<Saved>;
  history(): Promise<History>;
  revision(request: RevisionRef): Promise<RevisionDetail>;
  /** The recent calls that a revision decides differently from its parent. */
  replay(request: RevisionRef): Promise<ReplayReport>;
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
  /** What the active version changed, if evolution made it. */
  readonly learned?: string;
  /** The shipped pack whose changes the rules lack, until `rules upgrade` takes them. */
  readonly newerPack?: string;
  readonly shadow: boolean;
  readonly labels: { readonly safe: number; readonly unsafe: number };
  readonly openProposals: number;
  readonly haltedSessions: number;
  /** Changes whenever a call, label, halt, version, proposal or run is added or removed. */
  readonly stamp: string;
  /** The last run that this Review started: its progress, or how it ended. */
  readonly evolution?: { readonly running: boolean; readonly message: string };
}
