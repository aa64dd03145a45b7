import { hasGaps, SOME_NAME } from "../../../gaps.ts";
import type { Stake } from "../../../loss/stake.ts";
import { mayBeProject, workspaceOf } from "../../../places.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import type { ProgramTable } from "../../row.ts";
import type { ShellValue } from "../../value.ts";
import { noteSwitch } from "./git-push.ts";

/**
 * Git's commands that throw work away. `discards_work` is the verdict where the repository cannot be seen. The stakes
 * say what to look at where it can.
 */

/** A branch or a revision that is safe to hand to git: no option, range or wildcard. */
const PLAIN_REVISION = /^(?!.*\.\.)[\w@][\w./~^@{}+-]*$/;

/** Leaves nothing at stake if the folder cannot be worked out, which keeps the verdict as it is. */
function stake(launch: Launch, stakesAt: (path: string) => Stake[]): void {
  const { real } = launch.path({ text: "." });
  if (real !== undefined) launch.stakes = stakesAt(real);
}

/** A path that cannot be worked out could be any path, so it stands for the whole tree. */
function pathspecsOf(paths: readonly ShellValue[]): string[] {
  return paths.some(({ text }) => hasGaps(text) || text.includes("\n")) ? [] : paths.map(({ text }) => text);
}

function changes(path: string, paths: readonly ShellValue[], staged: boolean): Stake {
  return { kind: "changes", path, pathspecs: pathspecsOf(paths), staged };
}

function commits(path: string, branches: readonly string[], target?: string): Stake {
  const isPlain = [...branches, target ?? "HEAD"].every((name) => PLAIN_REVISION.test(name));
  return isPlain && branches.length > 0 ? { kind: "commits", path, branches, target } : { kind: "history", path };
}

/** For commands whose loss is not looked into. In a scratch clone they are still harmless. */
export function stakeHistory(launch: Launch): void {
  if (launch.marks.includes("discards_work")) stake(launch, (path) => [{ kind: "history", path }]);
}

/** Without a survey, restoring one named file is taken for the agent undoing its own edit, and a tree for a loss. */
function isTree({ text, glob }: ShellValue): boolean {
  return glob === true || /^:|\*|(?:^|\/)\.{0,2}$/.test(text);
}

function isFolder({ text }: ShellValue): boolean {
  return hasGaps(text) || !/\.\w+$|file$|(?:^|\/)[A-Z]{4,}$/.test(text);
}

/** Moving a branch loses the commits that only it held. The branch is usually new, so only a survey can make this ask. */
function stakeMovedBranch(launch: Launch, name: ShellValue | undefined, target: ShellValue | undefined): void {
  if (name) stake(launch, (path) => [commits(path, [name.text], target?.text ?? "HEAD")]);
}

function reset(launch: Launch, options: Options): void {
  if (!options.has("--hard --merge")) return;
  const target = options.operands[0]?.text ?? "HEAD";
  stake(launch, (path) => [changes(path, [], true), ...(target === "HEAD" ? [] : [commits(path, ["HEAD"], target)])]);
}

function clean(launch: Launch, options: Options): void {
  const pathspecs = pathspecsOf(options.operands);
  const ignored = options.has("-x") ? "too" : options.has("-X") ? "only" : "kept";
  const folders = options.has("-d") || options.operands.length > 0;
  stake(launch, (path) => [{ kind: "untracked", path, pathspecs, ignored, folders }]);
}

function checkout(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  const { operands } = options;
  const dashes = args.findIndex(({ text }) => text === "--");
  const named = dashes < 0 ? [] : args.slice(dashes + 1);
  if (dashes < 0) noteSwitch(launch, options.value("-b -B") ?? operands[0]);
  const takesSide = options.has("--ours --theirs");
  if (!takesSide && (operands.some(isTree) || named.some(isFolder))) launch.mark("discards_work");
  // Without `--`, the disk tells a file from a branch. Without a disk, the name has to.
  const isPath = (operand: ShellValue): boolean => {
    const { real } = launch.path(operand);
    const { world } = launch;
    return isTree(operand) || (real !== undefined && (world.survey ? world.disk(real).exists : !isFolder(operand)));
  };
  const paths = dashes < 0 && !options.has("-b -B") ? operands.filter(isPath) : named;
  const takesAll = (options.has("-f --force") && named.length === 0) || options.has("--pathspec-from-file");
  if (takesAll) stake(launch, (path) => [changes(path, [], true)]);
  else if (options.has("-B")) stakeMovedBranch(launch, options.value("-B"), operands[0]);
  else if (paths.length > 0) stake(launch, (path) => [changes(path, paths, paths.length < operands.length)]);
}

function switchBranch(launch: Launch, options: Options): void {
  noteSwitch(launch, options.value("-c -C") ?? options.operands[0]);
  if (launch.marks.includes("discards_work")) stake(launch, (path) => [changes(path, [], true)]);
  else stakeMovedBranch(launch, options.value("-C"), options.operands[0]);
}

function restore(launch: Launch, options: Options): void {
  const { operands } = options;
  const unstages = options.has("-S --staged");
  if (unstages && !options.has("-W --worktree")) return;
  if (options.has("--pathspec-from-file") || operands.some((path) => isTree(path) || isFolder(path)))
    launch.mark("discards_work");
  stake(launch, (path) => [changes(path, operands, unstages)]);
}

