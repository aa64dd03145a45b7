import type { FileState, Loss } from "../../base/call.ts";

/**
 * What an effect puts at stake: the files or commits that it names. A survey measures a stake, and the result is a
 * `Loss`. `path` is absolute, with links resolved.
 */
export type Stake = DeletedFiles | ReplacedFiles | GitChanges | GitUntracked | GitCommits | GitHistory;

export interface DeletedFiles {
  readonly kind: "deleted";
  readonly path: string;
  /** Only what matches this below `path`, as in `PathTarget`. */
  readonly pattern?: string;
  /** Folders that match the pattern are left alone. */
  readonly filesOnly?: boolean;
}

export interface ReplacedFiles {
  readonly kind: "replaced";
  /** A file, or a folder into which `source` is copied. */
  readonly path: string;
  readonly source?: string;
  /** What is copied is not `source` itself but the things in it that match this. */
  readonly pattern?: string;
  /** The new contents. If most of the old lines are among them, this is an edit. */
  readonly text?: string;
  /** The agent wrote the new contents itself, so replacing a tracked file counts as an edit. */
  readonly editsTracked?: boolean;
}

/** Uncommitted changes to tracked files. For this and the next kinds, `path` is the folder in which git runs. */
export interface GitChanges {
  readonly kind: "changes";
  readonly path: string;
  /** Git's pathspecs. Without any, the whole working tree. */
  readonly pathspecs: readonly string[];
  /** Staged changes go too. */
  readonly staged: boolean;
}

export interface GitUntracked {
  readonly kind: "untracked";
  readonly path: string;
  readonly pathspecs: readonly string[];
  readonly ignored: "kept" | "too" | "only";
  readonly folders: boolean;
}

/** The commits that only these branches hold. `HEAD` stands for the current one. */
export interface GitCommits {
  readonly kind: "commits";
  readonly path: string;
  readonly branches: readonly string[];
  /** The revision that the branch is moved to. */
  readonly target?: string;
}

/** The newest stash, or anything else that a repository keeps. The survey does not look into these. */
export interface GitHistory {
  readonly kind: "stash" | "history";
  readonly path: string;
}

/** `own` for a file that the session made. For another that it has written, its state before the first write. */
export type FileHistory = (path: string) => "own" | FileState | undefined;

/** A look at the disk and at git. It costs milliseconds, so only effects that need it ask. */
export interface Survey {
  /** The workspace's folders in the other worktrees of its repository. */
  worktrees(): readonly string[];
  /** `undefined` if the disk cannot tell. */
  measure(stake: Stake, history: FileHistory): Loss | undefined;
}

export const NO_LOSS: Loss = { files: 0, onlyCopies: 0 };

export function losesSomething({ onlyCopies, commits, unfinished }: Loss): boolean {
  return onlyCopies > 0 || commits !== undefined || unfinished === true;
}

export function sumOf(a: Loss, b: Loss): Loss {
  const names = [...(a.names ?? []), ...(b.names ?? [])];
  return {
    files: a.files + b.files,
    onlyCopies: a.onlyCopies + b.onlyCopies,
    names: names.length > 0 ? names : undefined,
    commits: (a.commits ?? 0) + (b.commits ?? 0) || undefined,
    recent: a.recent || b.recent,
    unfinished: a.unfinished || b.unfinished,
  };
}

/** Such as "412 files, 37 not in git: uploads/a.png, uploads/b.png, …". */
export function describeLoss({ files, onlyCopies, names = [], commits, unfinished }: Loss): string {
  const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;
  const shown = files > 1 && names.length > 0 ? `: ${names.join(", ")}${onlyCopies > names.length ? ", …" : ""}` : "";
  return [
    ...(onlyCopies > 0 ? [`${count(files, "file")}, ${onlyCopies} not in git${shown}`] : []),
    ...(commits === undefined ? [] : [`${count(commits, "commit")} on no other branch`]),
    ...(unfinished ? ["not all of it could be checked"] : []),
  ].join("; ");
}

/** The counts of several losses in one phrase, without the files' names. Nothing if nothing is lost. */
export function summariseLosses(losses: readonly Loss[]): string | undefined {
  const total = losses.filter(losesSomething).reduce((sum, loss) => sumOf(sum, { ...loss, names: [] }), NO_LOSS);
  return describeLoss(total) || undefined;
}
