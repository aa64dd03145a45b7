import type { CallContext, Loss } from "../../base/call.ts";
import { type FileHistory, losesSomething, type Stake, type Survey } from "../../effects/loss/stake.ts";

type Mask = (text: string) => string;

/** A survey that keeps its findings for a call's context. */
export class RecordingSurvey implements Survey {
  private found: readonly string[] | undefined;
  private losses: Map<string, Loss> | undefined;

  constructor(private readonly survey: Survey) {}

  worktrees(): readonly string[] {
    this.found ??= this.survey.worktrees();
    return this.found;
  }

  measure(stake: Stake, history: FileHistory): Loss | undefined {
    const key = keyOf(stake);
    const earlier = this.losses?.get(key);
    // Two writes to one file share a key, and the worse finding must be the one that is kept.
    if (earlier && (losesSomething(earlier) || stake.kind !== "replaced")) return earlier;
    const loss = this.survey.measure(stake, history);
    this.losses ??= new Map();
    if (loss) this.losses.set(key, loss);
    return loss;
  }

  recordedWorktrees(mask: Mask): CallContext["worktrees"] {
    return this.found?.length ? this.found.map(mask) : undefined;
  }

  recordedLosses(mask: Mask): CallContext["losses"] {
    if (!this.losses?.size) return undefined;
    const masked = [...this.losses].map(([key, loss]) => [mask(key), { ...loss, names: loss.names?.map(mask) }]);
    return Object.fromEntries(masked);
  }
}

/** Answers from a recorded call's context. Contexts that the first release recorded have no findings. */
export function replayedSurvey({ worktrees = [], losses }: CallContext): Survey {
  return { worktrees: () => worktrees, measure: (stake) => losses?.[keyOf(stake)] };
}

/** Stored contexts hold these keys, so their form must stay. */
function keyOf(stake: Stake): string {
  return [stake.kind, stake.path, ...detailsOf(stake)].filter(Boolean).join("\t");
}

function detailsOf(stake: Stake): (string | false | undefined)[] {
  switch (stake.kind) {
    case "deleted":
      return [stake.pattern, stake.filesOnly && "files"];
    case "replaced":
      return [stake.source, stake.pattern];
    case "changes":
      return [stake.staged ? "staged" : "unstaged", ...stake.pathspecs];
    case "untracked":
      return [stake.ignored, stake.folders ? "folders" : "files", ...stake.pathspecs];
    case "commits":
      return [stake.target ?? "deleted", ...stake.branches];
    case "stash":
    case "history":
      return [];
  }
}
