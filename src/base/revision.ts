/** The plain record of a change to the rules, as the learner reports it and the store keeps it. */

export interface Score {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  readonly falseAlarms: number;
  readonly misses: number;
}

export interface Scores {
  readonly before: Score;
  readonly after: Score;
}

export type Direction = "loosens" | "tightens" | "changes";

export interface EditRecord {
  /** One of the paper's operators or `Simplify` for the learner; `Add`, `Remove` or `Change` for a person. */
  readonly operator: string;
  /** The id of the rule that was changed, added or removed. */
  readonly rule: string;
  readonly sentence: string;
  readonly direction: Direction;
  /** The labels behind it, each as `call:ID`, `session:ID` or `trace:ID`. */
  readonly labels: readonly string[];
  /** The same for the same edit in any run, so that a rejected edit is recognised. Learned edits only. */
  readonly key?: string;
}
