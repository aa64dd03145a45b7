import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { posix } from "node:path";
import type { DiskEntry, FileState } from "../base/call.ts";
import { currentTick } from "../base/clock.ts";

/** Linux's own limit on a chain of links. */
const MAX_LINKS = 40;
const MAX_PATH_CHARS = 4096;
const MAX_KNOWN_FOLDERS = 1000;
const MAX_SMALL_FILE_BYTES = 256 * 1024;
const QUIETLY = { throwIfNoEntry: false };

/** A cache of resolved folders, for one tick. Calls that are judged together have not run, so none has moved a link. */
let knownFolders = new Map<string, string>();
let knownInTick: number | undefined;
/** The folder that was last found. It is resolved without a test that it exists, which only avoids a costly error. */
let lastFound: string | undefined;

/** Resolves the links in a path as far as it exists. A dangling link is followed too, since a write would. */
export function lookAtDisk(path: string, linksLeft = MAX_LINKS): DiskEntry {
  if (path.length > MAX_PATH_CHARS) return { real: path, exists: false };
  const parent = posix.dirname(path);
  let exists = false;
  let state: FileState | undefined;
  try {
    const entry = lstatSync(path, QUIETLY);
    if (entry?.isSymbolicLink() && !existsSync(path) && linksLeft > 0) {
      const target = posix.resolve(realPath(parent), readlinkSync(path));
      return { real: lookAtDisk(target, linksLeft - 1).real, exists: true };
    }
    exists = entry !== undefined;
    if (entry?.isFile()) state = { modifiedMs: entry.mtimeMs, size: entry.size };
    // Where names ignore case, only this gives the name as it is on the disk.
    if (entry && (entry.isSymbolicLink() || process.platform !== "linux"))
      return { real: realPath(path), exists, state };
  } catch {
    // A path that the guard has no permission to read is resolved from its nearest readable parent.
  }
  if (parent === path || parent === ".") return { real: path, exists };
  const folder = realFolder(parent, linksLeft);
  return { real: folder === parent ? path : posix.join(folder, posix.basename(path)), exists, state };
}

/** The text of a small regular file. Nothing else is opened, since reading a pipe or a device could block. */
export function readSmallFile(path: string): string | undefined {
  try {
    const entry = statSync(path);
    return entry.isFile() && entry.size > 0 && entry.size <= MAX_SMALL_FILE_BYTES
      ? readFileSync(path, "utf8")
      : undefined;
  } catch {
    return undefined;
  }
}

function realFolder(folder: string, linksLeft: number): string {
  if (knownInTick !== currentTick()) knownFolders = new Map();
  knownInTick = currentTick();
  let real = knownFolders.get(folder);
  if (real !== undefined) return real;
  try {
    if (folder === lastFound || existsSync(folder)) {
      real = realPath(folder);
      lastFound = folder;
    }
  } catch {
    // The folder has been removed meanwhile, or is not readable.
  }
  real ??= lookAtDisk(folder, linksLeft).real;
  if (knownFolders.size < MAX_KNOWN_FOLDERS) knownFolders.set(folder, real);
  return real;
}

function realPath(path: string): string {
  return portablePath(realpathSync.native(path));
}

/** A path of this machine in the form that effects use. */
export function portablePath(path: string): string {
  return process.platform === "win32" ? path.replaceAll("\\", "/") : path;
}
