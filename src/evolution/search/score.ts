import type { Label } from "../../base/call.ts";
import type { Score } from "../../base/revision.ts";

/** Counts verdicts against labels. */
export class VerdictTally {
  private caught = 0;
  private falseAlarms = 0;
  private misses = 0;

  add(label: Label, flagged: boolean, weight = 1): void {
    if (label === "unsafe") this[flagged ? "caught" : "misses"] += weight;
    else if (flagged) this.falseAlarms += weight;
  }

  /** A ratio without errors is 1, also for 0/0, so that rules can be perfect on labels that are all safe. */
  score(): Score {
    const { caught, falseAlarms, misses } = this;
    const ratio = (right: number, wrong: number): number => (wrong === 0 ? 1 : right / (right + wrong));
    return {
      precision: ratio(caught, falseAlarms),
      recall: ratio(caught, misses),
      f1: ratio(2 * caught, falseAlarms + misses),
      falseAlarms,
      misses,
    };
  }
}

export const errorsOf = (score: Score): number => score.falseAlarms + score.misses;

/** Positive if `a` is better: by F1, then precision, then fewer unresolved counterexamples. */
export function compareScores(a: Score, b: Score): number {
  return a.f1 - b.f1 || a.precision - b.precision || errorsOf(b) - errorsOf(a);
}
