import { posix } from "node:path";
import type { Loss } from "../../base/call.ts";
import { isOutputFolder, isRegenerated } from "../../effects/loss/file-kinds.ts";
import {
  type DeletedFiles,
  type FileHistory,
  type GitChanges,
  type GitCommits,
  type GitUntracked,
  NO_LOSS,
  type ReplacedFiles,
  type Stake,
} from "../../effects/loss/stake.ts";
import { isUnder } from "../../effects/paths.ts";
import { isIdentical, survivesIn } from "./contents.ts";
import type { Repositories } from "./repositories.ts";
import type { Repository } from "./repository.ts";
import { LossTally } from "./tally.ts";
import { type FoundFile, statsOf, Walk } from "./walk.ts";

const UNTRACKED_OPTIONS = { kept: ["--exclude-standard"], too: [], only: ["--exclude-standard", "--ignored"] } as const;

/** Finds the files or commits that one stake names. `base` is the root of its repository, or else the project. */
export class Measurement {
  private readonly tally: LossTally;
  private readonly walk: Walk;

  constructor(
    private readonly stake: Stake,
    private readonly base: string,
    private readonly repositories: Repositories,
    private readonly startedAt: number,
    history: FileHistory,
  ) {
    this.tally = new LossTally(startedAt, history, repositories.budget);
    this.walk = new Walk(repositories.budget, (folder) => this.isBuildOutput(folder));
  }

  run(): Loss | undefined {
    const { stake } = this;
    try {
      if (stake.kind === "commits") return this.commits(stake);
      if (stake.kind === "deleted") this.deleted(stake);
      if (stake.kind === "replaced") this.replaced(stake);
      if (stake.kind === "changes") this.changes(stake);
      if (stake.kind === "untracked") this.untracked(stake);
      return this.tally.finish(this.base);
    } catch {
      // A revision that git does not know yet may exist by the time that the command runs.
      return stake.kind === "commits" ? undefined : this.tally.unfinished(this.base);
    }
  }

  private deleted({ path, pattern, filesOnly = false }: DeletedFiles): void {
    if (this.liesInBuildOutput(path)) return;
    const files = pattern === undefined ? this.walk.all(path) : this.walk.matching(path, pattern.split("/"), filesOnly);
    for (const file of files) this.add(file);
  }

  private replaced({ path, source, pattern, text, editsTracked }: ReplacedFiles): void {
    const stats = statsOf(path);
    if (stats?.isFile()) {
      if (source === undefined ? text !== undefined && survivesIn(path, text) : isIdentical(path, source)) return;
      if (this.liesInBuildOutput(path) || (editsTracked && this.repositories.entryOf(path))) return;
      this.add({ path, stats });
    } else if (source !== undefined && !this.liesInBuildOutput(`${path}/`)) {
      // A copy into a folder replaces the files that have the same names there.
      const from = pattern === undefined ? posix.dirname(source) : source;
      if (pattern === undefined && !statsOf(`${path}/${posix.basename(source)}`)) return;
      const copied = pattern ? this.walk.matching(source, pattern.split("/"), false) : this.walk.all(source);
      for (const original of copied) {
        const target = path + original.path.slice(from.length);
        const there = statsOf(target);
        if (there?.isFile() && !isIdentical(target, original.path)) this.add({ path: target, stats: there });
      }
    }
  }

  private changes({ path: folder, pathspecs, staged }: GitChanges): void {
    const repository = this.repositoryAt(folder);
    const specs = pathspecs.length > 0 ? pathspecs : [":/"];
    const index = repository.index(folder, specs);
    const stagedFiles = staged && index.size > 0 ? repository.staged(folder, specs) : undefined;
    for (const [path, entry] of index) {
      this.repositories.budget.msLeft();
      const stats = statsOf(path);
      if (!stats?.isFile() || isRegenerated(posix.basename(path))) continue;
      this.tally.add({ path, stats }, () => ({ repository, entry, losesStaged: stagedFiles?.has(path) }));
    }
  }

  private untracked({ path: folder, pathspecs, ignored, folders }: GitUntracked): void {
    const repository = this.repositoryAt(folder);
    const options = UNTRACKED_OPTIONS[ignored];
    // Listed file by file, an ignored folder such as node_modules would use up the budget.
    const byFolder = ignored !== "kept" || !folders;
    for (const listed of repository.untracked(folder, pathspecs, byFolder ? [...options, "--directory"] : options)) {
      const path = listed.replace(/\/$/, "");
      const isSpared = listed.endsWith("/") && !folders;
      if (isSpared || path.slice(this.base.length).split("/").some(isRegenerated)) continue;
      if (!this.liesInBuildOutput(path)) for (const file of this.walk.all(path)) this.add(file);
    }
  }

  private commits({ path, branches, target }: GitCommits): Loss {
    const repository = this.repositoryAt(path);
    const times = repository.timesOfCommitsOnlyOn(branches, target);
    if (times.length > 0 && target === undefined && repository.areMergedByContent(branches)) return NO_LOSS;
    const old = times.filter((time) => time < this.startedAt).length;
    return { ...NO_LOSS, commits: old || undefined, recent: times.length > old || undefined };
  }

  private add(file: FoundFile): void {
    const { repositories } = this;
    this.tally.add(file, () => ({
      repository: repositories.around(posix.dirname(file.path)),
      entry: repositories.entryOf(file.path),
    }));
  }

  private repositoryAt(folder: string): Repository {
    return this.repositories.around(folder) as Repository;
  }

  private isBuildOutput(folder: string): boolean {
    return folder !== this.base && isOutputFolder(posix.basename(folder)) && !this.repositories.tracksFilesIn(folder);
  }

  private liesInBuildOutput(path: string): boolean {
    const folder = path.slice(0, path.lastIndexOf("/"));
    return (
      folder !== this.base &&
      isUnder(folder, this.base) &&
      (this.isBuildOutput(folder) || this.liesInBuildOutput(folder))
    );
  }
}
