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
  /** May be called twice, so that the readings need not all be kept in memory. */
  labels(): AsyncIterable<LabelledReadings> | Iterable<LabelledReadings>;
  readExample(example: RuleExample): readonly Reading[];
}

/** How many labels must share a value, such as a folder or a host, before an edit may name it. */
export const MIN_SUPPORT = 3;
