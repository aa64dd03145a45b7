import { elapsedMs } from "../../base/clock.ts";

/** Git failed, or the budget ran out. */
export class SurveyError extends Error {}

export interface SurveyLimits {
  readonly files: number;
  readonly ms: number;
}

/** The work that the survey of one call may do. Its clock starts when it is made. */
export class SurveyBudget {
  private filesLeft: number;
  private readonly deadline: number;

  constructor({ files, ms }: SurveyLimits) {
    this.filesLeft = files;
    this.deadline = elapsedMs() + ms;
  }

  /** Throws `SurveyError` once the time is up. */
  msLeft(): number {
    const left = Math.floor(this.deadline - elapsedMs());
    if (left <= 0) throw new SurveyError();
    return left;
  }

  spendFile(): void {
    if (--this.filesLeft < 0) throw new SurveyError();
    this.msLeft();
  }
}
