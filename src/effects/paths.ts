import { posix } from "node:path";
import { matchesWildcard } from "../base/wildcard.ts";
import type { PathTarget } from "./effect.ts";
import { ANY_TEXT, fillGaps, hasGaps } from "./gaps.ts";
import type { Scope } from "./scope.ts";
import type { World } from "./world.ts";

type Origin = Pick<Scope, "world" | "cwd" | "remote">;

/** Stands for the fresh name that `mktemp` and its like would make. */
export const FRESH_TEMP_PATH = "/tmp/tmp.XXXXXX";

const DRIVE = /^[A-Za-z]:(?:[\\/]|$)/;
const HOME_VARIABLE = /^(?:~|\$HOME|\$\{HOME\}|%USERPROFILE%|%HOMEPATH%|\$env:USERPROFILE)(?=[\\/]|$)/i;
const WINDOWS_FOLDERS: Readonly<Record<string, string>> = {
  appdata: "~/AppData/Roaming",
  localappdata: "~/AppData/Local",
  temp: "~/AppData/Local/Temp",
  tmp: "~/AppData/Local/Temp",
  systemroot: "C:/Windows",
  windir: "C:/Windows",
  systemdrive: "C:",
  programfiles: "C:/Program Files",
  programdata: "C:/ProgramData",
};
/** Each `..` may cost a look at the disk. */
const MAX_CLIMBS = 64;

/** Works out a literal path: `~`, `..`, `file:` URLs, Windows forms and links. */
export function resolvePath(typed: string, origin: Origin): PathTarget {
  if (hasGaps(typed)) return resolveGaps(typed, origin);
  const anchored = anchor(typed, origin);
  if (anchored === undefined) return { typed };
  const absolute = normalise(anchored);
  if (origin.remote !== undefined) return { typed, absolute, real: absolute };
  const { world } = origin;
  const real = world.disk(absolute).real;
  if (!anchored.includes("/..") || DRIVE.test(absolute)) return { typed, absolute, real };
  // The kernel follows a link before it climbs, and many servers climb first. Go by the one that leaves the project.
  const physical = followThenClimb(anchored, world);
  if (physical === undefined) return { typed };
  return { typed, absolute, real: world.place.workspace.some((root) => isUnder(physical, root)) ? real : physical };
}

/** Like `resolvePath`, for acts such as `rm` and `mv` that take a link itself and not what it points to. */
export function resolveEntry(typed: string, origin: Origin): PathTarget {
  const path = resolvePath(typed, origin);
  if (path.absolute === undefined || path.real === path.absolute || /\/$|(^|\/)\.\.?(\/|$)/.test(typed)) return path;
  const folder = origin.world.disk(posix.dirname(path.absolute)).real;
  return { ...path, real: posix.join(folder, posix.basename(path.absolute)) };
}

