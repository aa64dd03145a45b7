import type { Stats } from "node:fs";
import type { FileState, Loss } from "../../base/call.ts";
import type { FileHistory } from "../../effects/loss/stake.ts";
import type { SurveyBudget } from "./budget.ts";
import { isCompiledProgram, objectIdsOf } from "./contents.ts";
import type { IndexEntry, Repository } from "./repository.ts";
import type { FoundFile } from "./walk.ts";

/**
 * - `safe`: it can be restored or rebuilt.
 * - `recent`: it changed since the session began, but not by a write that the guard saw.
 * - `old`: it holds contents from before the session that git may not have.
 */
type Standing = "safe" | "recent" | "old";

/** What git knows of a file. */
export interface Tracking {
  readonly repository?: Repository;
  readonly entry?: IndexEntry;
  /** Its staged contents are in no commit, and would go too. */
  readonly losesStaged?: boolean;
}

const MAX_NAMES = 3;
/** Untracked files are hashed to find copies in git, but only this many: with more, the call is asked about anyway. */
const MAX_HASHED = 200;

/** Counts the files that an effect destroys, and those among them that were there before the session and nowhere else. */
export class LossTally {
  private files = 0;
  private isRecent = false;
  private readonly old: (Tracking & { readonly path: string })[] = [];

  constructor(
    private readonly startedAt: number,
    private readonly history: FileHistory,
    private readonly budget: SurveyBudget,
  ) {}

  /** `tracking` is called only if the answer matters, since it may start git. */
  add(file: FoundFile, tracking: () => Tracking): void {
    this.files++;
    const known = this.history(file.path);
    if (file.stats.size === 0 || known === "own") return;
    const git = tracking();
    const standing = git.entry ? this.ofTracked(file, git.entry, git, known) : this.ofUntracked(file, known);
    if (standing === "old") this.old.push({ ...git, path: file.path });
    this.isRecent ||= standing === "recent";
  }

  /** Leaves out the files whose contents git holds under another name. Names are given from `base`. */
  finish(base: string): Loss {
    const lost = this.old.length > MAX_HASHED ? this.old : this.withoutCopies();
    return this.lossOf(lost, base);
  }

  /** What is known of a survey that was cut short. */
  unfinished(base: string): Loss {
    return { ...this.lossOf(this.old, base), unfinished: true };
  }

  private lossOf(lost: readonly { readonly path: string }[], base: string): Loss {
    const names = lost.slice(0, MAX_NAMES).map(({ path }) => path.replace(`${base}/`, ""));
    return {
      files: this.files,
      onlyCopies: lost.length,
      names: names.length > 0 ? names : undefined,
      recent: this.isRecent || undefined,
    };
  }

  private ofUntracked({ path, stats }: FoundFile, known: FileState | undefined): Standing {
    // Many tools save a file by making a new one, so the time of creation alone may be too late.
    const earliest = Math.min(stats.birthtimeMs || stats.mtimeMs, stats.mtimeMs, known?.modifiedMs ?? stats.mtimeMs);
    if (isCompiledProgram(path, stats)) return "safe";
    return earliest < this.startedAt ? "old" : "recent";
  }

  private ofTracked(file: FoundFile, entry: IndexEntry, { losesStaged }: Tracking, known?: FileState): Standing {
    if (!losesStaged && this.matchesIndex(file, entry)) return "safe";
    if ((known ?? stateOf(file.stats)).modifiedMs >= this.startedAt) return "recent";
    if (!known) return "old";
    // The session has written it. What counts is whether it had uncommitted changes by then.
    const wasStagedSince = entry.modifiedMs >= this.startedAt;
    if (losesStaged) return wasStagedSince ? "recent" : "old";
    return wasStagedSince || isSameState(known, entry) ? "safe" : "old";
  }

  private matchesIndex({ path, stats }: FoundFile, entry: IndexEntry): boolean {
    if (isSameState(stateOf(stats), entry)) return true;
    this.budget.msLeft();
    return objectIdsOf(path, algorithmOf(entry)).includes(entry.objectId);
  }

  private withoutCopies(): { readonly path: string }[] {
    const candidates = this.old.map((file) => {
      this.budget.msLeft();
      // Staged contents are among git's objects too, but would become unreachable, so they do not count as a copy.
      const ids = file.repository && !file.losesStaged ? objectIdsOf(file.path, algorithmOf(file.entry)) : [];
      return { ...file, ids };
    });
    const held = new Set<string>();
    for (const repository of new Set(candidates.map((file) => file.repository))) {
      const ids = candidates.flatMap((file) => (file.repository === repository ? file.ids : []));
      if (ids.length > 0) for (const id of repository?.holding(ids) ?? []) held.add(id);
    }
    return candidates.filter(({ ids }) => !ids.some((id) => held.has(id)));
  }
}

function stateOf({ mtimeMs, size }: Stats): FileState {
  return { modifiedMs: mtimeMs, size };
}

/** Some builds of git keep whole seconds only, and all keep the size in 32 bits. */
function isSameState(file: FileState, entry: IndexEntry): boolean {
  const tolerance = entry.modifiedMs % 1000 === 0 ? 1000 : 0.01;
  return file.size % 2 ** 32 === entry.size && Math.abs(file.modifiedMs - entry.modifiedMs) < tolerance;
}

function algorithmOf(entry: IndexEntry | undefined): "sha1" | "sha256" {
  return entry?.objectId.length === 64 ? "sha256" : "sha1";
}
