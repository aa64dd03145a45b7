import { existsSync, lstatSync, readdirSync, type Stats } from "node:fs";
import { matchesWildcard } from "../../base/wildcard.ts";
import { isRegenerated } from "../../effects/loss/file-kinds.ts";
import type { SurveyBudget } from "./budget.ts";

export interface FoundFile {
  readonly path: string;
  readonly stats: Stats;
}

/** Files that mark their folder as a cache or a Python environment. */
const REGENERATED_MARKERS = ["CACHEDIR.TAG", "pyvenv.cfg"];

export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw error;
  }
}

/** Lists files within a budget. It follows no links, and skips what tools can regenerate. */
export class Walk {
  constructor(
    private readonly budget: SurveyBudget,
    private readonly isBuildOutput: (folder: string) => boolean,
  ) {}

  /** The file at `path`, or those in the folder at `path`. */
  *all(path: string): Generator<FoundFile> {
    const stats = statsOf(path);
    if (stats?.isDirectory()) {
      for (const { name } of this.entriesOf(path)) yield* this.all(`${path}/${name}`);
    } else if (stats?.isFile()) {
      this.budget.spendFile();
      yield { path, stats };
    }
  }

  /** What a pattern picks in a folder. After `**`, as with `find`, a wildcard also matches hidden names. */
  *matching(folder: string, parts: readonly string[], filesOnly: boolean, hidden = false): Generator<FoundFile> {
    const [part = "", ...rest] = parts;
    const isDeep = part === "**";
    const [wanted = "*", ...below] = isDeep ? rest : parts;
    const seesHidden = hidden || isDeep || wanted.startsWith(".");
    if (!statsOf(folder)?.isDirectory()) return;
    for (const entry of this.entriesOf(folder)) {
      // A pattern that reaches the history deletes the project, and is asked about as that.
      if (entry.name === ".git") continue;
      const path = `${folder}/${entry.name}`;
      const matches = matchesWildcard(wanted, entry.name) && (seesHidden || !entry.name.startsWith("."));
      if (matches && below.length === 0 && !(filesOnly && entry.isDirectory())) yield* this.all(path);
      else if (entry.isDirectory()) {
        if (matches && below.length > 0) yield* this.matching(path, below, filesOnly, hidden || isDeep);
        if (isDeep) yield* this.matching(path, parts, filesOnly);
      }
    }
  }

  private entriesOf(folder: string) {
    this.budget.msLeft();
    if (this.isBuildOutput(folder) || REGENERATED_MARKERS.some((name) => existsSync(`${folder}/${name}`))) return [];
    // A `.git` that is a file only points to a history that is kept elsewhere.
    return readdirSync(folder, { withFileTypes: true }).filter(
      (entry) => !isRegenerated(entry.name) && !(entry.name === ".git" && entry.isFile()),
    );
  }
}
