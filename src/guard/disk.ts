import { existsSync, lstatSync, readlinkSync, realpathSync } from "node:fs";
import { posix } from "node:path";
import type { DiskEntry } from "../base/call.ts";

/** Linux's own limit on a chain of links. */
const MAX_LINKS = 40;
const MAX_PATH_CHARS = 4096;

/** Resolves the links in a path as far as it exists. A dangling link is followed too, since a write would. */
export function lookAtDisk(path: string, linksLeft = MAX_LINKS): DiskEntry {
  try {
    if (path.length > MAX_PATH_CHARS) return { real: path, exists: false };
    const entry = lstatSync(path, { throwIfNoEntry: false });
    if (entry?.isSymbolicLink() && !existsSync(path) && linksLeft > 0) {
      const target = posix.resolve(realPath(posix.dirname(path)), readlinkSync(path));
      return { real: lookAtDisk(target, linksLeft - 1).real, exists: true };
    }
    if (entry) return { real: realPath(path), exists: true };
  } catch {
    // What the guard may not look at is judged by the nearest folder that it may.
  }
  const parent = posix.dirname(path);
  if (parent === path || parent === ".") return { real: path, exists: false };
  const { real } = lookAtDisk(parent, linksLeft);
  return { real: real === parent ? path : posix.join(real, posix.basename(path)), exists: false };
}

function realPath(path: string): string {
  return portablePath(realpathSync.native(path));
}

/** A path of this machine in the form that effects use. */
export function portablePath(path: string): string {
  return process.platform === "win32" ? path.replaceAll("\\", "/") : path;
}
