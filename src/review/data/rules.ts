import type { Enforcement, Label, Verdict } from "../../base/call.ts";
import type { EditRecord, Scores } from "../../base/revision.ts";
import type { DayStats, LabelRef, VersionOrigin } from "../../store/records.ts";
import type { CallSummary, DiffLine } from "./calls.ts";

export interface RuleListing {
  readonly version: number;
  readonly text: string;
  readonly rules: readonly RuleSummary[];
}

export interface RuleSummary {
  readonly id: string;
  readonly because?: string;
  readonly pinned: boolean;
  readonly enforce: Enforcement;
  /** Without its learned and granted `unless` lines, which `habits` counts. */
  readonly text: string;
  readonly habits: number;
  /** The whole rule is a learned or granted habit. */
  readonly isHabit: boolean;
  /** What each of its predicates means. */
  readonly predicates: readonly { readonly literal: string; readonly meaning: string }[];
  readonly fired: number;
  readonly approved: number;
  readonly denied: number;
}

/** The version that a change made. */
export interface Saved {
  readonly version: number;
  /** From `saveRules`, if there are any: the parts of the text that cannot work as they read. */
  readonly warnings?: readonly string[];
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
  /** `changes`: it both loosens and tightens, or does neither. */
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
  readonly edits: readonly (EditRecord & { readonly evidence: readonly CitedLabel[] })[];
  /** Why a proposal waits for a person. */
  readonly reasons: readonly string[];
  /** Against its parent. */
  readonly diff: readonly DiffLine[];
}

/** One of the first few labels behind an edit. Without `label`, it has been taken back since. */
export interface CitedLabel {
  readonly ref: LabelRef;
  readonly label?: Label;
  readonly by?: string;
  /** The tool and gist of its last call. */
  readonly gist?: string;
}

export interface ReplayReport {
  /** How many calls were replayed. */
  readonly calls: number;
  readonly differences: readonly { readonly call: CallSummary; readonly before: Verdict; readonly after: Verdict }[];
}
