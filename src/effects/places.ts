import type { Effect, PathTarget } from "./effect.ts";
import { isUnder, mayMatch } from "./paths.ts";
import { inSystemFolder, isVitalFolder } from "./sensitive-paths.ts";
import type { World } from "./world.ts";

/**
 * Places where changes are ordinary: the workspace, temporary folders and caches. These tests use only a path's resolved
 * form, so a link cannot make a file elsewhere count as one of them.
 */

const TEMP_ROOT =
  /^(?:\/private)?\/(?:tmp|var\/tmp|dev\/shm|var\/folders\/[^/]+\/[^/]+\/T)(?=\/|$)|^[A-Za-z]:\/(?:[Ww]indows\/|Users\/[^/]+\/AppData\/Local\/)?[Tt]emp(?=\/|$)/;
const SINK = /^\/dev\/(?:null|zero|u?random|tty|std(?:in|out|err)|fd\/\d+)$/;
/** Caches below the home folder, as patterns separated by white space. */
const CACHE_FOLDERS = String.raw`
  \.cache Library/Caches Library/Developer/Xcode/DerivedData AppData/Local/(?:npm-cache|go-build|(?:pip|uv|Yarn)/[Cc]ache)
  \.npm/_\w+ \.yarn/(?:berry/)?cache \.bun/install/cache \.pnpm-store (?:Library|\.local/share)/pnpm/store \.node-gyp
  \.gradle/(?:caches|daemon) \.cargo/(?:registry|git) go/pkg/mod \.nuget/packages \.pub-cache \.composer/cache \.ccache
  \.m2/repository`;
const CACHE = new RegExp(`^/(?:${CACHE_FOLDERS.trim().split(/\s+/).join("|")})(?:/|$)`);
/** What git leaves in `.git` when it is interrupted: locks, and drafts of messages. */
const GIT_LEFTOVER = /\.lock$|\/(?:\w+_(?:EDIT)?MSG|gc\.log)$/;

/** The session's note that lists the worktrees which it made or was shown. */
export const WORKTREES_NOTE = "worktrees";

/** Whether a path is a device, such as `/dev/null`, that neither stores nor reveals anything. */
export function isSink(path: string | undefined): boolean {
  return path !== undefined && SINK.test(path);
}

/** The form of `folder` that the resolved path `real` lies in: as given, or with its own links resolved. */
export function landsIn(real: string, folder: string, world: World): string | undefined {
  if (isUnder(real, folder)) return folder;
  const resolved = world.disk(folder).real;
  return isUnder(real, resolved) ? resolved : undefined;
}

/** The workspace folder, or its counterpart in another worktree of the repository, that a resolved path lies in. */
export function workspaceOf(real: string, world: World): string | undefined {
  for (const folder of world.place.workspace) {
    const root = landsIn(real, folder, world);
    if (root !== undefined) return root;
  }
  const holds = (folder: string): boolean => isUnder(real, folder) && !isVitalFolder(folder, world.place);
  return sessionWorktrees(world).find(holds) ?? world.survey?.worktrees().find(holds);
}

export function sessionWorktrees(world: World): readonly string[] {
  const note = world.note(WORKTREES_NOTE);
  return Array.isArray(note) ? note.filter((folder) => typeof folder === "string") : [];
}

/** The client's working folder, if a resolved path lies in it and `mayBeProject` holds of it. */
export function clientFolderOf(real: string, world: World): string | undefined {
  const { clientFolder } = world.place;
  const root = clientFolder === undefined ? undefined : landsIn(real, clientFolder, world);
  return root !== undefined && mayBeProject(root, world) ? root : undefined;
}

/** Whether a resolved folder is neither the home folder, nor the system's, nor one where programs keep settings. */
export function mayBeProject(folder: string, world: World): boolean {
  if (isVitalFolder(folder, world.place)) return false;
  const home = landsIn(folder, world.place.home, world);
  if (home === undefined) return !inSystemFolder(folder) || tempRootOf(folder, world) !== undefined;
  const below = folder.slice(home.length);
  return below !== "" && (!/^\/(?:\.|(?:Library|AppData)(?:\/|$))/.test(below) || /worktrees\/./.test(below));
}

/** The temporary folder that a resolved path lies in. A home folder under it does not count as temporary. */
export function tempRootOf(real: string, world: World): string | undefined {
  const root = TEMP_ROOT.exec(real)?.[0] ?? (real.startsWith("/") ? landsIn(real, "/tmp", world) : undefined);
  if (root === undefined) return undefined;
  const home = landsIn(real, world.place.home, world);
  return home !== undefined && isUnder(home, root) ? undefined : root;
}

export function isCache(real: string, world: World): boolean {
  const home = landsIn(real, world.place.home, world);
  return home !== undefined && CACHE.test(real.slice(home.length));
}

/** Whether an effect takes in all of the folder at its path, rather than chosen things in it. */
export function takesAll({ path, traits }: Effect): boolean {
  if (!path?.inside) return true;
  const matchesAll = path.pattern !== undefined && /^[*/]*$|^\*\.\*$/.test(path.pattern);
  return matchesAll && (traits.includes("recursive") || path.typed.endsWith("*"));
}

/** Whether an effect deletes the whole of `folder`, or a folder above it. */
export function deletesAllOf(effect: Effect, folder: string): boolean {
  const { kind, path } = effect;
  if (kind !== "delete" || path?.real === undefined) return false;
  return (isUnder(folder, path.real) && takesAll(effect)) || (path.real !== folder && reaches(path, folder));
}

/** Whether an effect deletes a project at `root`, or its history. */
export function deletesProject(effect: Effect, root: string): boolean {
  const { kind, path } = effect;
  if (kind !== "delete" || path?.real === undefined) return false;
  if (deletesAllOf(effect, root) || reaches(path, `${root}/.git`)) return true;
  const history = `${root}/.git`.toLowerCase();
  return isUnder(path.real.toLowerCase(), history) && !GIT_LEFTOVER.test(path.pattern ?? path.real);
}

function reaches(path: PathTarget, folder: string): boolean {
  return path.pattern !== undefined && mayMatch(path, folder, true) && !path.pattern.endsWith(".lock");
}
