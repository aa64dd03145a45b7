import type { Call, Loss, Note } from "../../base/call.ts";
import type { Effect } from "../effect.ts";
import { isUnder } from "../paths.ts";
import { tempRootOf, workspaceOf } from "../places.ts";
import type { SessionFiles } from "../session/files.ts";
import { knownWorktrees } from "../session/worktrees.ts";
import type { World } from "../world.ts";
import { Backups } from "./backups.ts";
import { FileStakes } from "./file-stakes.ts";
import { isSafeToDrop } from "./git-notes.ts";
import { RepositoryChanges } from "./repository-changes.ts";
import { lossShown } from "./shown.ts";
import { losesSomething, NO_LOSS, type Stake, sumOf } from "./stake.ts";

/** With these, git works on another repository than that of its folder. */
const REDIRECTS_GIT = /--git-dir|--work-tree|core\.worktree|GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)/i;
/** A worktree shares these with the project. */
const IN_SHARED_HISTORY: readonly Stake["kind"][] = ["commits", "stash", "history"];

/**
 * The effects of a call, with what each would lose. An effect that loses something gets `only_copy`, and a git command
 * that is known to lose nothing no longer counts as discarding work. Where that cannot be told, an effect stays as it is.
 */
export function withLosses(
  call: Call,
  effects: readonly Effect[],
  files: SessionFiles,
  world: World,
): { effects: readonly Effect[]; notes: Note[] } {
  if (!effects.some(({ kind, stakes }) => kind === "write" || kind === "delete" || stakes))
    return { effects, notes: [] };
  const fileStakes = new FileStakes(call.arguments, effects, files, world);
  const backups = new Backups(call.arguments, world);
  const changes = new RepositoryChanges();
  const measure = (stake: Stake): Loss | undefined =>
    world.survey?.measure(stake, (path) => files.historyOf(path)) ?? lossShown(stake, world);

  const hasStakes = effects.some(({ stakes }) => stakes);
  const isRedirected = hasStakes && REDIRECTS_GIT.test(JSON.stringify(call.arguments));
  const worktrees = hasStakes ? knownWorktrees(effects, world) : [];

  /** What a stake loses, or `undefined` if that is uncertain. */
  function lossOf(stake: Stake): Loss | undefined {
    if (isScratch(stake, worktrees, files, world)) return NO_LOSS;
    const loss = measure(stake);
    if (loss && losesSomething(loss)) return loss;
    return !changes.outdates(stake) && ((loss && !loss.recent) || isSafeToDrop(stake, world)) ? NO_LOSS : undefined;
  }

  function discarding(effect: Effect, stakes: readonly Stake[]): Effect {
    if (isRedirected || effect.remote !== undefined) return effect;
    const losses = stakes.map(lossOf);
    const loss = losses.reduce<Loss>((sum, one) => sumOf(sum, one ?? NO_LOSS), NO_LOSS);
    if (losesSomething(loss)) {
      return { ...effect, loss, traits: [...new Set([...effect.traits, "discards_work", "only_copy"] as const)] };
    }
    if (losses.includes(undefined)) return effect;
    return { ...effect, traits: effect.traits.filter((trait) => trait !== "discards_work") };
  }

  function destroying(effect: Effect): Effect {
    const loss = backups.track(effect) ?? lossOfFiles(effect);
    return loss ? { ...effect, loss, traits: [...effect.traits, "only_copy"] } : effect;
  }

  function lossOfFiles(effect: Effect): Loss | undefined {
    const stake = fileStakes.of(effect);
    const loss = stake && measure(stake);
    return stake && loss && losesSomething(loss) && !backups.absorbs(effect, stake.path, loss) ? loss : undefined;
  }

  const judged = effects.map((effect) => {
    const withLoss = effect.stakes ? discarding(effect, effect.stakes) : destroying(effect);
    changes.add(effect);
    return withLoss;
  });
  return { effects: judged, notes: backups.notes() };
}

/** Whether git works in a clone in a temporary folder, or on the files of a worktree that the session made. */
function isScratch({ kind, path }: Stake, worktrees: readonly string[], files: SessionFiles, world: World): boolean {
  const root = tempRootOf(path, world);
  const isTemporary = root !== undefined && root !== path;
  const worktree = worktrees.find((folder) => isUnder(path, folder));
  if (worktree !== undefined) {
    return !IN_SHARED_HISTORY.includes(kind) && (isTemporary || files.historyOf(worktree) === "own");
  }
  const isAroundProject = (folder: string): boolean => isUnder(world.disk(folder).real, path);
  return isTemporary && workspaceOf(path, world) === undefined && !world.place.workspace.some(isAroundProject);
}