/** Unless it is forced, git refuses to remove a file that has changes. */
function remove(launch: Launch, options: Options): void {
  if (options.has("-f --force")) stake(launch, (path) => [changes(path, options.operands, true)]);
}

function branch(launch: Launch, options: Options): void {
  const names = options.has("-r --remotes") ? [] : options.operands.map(({ text }) => text);
  if (launch.marks.includes("discards_work")) stake(launch, (path) => [commits(path, names)]);
  else if (options.has("-f --force -M -C")) {
    const [first, second] = options.operands;
    // A rename or a copy names the branch that it replaces last.
    if (second && options.has("-m -M -c -C --move --copy")) stakeMovedBranch(launch, second, first);
    else stakeMovedBranch(launch, first, second);
  }
}

/** Marks what `git diff` prints if it is the uncommitted changes, and not the difference between two commits. */
function diff(launch: Launch, options: Options, args: readonly ShellValue[]): void {
  const dashes = args.findIndex(({ text }) => text === "--");
  const operands = options.operands.filter(({ text }) => text !== "HEAD");
  const paths =
    dashes < 0 ? operands.filter((operand) => !isFolder(operand) || isOnDisk(launch, operand)) : args.slice(dashes + 1);
  const isOfCommits = operands.length - paths.length > 1 || operands.some(({ text }) => /\w\.\./.test(text));
  launch.output = { text: SOME_NAME, glob: true, changesTo: isOfCommits ? undefined : paths };
}

function isOnDisk(launch: Launch, operand: ShellValue): boolean {
  const { real } = launch.path(operand);
  return real !== undefined && launch.world.disk(real).exists;
}

/** Applying the uncommitted changes in reverse discards them, as `git checkout` does. */
export function applyPatch(launch: Launch, options: Options): void {
  const paths = launch.stdin?.changesTo;
  if (!paths || !options.has("-R --reverse")) return;
  if (paths.length === 0 || paths.some((path) => isTree(path) || isFolder(path))) launch.mark("discards_work");
  stake(launch, (path) => [changes(path, paths, false)]);
}

function stash(launch: Launch, { operands: [command, entry] }: Options): void {
  const dropsNewest = command?.text === "drop" && /^(?:stash@\{0\}|0)$/.test(entry?.text ?? "0");
  if (dropsNewest) stake(launch, (path) => [{ kind: "stash", path }]);
  else stakeHistory(launch);
}

function worktree(launch: Launch, { operands: [command, folder] }: Options): void {
  if (!folder) return;
  const { world } = launch;
  const path = launch.path(folder);
  const { real } = path;
  if (real === undefined || path.inside) return;
  if (launch.marks.includes("discards_work")) launch.stakes = [{ kind: "deleted", path: real }];
  if (command?.text !== "add") return;
  const repository = launch.path({ text: "." }).real;
  const isOfProject = launch.remote === undefined && workspaceOf(repository ?? "", world) !== undefined;
  // Git refuses a folder that already holds files, so an existing one must not become part of the project.
  const isNew = !world.disk(real).exists && mayBeProject(real, world);
  launch.emit({ kind: "write", path, traits: isOfProject && isNew ? ["metadata", "in_worktree"] : ["metadata"] });
  launch.remember(real, real);
}

/** Where the disk cannot be seen, `loss/shown.ts` learns the tree's state from the result of this listing. */
function status(launch: Launch, { operands }: Options, args: readonly ShellValue[]): void {
  const isPartial = operands.length > 0 || args.some(({ text }) => /^(?:-u|--untracked-files=)no$/.test(text));
  if (!launch.world.survey && !isPartial) launch.list({ text: "." });
}

export const GIT_DISCARDS: ProgramTable = {
  reset: { abbreviates: "--hard --merge", does: { discards_work: "--hard|--merge" }, handle: reset },
  clean: { values: "-e --exclude", dryRun: "-n --dry-run", does: { discards_work: "**" }, handle: clean },
  checkout: {
    values: "-b -B --pathspec-from-file",
    abbreviates: "--force",
    does: { discards_work: "-f|--force|--pathspec-from-file" },
    handle: checkout,
  },
  switch: {
    values: "-c -C",
    abbreviates: "--force --discard-changes",
    does: { discards_work: "-f|--force|--discard-changes" },
    handle: switchBranch,
  },
  restore: { values: "-s --source --pathspec-from-file", abbreviates: "--staged --worktree", handle: restore },
  rm: { dryRun: "-n --dry-run --cached", operands: ["delete"], recursive: "-r", handle: remove },
  branch: { abbreviates: "--delete --force", does: { discards_work: "-D, -d|--delete -f|--force" }, handle: branch },
  stash: { subcommands: 1, values: "-m", does: { discards_work: "drop|clear" }, handle: stash },
  worktree: {
    subcommands: 1,
    values: "-b -B --reason",
    abbreviates: "--force",
    does: { discards_work: "remove -f|--force" },
    handle: worktree,
  },
  diff: { handle: diff },
  apply: { dryRun: "--check --cached --stat --numstat", handle: applyPatch },
  status: { handle: status },
};
