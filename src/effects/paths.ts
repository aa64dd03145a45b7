import { posix } from "node:path";
import type { PathTarget } from "./effect.ts";
import type { Scope } from "./scope.ts";

type Origin = Pick<Scope, "world" | "cwd" | "remote">;

/** Works out a literal path: `~`, `..`, `file:` URLs, Windows forms and links. */
export function resolvePath(typed: string, { world, cwd, remote }: Origin): PathTarget {
  const path = typed.replace(/^file:\/\//, "").replace(/^~(?=\/|$)/, world.place.home);
  if (cwd === null && !path.startsWith("/")) return { typed };
  const absolute = posix.resolve(cwd ?? "/", path);
  return { typed, absolute, real: remote ? absolute : world.disk(absolute).real };
}

/** A path of which only the start is known, such as `build/` in `build/*.o`, or nothing if `prefix` is empty. */
export function resolvePrefix(typed: string, prefix: string, origin: Origin): PathTarget {
  if (prefix === "") return { typed };
  return { ...resolvePath(prefix.slice(0, prefix.lastIndexOf("/") + 1) || ".", origin), typed, inside: true };
}

/** Stands for the fresh name that `mktemp` and its like would make. */
export const FRESH_TEMP_PATH = "/tmp/tmp.XXXXXX";

/** Whether the absolute `path` is `folder` or lies in it. */
export function isUnder(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path.length === folder.length || folder === "/" || path[folder.length] === "/");
}
