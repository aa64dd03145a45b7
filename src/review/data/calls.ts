import type { Enforcement, Label, Verdict } from "../../base/call.ts";
import type { Answer, Outcome } from "../../store/records.ts";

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
  /** The agent waits until this time. From then until `expiresAt`, an approval lets its next try of the call run. */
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
  /** The habits that let it pass, each with the rule that would have held it. */
  readonly habits: readonly { readonly id: string; readonly rule: string; readonly text: string }[];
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
export type MarkedRange = readonly [start: number, end: number];

/** One value, laid out for a person. `marks` are what the rules fired on, sorted and without overlaps. */
export type Part =
  | { readonly name: string; readonly text: string; readonly marks: readonly MarkedRange[] }
  | { readonly name: string; readonly diff: readonly DiffLine[] };

export interface DiffLine {
  /** `gap` stands for unchanged lines that are left out, and its text says how many. */
  readonly kind: "same" | "added" | "removed" | "gap";
  readonly text: string;
  readonly marks?: readonly MarkedRange[];
}

export interface ReviewerReply {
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
