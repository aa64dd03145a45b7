import type { Literal } from "../../rules/rule.ts";
import type { Evidence, Point } from "./evidence.ts";

/** A habit that the solver may pick. */
export interface Candidate {
  readonly id: string;
  /** The rule that it excuses effects from. A new branch has none. */
  readonly rule?: string;
  readonly conditions: readonly Literal[];
  /** The labels that it rests on. */
  readonly support: readonly Evidence[];
  /** The labelled effects that it holds on. */
  readonly covers: readonly Point[];
  readonly cost: number;
}
