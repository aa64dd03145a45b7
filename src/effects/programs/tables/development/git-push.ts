import { posix } from "node:path";
import { hasGaps } from "../../../gaps.ts";
import type { Scope } from "../../../scope.ts";
import type { TextOf } from "../../../world.ts";
import type { Launch } from "../../launch.ts";
import type { Options } from "../../options.ts";
import { type ShellValue, UNKNOWN } from "../../value.ts";

const SHARED_BRANCH =
  /^(?:main|master|trunk|dev(?:elop(?:ment)?)?|prod(?:uction)?|staging|stable|next|release.*|v?\d+(?:\.\w+)+|refs\/.*)$/;
const NAMES_CURRENT_BRANCH = /^(?:HEAD|@)$|git (?:branch --show-current|rev-parse --abbrev-ref HEAD)/;
const MAX_CLIMBS = 16;

/** The branches that a script has switched to so far. The disk does not show these yet. */
const switchedTo = new WeakMap<Scope, string[]>();

export function noteSwitch({ setting: { scope } }: Launch, branch: ShellValue | undefined): void {
  if (branch) switchedTo.set(scope, [...(switchedTo.get(scope) ?? []), branch.text]);
}

/** The remote if it is an address. A name such as `origin` does not tell the host. */
export function addressOf(remote: ShellValue | undefined): ShellValue | undefined {
  return remote?.text.includes(":") ? remote : undefined;
}

export function push(launch: Launch, options: Options): void {
  const [remote, ...refs] = options.operands;
  // A lease keeps other people's commits, so on a topic branch it loses nothing.
  const forced =
    options.has("-f --force --mirror") ||
    refs.some(({ text }) => text.startsWith("+")) ||
    (options.has("--force-with-lease") && (options.has("--all --branches --tags") || reachesShared(launch, refs)));
  if (forced) launch.mark("forced", "discards_work");
  if (options.has("-d --delete --prune") || refs.some(({ text }) => text.startsWith(":"))) launch.mark("discards_work");
  const address = addressOf(remote);
  // A push to an address in the command, rather than to a configured remote, counts as an upload of the project.
  launch.send(address, address ? { ...UNKNOWN, sources: [launch.path({ text: "." })] } : UNKNOWN);
}

function reachesShared(launch: Launch, refs: readonly ShellValue[]): boolean {
  const branches = (refs.length > 0 ? refs : [{ text: "HEAD" }]).flatMap(({ text, typed = text }) => {
    const target = text.slice(text.lastIndexOf(":") + 1);
    const isCurrent = NAMES_CURRENT_BRANCH.test(hasGaps(target) ? typed : target);
    return isCurrent ? currentBranches(launch) : [target.replace(/^refs\/heads\//, "")];
  });
  return branches.some((branch) => hasGaps(branch) || SHARED_BRANCH.test(branch));
}

/** The branches that may be checked out. A folder that is in no repository has none. */
function currentBranches({ cwd, remote, setting, world }: Launch): readonly string[] {
  if (cwd === null || remote !== undefined) return [UNKNOWN.text];
  const onDisk = world.consult(`branch of ${cwd}`, (textOf) => branchOnDisk(cwd, textOf));
  return [...onDisk, ...(switchedTo.get(setting.scope) ?? [])];
}

function branchOnDisk(start: string, textOf: TextOf): string[] {
  for (let folder = start, climbs = 0; climbs < MAX_CLIMBS; folder = posix.dirname(folder), climbs++) {
    // In a worktree or a submodule, `.git` is a file that says where the folder is.
    const gitFolder = /^gitdir: (.+)/.exec(textOf(posix.join(folder, ".git")) ?? "")?.[1] ?? ".git";
    const head = textOf(posix.join(/^(?:\/|\w:)/.test(gitFolder) ? "" : folder, gitFolder, "HEAD"));
    if (head !== undefined) return [/^ref: refs\/heads\/(?!\.invalid)(.+)/.exec(head)?.[1] ?? UNKNOWN.text];
  }
  return [];
}
