import { existsSync } from "node:fs";
import { devNull } from "node:os";
import { dirname, posix } from "node:path";
import { lazyModule } from "../../base/lazy-module.ts";
import { type SurveyBudget, SurveyError } from "./budget.ts";

const childProcess = lazyModule<typeof import("node:child_process")>("node:child_process");

const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;
/** How many of the other branches' commits are searched for a squash merge. */
const MAX_MERGE_DISTANCE = 500;

/**
 * A repository's config can name programs, and an agent can write that config. So the survey uses only commands that
 * never open a working file (which runs filters), and switches off what even those may start.
 */
const RUN_NOTHING = ["--no-pager", "-c", "core.fsmonitor=", "-c", `core.hooksPath=${devNull}`];
/** A partial clone would fetch a missing object, through an SSH command or a helper of the config's choice. */
const FETCH_NOTHING = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "", GIT_OPTIONAL_LOCKS: "0" };

/** A record of `ls-files --stage --debug -z`. Without the part that `--debug` adds, files are compared by content. */
const INDEX_ENTRY = /\d{6} ([0-9a-f]+) \d\t([^\0]+)\0(?: +ctime.*\n +mtime: (\d+):(\d+)\n.*\n.*\n +size: (\d+).*\n)?/g;

/** A tracked file as git last saw it. */
export interface IndexEntry {
  readonly objectId: string;
  readonly modifiedMs: number;
  readonly size: number;
}

/** The nearest folder at or above `path` that holds one of `markers`. */
export function rootOf(path: string, markers: readonly string[] = [".git"]): string | undefined {
  for (let folder = path; ; folder = posix.dirname(folder)) {
    if (markers.some((marker) => existsSync(`${folder}/${marker}`))) return folder;
    if (!posix.dirname(folder).includes("/") || folder === "/") return undefined;
  }
}

/** Read-only questions to git about one working tree. Paths are absolute. Each throws `SurveyError`. */
export class Repository {
  constructor(
    readonly root: string,
    private readonly budget: SurveyBudget,
  ) {}

  /** The tracked files that match pathspecs given in `folder`. */
  index(folder: string, pathspecs: readonly string[]): Map<string, IndexEntry> {
    const listing = this.git(folder, ["ls-files", "--stage", "--debug", "--full-name", "-z", "--", ...pathspecs]);
    const entries = new Map<string, IndexEntry>();
    for (const [, objectId = "", name, seconds, nanoseconds, size] of listing.matchAll(INDEX_ENTRY)) {
      const modifiedMs = Number(seconds) * 1000 + Number(nanoseconds) / 1e6;
      entries.set(`${this.root}/${name}`, { objectId, modifiedMs, size: Number(size) });
    }
    return entries;
  }

  /** The files whose staged contents differ from the last commit's. */
  staged(folder: string, pathspecs: readonly string[]): Set<string> {
    const options = ["--cached", "--name-only", "--no-renames", "--no-ext-diff", "--ignore-submodules", "-z"];
    return new Set(this.paths(this.git(folder, ["diff-index", ...options, "HEAD", "--", ...pathspecs])));
  }

  /** Untracked files, and folders that hold nothing else, which end in `/`. */
  untracked(folder: string, pathspecs: readonly string[], options: readonly string[]): string[] {
    return this.paths(this.git(folder, ["ls-files", "--others", "--full-name", "-z", ...options, "--", ...pathspecs]));
  }

  /** Those of `objectIds` that the repository holds. */
  holding(objectIds: readonly string[]): Set<string> {
    const answers = this.git(this.root, ["cat-file", "--batch-check"], `${objectIds.join("\n")}\n`);
    return new Set(answers.match(/^[0-9a-f]+(?= blob )/gm));
  }

  /** The times of the commits that are on `branches`, and not on `target` or any other branch or tag. */
  timesOfCommitsOnlyOn(branches: readonly string[], target: string | undefined): number[] {
    const current = (): string => this.git(this.root, ["rev-parse", "--symbolic-full-name", "HEAD"]).trim();
    const refs = branches.map((branch) => (branch === "HEAD" ? current() : `refs/heads/${branch}`));
    const others = [...refsBeside(refs), ...(target === undefined ? [] : [target])];
    const listing = this.git(this.root, ["rev-list", "--timestamp", ...refs, "--not", ...others, "--"]);
    return (listing.match(/^\d+/gm) ?? []).map((seconds) => Number(seconds) * 1000);
  }

  /** Whether another branch has a newer commit with the same files as each of `branches`, as after a squash merge. */
  areMergedByContent(branches: readonly string[]): boolean {
    const refs = branches.map((branch) => `refs/heads/${branch}`);
    const trees = (revisions: readonly string[]): string[] =>
      this.git(this.root, ["rev-list", "--format=%T", ...revisions, "--"]).match(/^[0-9a-f]+$/gm) ?? [];
    const elsewhere = new Set(trees([`--max-count=${MAX_MERGE_DISTANCE}`, ...refsBeside(refs), "--not", ...refs]));
    return trees(["--no-walk", ...refs]).every((tree) => elsewhere.has(tree));
  }

  private paths(listing: string): string[] {
    return listing.split("\0").flatMap((name) => (name === "" ? [] : [`${this.root}/${name}`]));
  }

  private git(folder: string, args: readonly string[], input?: string): string {
    const inherited = Object.entries(process.env).filter(([name]) => !name.toUpperCase().startsWith("GIT_"));
    const { status, stdout } = childProcess().spawnSync("git", ["-C", folder, ...RUN_NOTHING, ...args], {
      // Git is not started in the project, where Windows or a relative PATH could find a `git` that the agent wrote.
      cwd: dirname(process.execPath),
      env: { ...Object.fromEntries(inherited), ...FETCH_NOTHING },
      input,
      encoding: "utf8",
      timeout: this.budget.msLeft(),
      killSignal: "SIGKILL",
      maxBuffer: MAX_OUTPUT_BYTES,
      windowsHide: true,
    });
    if (status !== 0) throw new SurveyError();
    return stdout;
  }
}

/** The arguments of `rev-list` for every branch and tag but `refs`. */
function refsBeside(refs: readonly string[]): string[] {
  return [...refs.map((ref) => `--exclude=${ref.replace(/^refs\/heads\//, "")}`), "--branches", "--tags", "--remotes"];
}
