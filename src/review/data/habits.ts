import type { LabelRef } from "../../store/records.ts";
import type { CallSummary } from "./calls.ts";
import type { CitedLabel, Saved } from "./rules.ts";

/** What approving a held call would count towards. */
export interface HabitProgressReport {
  /** The habit, such as `deleting ~/scratch/*`. Empty if approvals teach none. */
  readonly description: string;
  readonly approvals: number;
  readonly needed: number;
  /** Why approving it teaches nothing, or why earlier approvals do not count, as a sentence. */
  readonly obstacle?: string;
}

export interface HabitSummary {
  readonly id: string;
  readonly rule: string;
  readonly does: "frees" | "asks";
  readonly origin: "learned" | "granted" | "written";
  /** What it allows or asks about, as a sentence. */
  readonly text: string;
  /** Its conditions, as the rules spell them. */
  readonly conditions: string;
  readonly labels: readonly LabelRef[];
  /** Of the calls still in the log, how many it let pass or asked about. */
  readonly uses: number;
}

export interface HabitDetail {
  /** Its first few labels. */
  readonly evidence: readonly CitedLabel[];
  /** The version that added it. */
  readonly since?: { readonly version: number; readonly author: string; readonly at: number };
  /** Its last few uses among the recent calls, newest first. */
  readonly used: readonly CallSummary[];
}

/** The kind of habit that a person wants for a call. */
export interface HabitWish {
  readonly id: number;
  /** `frees`: always allow calls like it. `asks`: ask about them. */
  readonly does: HabitSummary["does"];
  /** Frees calls only in this call's session. */
  readonly session?: boolean;
}

export interface HabitOffers {
  /** Narrowest first. */
  readonly offers: readonly HabitOffer[];
  /** The index of the one to show first. */
  readonly suggested: number;
  /** Why there is none. */
  readonly reason?: string;
  /** How many held and how many past calls each offer was tried on. */
  readonly tried: { readonly held: number; readonly past: number };
}

export interface HabitOffer {
  /** Names exactly this habit, so that what is saved is what was shown. */
  readonly key: string;
  readonly sentence: string;
  /** What it would add to the rules. */
  readonly lines: readonly { readonly rule: string; readonly text: string }[];
  /** The calls whose verdict it would change. */
  readonly held: SomeCalls;
  readonly past: SomeCalls;
}

/** `calls` are the first of `count`. */
export interface SomeCalls {
  readonly count: number;
  readonly calls: readonly CallSummary[];
}

export interface Granted extends Saved {
  /** The ids of the new habits: one for each line. */
  readonly habits: readonly string[];
  /** Of the calls that it was granted for, those that were held and may now run. */
  readonly approved: readonly number[];
  /** The other held calls that it lets run. */
  readonly freed: readonly number[];
}
