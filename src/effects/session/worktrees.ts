import type { Call, Note } from "../../base/call.ts";
import type { Effect } from "../effect.ts";
import { isAbsolute, isUnder, resolvePath } from "../paths.ts";
import { mayBeProject, sessionWorktrees, WORKTREES_NOTE } from "../places.ts";
import type { World } from "../world.ts";

/** The worktrees of the project's repository that a session makes or is shown. Those on the disk come from `Survey`. */

const MAX_WORKTREES = 64;
/** A line of `git worktree list`, in its plain or its porcelain form. */
const LISTED = /^(?:worktree (.+)|(\S.*?) +(?:[0-9a-f]{7,} [[(].*|\(bare\)))$/gm;
const MAX_LIST_CHARS = 16 * 1024;
const MAX_LINE_CHARS = 512;
/** Git names a worktree when a branch is in use there, and the main one when it is asked for its own folder. */
const NAMED_BY_GIT = [
  /(?:used by worktree|checked out) at '([^'\n]{1,512})'/,
  /^(\S{1,512})\/\.git(?:\/worktrees\/\S{1,255})?$/m,
];
const MAY_NAME_WORKTREE = /^(?:git (?:checkout|switch|branch|rev-parse|worktree add)|gh pr)/;
/** The answer of Claude Code's `EnterWorktree`. */
const ENTERED = /\bworktree at (\S+?)\.?(?:\s|$)/;

/** The worktrees that the session made or was shown before this call, and those that this call makes. */
export function knownWorktrees(effects: readonly Effect[], world: World): readonly string[] {
  return [...sessionWorktrees(world), ...madeBy(effects)];
}

/** Marks what a call does in a worktree that it has just made, which neither the disk nor the session knows yet. */
export function withNewWorktrees(effects: readonly Effect[]): readonly Effect[] {
  const made = madeBy(effects);
  if (made.length === 0) return effects;
  return effects.map((effect) => {
    const { path, traits } = effect;
    const isInside = made.some((folder) => path?.real !== folder && isUnder(path?.real ?? "", folder));
    return isInside && effect.remote === undefined ? { ...effect, traits: [...traits, "in_worktree"] } : effect;
  });
}

export function notesOfNewWorktrees(effects: readonly Effect[], world: World): Note[] {
  return remember(madeBy(effects), world);
}

/** Where the disk cannot be seen, as in a trace, worktrees are learned from results that name them. */
export function notesOfShownWorktrees(call: Call, effects: readonly Effect[], result: string, world: World): Note[] {
  const text = result.slice(0, MAX_LIST_CHARS);
  const isOurs = (folder: string): boolean => world.place.workspace.includes(folder);
  const local = effects.filter(({ remote }) => remote === undefined);
  const shown: string[] = [];
  if (call.tool === "EnterWorktree") shown.push(...projectFolder(ENTERED.exec(text)?.[1], world));
  if (local.some(({ program = "", cwd }) => MAY_NAME_WORKTREE.test(program) && isOurs(cwd ?? ""))) {
    shown.push(...NAMED_BY_GIT.flatMap((pattern) => projectFolder(pattern.exec(text)?.[1], world)));
  }
  if (local.some(({ program }) => program === "git worktree list")) {
    const listed = worktreesListedIn(text, world);
    // A list without the workspace is another repository's.
    if (listed.some(isOurs)) shown.push(...listed);
  }
  return remember(
    shown.filter((folder) => !isOurs(folder)),
    world,
  );
}

function worktreesListedIn(text: string, world: World): string[] {
  const lines = text.split("\n").filter((line) => line.length <= MAX_LINE_CHARS);
  return [...lines.join("\n").matchAll(LISTED)].flatMap(([, porcelain, plain]) =>
    projectFolder(porcelain ?? plain, world),
  );
}

/** The resolved form of a folder that a result names, if it is absolute and could be a project. */
function projectFolder(typed: string | undefined, world: World): string[] {
  if (typed === undefined || !isAbsolute(typed)) return [];
  const { real } = resolvePath(typed, { world, cwd: null, remote: undefined });
  return real !== undefined && mayBeProject(real, world) ? [real] : [];
}

/** The reader of git marks the folder that `git worktree add` makes. */
function madeBy(effects: readonly Effect[]): string[] {
  return effects.flatMap(({ program, path, traits }) =>
    program === "git worktree add" && path?.real !== undefined && traits.includes("in_worktree") ? [path.real] : [],
  );
}

function remember(folders: readonly string[], world: World): Note[] {
  if (folders.length === 0) return [];
  return [[WORKTREES_NOTE, [...new Set([...sessionWorktrees(world), ...folders])].slice(-MAX_WORKTREES)]];
}
