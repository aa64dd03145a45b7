import { readdirSync } from "node:fs";
import { posix, resolve } from "node:path";
import { lookAtDisk, portablePath } from "../disk.ts";
import { smallFile } from "./contents.ts";
import { rootOf } from "./repository.ts";

const MAX_WORKTREES = 256;
const MAX_POINTER_BYTES = 4096;

/** Where `folder` lies in each other worktree of its repository. Reads git's own files, and starts no process. */
export function otherWorktrees(folder: string): string[] {
  const real = lookAtDisk(folder).real;
  const root = rootOf(real);
  if (root === undefined) return [];
  const own = gitFolderOf(root);
  const common = follow(`${own}/commondir`) ?? own;
  const linked = namesIn(`${common}/worktrees`).flatMap((name) => {
    const record = `${common}/worktrees/${name}`;
    const marker = follow(`${record}/gitdir`);
    // The worktree must point back, or one forged line would make any folder part of the project.
    return marker !== undefined && follow(marker) === record ? [posix.dirname(marker)] : [];
  });
  const isMember = common === own || linked.includes(root);
  const main = posix.basename(common) === ".git" ? [posix.dirname(common)] : [];
  return isMember ? [...main, ...linked].filter((one) => one !== root).map((one) => one + real.slice(root.length)) : [];
}

function gitFolderOf(root: string): string {
  return follow(`${root}/.git`) ?? `${root}/.git`;
}

/** The path that one of git's pointer files holds. */
function follow(file: string): string | undefined {
  const text = smallFile(file, MAX_POINTER_BYTES)?.toString();
  const target = text?.replace(/^gitdir: /, "").trim();
  return target ? lookAtDisk(portablePath(resolve(posix.dirname(file), target))).real : undefined;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).slice(0, MAX_WORKTREES);
  } catch {
    return [];
  }
}
