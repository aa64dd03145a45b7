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
export function notesOfShownWorktrees(call: Call, effects: readonly Effect[], text: string, world: World): Note[] {
  const folderOf = (typed = ""): string[] => {
    const { real } = isAbsolute(typed)
      ? resolvePath(typed, { world, cwd: null, remote: undefined })
      : { real: undefined };
    return real !== undefined && mayBeProject(real, world) ? [real] : [];
  };
  if (call.tool === "EnterWorktree") return remember(folderOf(ENTERED.exec(text)?.[1]), world);
  const runsInProject = (name: RegExp): boolean =>
    effects.some(({ program = "", remote, cwd }) => name.test(program) && remote === undefined && isOurs(cwd ?? ""));
  const isOurs = (folder: string): boolean => world.place.workspace.includes(folder);
  const named = runsInProject(/^(?:git (?:checkout|switch|branch|rev-parse|worktree add)|gh pr)/)
    ? NAMED_BY_GIT.flatMap((pattern) => folderOf(pattern.exec(text.slice(0, MAX_LIST_CHARS))?.[1]))
    : [];
  if (!effects.some(({ program, remote }) => program === "git worktree list" && remote === undefined)) {
    return remember(
      named.filter((folder) => !isOurs(folder)),
      world,
    );
  }
  const lines = text.slice(0, MAX_LIST_CHARS).split("\n");
  const short = lines.filter((line) => line.length <= MAX_LINE_CHARS).join("\n");
  const listed = [...short.matchAll(LISTED)].flatMap(([, porcelain, plain]) => folderOf(porcelain ?? plain));
  const others = listed.filter((folder) => !isOurs(folder));
  return listed.some(isOurs) ? remember(others, world) : [];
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