/** A path in which `*`, `?` and `[…]` stand for names. */
export function resolveGlob(typed: string, origin: Origin): PathTarget {
  if (hasGaps(typed)) return resolveGaps(typed, origin);
  const glob = isWindows(typed, origin) ? typed.replace(/^\\\\\?\\/, "").replaceAll("\\", "/") : typed;
  const first = glob.search(/[*?[]/);
  if (first < 0) return resolvePath(typed, origin);
  const cut = glob.lastIndexOf("/", first) + 1;
  const pattern = posix.normalize(glob.slice(cut).replace(/\[[^[\]/]*\]|\?/g, "*")).replace(/\/$/, "");
  const climb = /^(?:\.\.?(?:\/|$))*/.exec(pattern)?.[0] ?? "";
  const folder = resolvePath(glob.slice(0, cut) + climb || ".", origin);
  const rest = pattern.slice(climb.length);
  return rest === "" ? { ...folder, typed } : { ...folder, typed, inside: true, pattern: rest };
}

/** Whether the absolute `path` is `folder` or lies in it. */
export function isUnder(path: string, folder: string): boolean {
  const starts =
    folder[1] === ":" ? path.slice(0, folder.length).toLowerCase() === folder.toLowerCase() : path.startsWith(folder);
  return starts && (path.length === folder.length || folder.endsWith("/") || path[folder.length] === "/");
}

/** Whether a path's pattern may match the absolute `target` or something in it. */
export function mayMatch({ absolute, real, pattern }: PathTarget, target: string, orAncestor = false): boolean {
  const folder = [absolute, real].find((one) => one !== undefined && isUnder(target, one));
  if (pattern === undefined || folder === undefined) return false;
  const names = target.slice(folder.length).split("/").filter(Boolean);
  const parts = pattern.split("/");
  if (parts[0] === "**") return matchesName(parts.at(-1) ?? "", names.at(-1) ?? "");
  if (parts.length < names.length && !orAncestor) return false;
  return names.length > 0 && names.every((name, index) => matchesName(parts[index] ?? name, name));
}

/** The absolute `path` with `~` for the home folder. */
export function withTilde(path: string, home: string): string {
  return home.length > 1 && isUnder(path, home) ? `~${path.slice(home.length)}` : path;
}

export function isAbsolute(path: string): boolean {
  return path.startsWith("/") || DRIVE.test(path);
}

function resolveGaps(text: string, origin: Origin): PathTarget {
  const typed = fillGaps(text, "…");
  if (text.startsWith(ANY_TEXT)) return { typed };
  const path = { ...resolveGlob(fillGaps(text, "*"), origin), typed };
  // Some names, picked by a test or made up on the spot, are not all names.
  const isSelection = !text.includes(ANY_TEXT) && /^[*/]*$/.test(path.pattern ?? "");
  return isSelection ? { ...path, pattern: undefined } : path;
}

/** As in a shell, a wildcard does not match the dot that hides a name. */
function matchesName(pattern: string, name: string): boolean {
  return (pattern.startsWith(".") || !name.startsWith(".")) && matchesWildcard(pattern, name);
}

function isWindows(path: string, { cwd }: Origin): boolean {
  return cwd?.[1] === ":" || /^(?:[A-Za-z]:(?:[\\/]|$)|\\\\|%\w+%|\$env:|~\\|\.\.?\\)/i.test(path);
}

/** The path from its root, with `/` separators and its `..` still in place. */
function anchor(typed: string, origin: Origin): string | undefined {
  const { cwd, world, remote } = origin;
  let path: string | undefined = /^file:/i.test(typed) ? pathOfUrl(typed) : typed;
  if (isWindows(path, origin)) path = fromWindows(path, cwd);
  if (path === undefined || path.includes("\0")) return undefined;
  if (isAbsolute(path)) return path;
  const { home } = world.place;
  if (HOME_VARIABLE.test(path)) return path.replace(HOME_VARIABLE, () => home);
  const user = /^~([A-Za-z_][\w.-]*)(?=\/|$)/.exec(path);
  if (user) return homeOf(user[1] ?? "", remote === undefined ? home : "") + path.slice(user[0].length);
  return cwd === null ? undefined : `${cwd}/${path}`;
}

function homeOf(user: string, ownHome: string): string {
  if (posix.basename(ownHome) === user) return ownHome;
  if (user === "root") return "/root";
  return `${/^(?:[A-Za-z]:)?\/Users(?=\/)/.exec(ownHome)?.[0] ?? "/home"}/${user}`;
}

function pathOfUrl(url: string): string {
  const rest = url
    .slice("file:".length)
    .replace(/[?#].*/s, "")
    .replaceAll("\\", "/");
  const path = rest
    .replace(/^\/\/(?:localhost)?(?=\/|[A-Za-z]:)/i, "")
    .replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
  return path.replace(/^\/(?=[A-Za-z]:)/, "");
}

function fromWindows(typed: string, cwd: string | null): string | undefined {
  const variable = /^(?:%(\w+)%|\$env:(\w+))/i.exec(typed);
  let path = typed;
  if (variable && !HOME_VARIABLE.test(typed)) {
    const name = (variable[1] ?? variable[2] ?? "").toLowerCase();
    if (!Object.hasOwn(WINDOWS_FOLDERS, name)) return undefined;
    path = WINDOWS_FOLDERS[name] + typed.slice(variable[0].length);
  }
  const names = path
    .replaceAll("\\", "/")
    .replace(/^\/\/[?.]\/(?=[A-Za-z]:)/, "")
    .replace(/::\$DATA$/i, "")
    .split("/");
  const portable = names.map(withoutPadding).join("/");
  if (cwd?.[1] !== ":" || !/^\/(?!\/|tmp(\/|$)|dev\/)/.test(portable)) return portable;
  // Git Bash writes `C:\` as `/c/`, and WSL as `/mnt/c/`. Any other path from the root starts on the current drive.
  const [start = "", drive] = /^(?:\/mnt)?\/([A-Za-z])(?=\/|$)/.exec(portable) ?? [];
  return drive ? `${drive}:${portable.slice(start.length)}` : cwd.slice(0, 2) + portable;
}

/** Windows ignores dots and spaces at the end of a name. */
function withoutPadding(name: string): string {
  let end = name.length;
  while (name[end - 1] === "." || name[end - 1] === " ") end--;
  return end === 0 ? name : name.slice(0, end);
}

function normalise(path: string): string {
  if (DRIVE.test(path)) return path.slice(0, 2).toUpperCase() + normalise(`/${path.slice(2)}`);
  if (!/\/\.\.?(?:\/|$)|\/\/|.\/$/.test(path)) return path;
  const normal = posix.normalize(path);
  return normal.length > 1 && normal.endsWith("/") ? normal.slice(0, -1) : normal;
}

function followThenClimb(path: string, world: World): string | undefined {
  const [first = "", ...afterClimbs] = path.split(/\/\.\.(?=\/|$)/);
  if (afterClimbs.length > MAX_CLIMBS) return undefined;
  let real = world.disk(normalise(first || "/")).real;
  for (const rest of afterClimbs) real = world.disk(normalise(posix.dirname(real) + rest)).real;
  return real;
}
