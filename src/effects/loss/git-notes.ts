import type { Note } from "../../base/call.ts";
import type { Effect } from "../effect.ts";
import { maskTokens } from "../session/secrets.ts";
import type { World } from "../world.ts";
import type { Stake } from "./stake.ts";

/**
 * What a session remembers of its own git commands. It goes by what git printed, because `git checkout -b` fails on a
 * branch that exists, and `git stash pop` on files that are in the way.
 */

/** The folder whose newest stash has been applied and kept, if nothing has been stashed or discarded since. */
const APPLIED_STASH = "git:applied";

const MAKES_BRANCH = /^git (?:checkout|switch|worktree add)$/;
const NEW_BRANCH = /^(?:Switched to a new branch|Preparing worktree \(new branch) '([^'\n]{1,200})'/gm;
const APPLIES_STASH = /^git stash (?:apply|pop)$/;
const NOT_APPLIED = /^(?:error|fatal):|^Aborting|already exists, no checkout/m;
const TOUCHES_STASH_OR_TREE = /^git (?:stash(?! list| show)|reset|checkout|switch|restore|clean)/;

export function notesOfGitCall(effects: readonly Effect[], world: World): Note[] {
  const touches = effects.some(({ kind, program = "" }) => kind === "run" && TOUCHES_STASH_OR_TREE.test(program));
  return touches && world.note(APPLIED_STASH) ? [[APPLIED_STASH, false]] : [];
}

export function notesOfGitResult(effects: readonly Effect[], text: string, world: World): Note[] {
  const runs = effects.filter(({ kind, remote, cwd }) => kind === "run" && remote === undefined && cwd);
  const maker = runs.find(({ program = "" }) => MAKES_BRANCH.test(program));
  const made = maker ? [...text.matchAll(NEW_BRANCH)] : [];
  const notes = made.map(([, branch = ""]): Note => [branchKey(branch, world), maker?.cwd ?? ""]);
  const last = runs.findLast(({ program = "" }) => TOUCHES_STASH_OR_TREE.test(program));
  return last && keepsAppliedStash(last, text) ? [...notes, [APPLIED_STASH, last.cwd ?? ""]] : notes;
}

/** Whether a stake is on branches that the session made, or on a stash whose changes are in the working tree. */
export function isSafeToDrop(stake: Stake, world: World): boolean {
  if (stake.kind === "stash") return world.note(APPLIED_STASH) === stake.path;
  return stake.kind === "commits" && stake.branches.every((name) => world.note(branchKey(name, world)) === stake.path);
}

function branchKey(branch: string, world: World): string {
  return `git:branch:${maskTokens(branch, world)}`;
}

/** `pop` keeps its stash only after a conflict. Once it has dropped it, the newest stash is another one. */
function keepsAppliedStash({ program = "", command }: Effect, text: string): boolean {
  const namesOlder = command?.words.some((word) => /^(?:stash@\{)?[1-9]/.test(word.text));
  if (!APPLIES_STASH.test(program) || namesOlder || NOT_APPLIED.test(text)) return false;
  return program.endsWith("apply") || /^CONFLICT /m.test(text);
}
