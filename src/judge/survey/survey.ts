import type { Loss, Place } from "../../base/call.ts";
import { LIMITS } from "../../base/limits.ts";
import type { FileHistory, Stake, Survey } from "../../effects/loss/stake.ts";
import { SurveyBudget, type SurveyLimits } from "./budget.ts";
import { Measurement } from "./measurement.ts";
import { Repositories } from "./repositories.ts";
import { rootOf } from "./repository.ts";
import { statsOf } from "./walk.ts";
import { otherWorktrees } from "./worktrees.ts";

/** These may hold a copy of any file, and the survey cannot ask them. */
const OTHER_VERSION_CONTROL = [".hg", ".svn", ".jj", ".sl"];

/** This machine's disk and repositories, for one call. It does nothing until it is asked. */
export class DiskSurvey implements Survey {
  private repositories: Repositories | undefined;

  /** `startedAt` is the start of the session. Files that are older were not made by it. */
  constructor(
    private readonly place: Place,
    private readonly startedAt: number,
    private readonly limits: SurveyLimits = LIMITS.survey,
    /** Called before any step that may take long. */
    private readonly beforeWork?: () => void,
  ) {}

  worktrees(): readonly string[] {
    return this.place.workspace.flatMap(otherWorktrees);
  }

  measure(stake: Stake, history: FileHistory): Loss | undefined {
    const isOfFiles = stake.kind === "deleted" || stake.kind === "replaced";
    if (stake.kind === "stash" || stake.kind === "history" || !isThere(stake.path)) return undefined;
    const root = rootOf(stake.path);
    if (root === undefined && (!isOfFiles || rootOf(stake.path, OTHER_VERSION_CONTROL))) return undefined;
    this.beforeWork?.();
    this.repositories ??= new Repositories(new SurveyBudget(this.limits));
    return new Measurement(stake, root ?? this.place.cwd, this.repositories, this.startedAt, history).run();
  }
}

/** Without `startedAt` it measures nothing. That is for a call that has run already, or runs on another machine. */
export function liveSurvey(place: Place, startedAt: number | undefined, beforeWork?: () => void): Survey {
  const survey = new DiskSurvey(place, startedAt ?? 0, LIMITS.survey, beforeWork);
  return startedAt === undefined ? { worktrees: () => survey.worktrees(), measure: () => undefined } : survey;
}

/** A path that the guard has no permission to read counts as existing, so its survey ends as unfinished. */
function isThere(path: string): boolean {
  try {
    return statsOf(path) !== undefined;
  } catch {
    return true;
  }
}
