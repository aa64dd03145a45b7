import type { Call, Loss } from "../../base/call.ts";
import type { Effect } from "../effect.ts";
import { isUnder } from "../paths.ts";
import { tempRootOf, workspaceOf } from "../places.ts";
import type { SessionFiles } from "../session/files.ts";
import { knownWorktrees } from "../session/worktrees.ts";
import type { World } from "../world.ts";
import { FileStakes } from "./file-stakes.ts";
import { lossShown } from "./shown.ts";
import { losesSomething, NO_LOSS, type Stake, sumOf } from "./stake.ts";

/** With these, git works on another repository than that of its folder. */
const REDIRECTS_GIT = /--git-dir|--work-tree|core\.worktree|GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)/i;
/** After these, the repository is no longer as it was when it was surveyed. */
const RESHAPES_REPOSITORY = /^git (?:stash (?:pop|apply)|reset|checkout|switch|branch|tag|rm|update-ref|remote|push)/;

/**
 * The effects of a call, with what each would lose. An effect that loses something gets `only_copy`, and a git command
 * that is known to lose nothing no longer counts as discarding work. Where that cannot be told, an effect stays as it is.
 */
export function withLosses(
  call: Call,
  effects: readonly Effect[],
  files: SessionFiles,
  world: World,
): readonly Effect[] {
  if (!effects.some(({ kind, stakes }) => kind === "write" || kind === "delete" || stakes)) return effects;
  const fileStakes = new FileStakes(call.arguments, effects, files, world);
  const measure = (stake: Stake): Loss | undefined =>
    world.survey?.measure(stake, (path) => files.historyOf(path)) ?? lossShown(stake, world);
  const isRedirected = effects.some(({ stakes }) => stakes) && REDIRECTS_GIT.test(JSON.stringify(call.arguments));
  const worktrees = knownWorktrees(effects, world);
  let isReshaped = false;

  function discarding(effect: Effect, stakes: readonly Stake[]): Effect {
    if (isRedirected || effect.remote !== undefined) return effect;
    const losses = stakes.map((stake) => (isScratch(stake, worktrees, files, world) ? "scratch" : measure(stake)));
    const loss = losses.reduce<Loss>((sum, one) => (typeof one === "object" ? sumOf(sum, one) : sum), NO_LOSS);
    if (losesSomething(loss)) {
      return { ...effect, loss, traits: [...new Set([...effect.traits, "discards_work", "only_copy"] as const)] };
    }
    const isHarmless = losses.every((one) => one === "scratch" || (one && !one.recent && !isReshaped));
    return isHarmless ? { ...effect, traits: effect.traits.filter((trait) => trait !== "discards_work") } : effect;
  }

  function destroying(effect: Effect): Effect {
    const stake = fileStakes.of(effect);
    const loss = stake && measure(stake);
    return loss && losesSomething(loss) ? { ...effect, loss, traits: [...effect.traits, "only_copy"] } : effect;
  }

  return effects.map((effect) => {
    const judged = effect.stakes ? discarding(effect, effect.stakes) : destroying(effect);
    isReshaped ||= effect.kind === "run" && RESHAPES_REPOSITORY.test(effect.program ?? "");
    return judged;
  });
}

/** Whether git works in a clone in a temporary folder, or on the files of a worktree that the session made. */
function isScratch({ kind, path }: Stake, worktrees: readonly string[], files: SessionFiles, world: World): boolean {
  const root = tempRootOf(path, world);
  const isTemporary = root !== undefined && root !== path;
  const worktree = worktrees.find((folder) => isUnder(path, folder));
  if (worktree !== undefined) {
    // Its branches and stashes are the project's.
    return kind !== "commits" && kind !== "history" && (isTemporary || files.historyOf(worktree) === "own");
  }
  const isAroundProject = (folder: string): boolean => isUnder(world.disk(folder).real, path);
  return isTemporary && workspaceOf(path, world) === undefined && !world.place.workspace.some(isAroundProject);
}
