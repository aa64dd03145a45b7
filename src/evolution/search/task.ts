import type { Library, Reading } from "../../../predicates/predicate.ts";
import type { Label } from "../../base/call.ts";
import type { Rule, RuleExample } from "../../rules/rule.ts";

/** A call in its context, or a whole trace, with its one label. */
export interface LabelledReadings {
  /** Names the label in reports. */
  readonly ref: string;
  readonly label: Label;
  readonly readings: readonly Reading[];
}

/** The inputs of the paper's rule evolution problem. */
export interface Task {
  readonly rules: readonly Rule[];
  readonly library: Library;
  /** May be gone through twice, so that the readings need not all be kept. */
  labels(): AsyncIterable<LabelledReadings> | Iterable<LabelledReadings>;
  readExample(example: RuleExample): readonly Reading[];
  /** The labels are a person's answers: every denial that is caught stays caught, and narrow edits come first. */
  readonly live?: boolean;
}

/** How many approvals free a folder, host, program or tool. */
export const APPROVALS_NEEDED = 3;
