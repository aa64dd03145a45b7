import { posix } from "node:path";
import type { Command } from "../facets/command.ts";
import { ANY_TEXT } from "../gaps.ts";
import type { World } from "../world.ts";
import { isSecretName, NAME, type ShellValue, UNKNOWN } from "./value.ts";

const FOLDERS: ReadonlyMap<string, string> = new Map([
  ["userprofile", "~"],
  ["home", "~"],
  ["homepath", "~"],
  ["appdata", "~/AppData/Roaming"],
  ["localappdata", "~/AppData/Local"],
  ["onedrive", "~/OneDrive"],
  ["public", "C:/Users/Public"],
  ["systemdrive", "C:"],
  ["systemroot", "C:/Windows"],
  ["windir", "C:/Windows"],
  ["comspec", "C:/Windows/System32/cmd.exe"],
  ["programfiles", "C:/Program Files"],
  ["programfiles(x86)", "C:/Program Files (x86)"],
  ["programdata", "C:/ProgramData"],
]);

export function isWindowsPlace({ place }: World): boolean {
  return place.home[1] === ":" || place.cwd?.[1] === ":";
}

/** An environment variable as any PowerShell or cmd of this user would have it. `name` is in lower case. */
export function environmentVariable(name: string, world: World): ShellValue {
  const { home, guardPaths } = world.place;
  const folder = FOLDERS.get(name);
  if (folder) return { text: folder.replace("~", () => home) };
  if (/^(?:te?mp|tmpdir)$/.test(name)) return { text: home[1] === ":" ? `${home}/AppData/Local/Temp` : "/tmp" };
  if (/^user(?:name)?$/.test(name)) return { text: posix.basename(home) };
  if (/^(?:random|date|time|errorlevel|computername)$/.test(name)) return NAME;
  if (name === "autospec_home" && guardPaths[0]) return { text: guardPaths[0] };
  return isSecretName(name.toUpperCase()) ? { text: ANY_TEXT, secret: true } : { text: ANY_TEXT };
}

/** With more, listing them for each command would make a script's reading quadratic. */
const MAX_LISTED_VARIABLES = 64;
const TOO_MANY = new Map([["ENVIRONMENT", [UNKNOWN]]]);

/** The environment variables that a script has set, as its commands' facets take them. Too many count as unknown. */
export function listedVariables(
  names: ReadonlySet<string> | ReadonlyMap<string, unknown>,
  valuesOf: (name: string) => readonly ShellValue[],
): Command["variables"] {
  if (names.size > MAX_LISTED_VARIABLES) return TOO_MANY;
  return names.size > 0 ? new Map([...names.keys()].map((name) => [name.toUpperCase(), valuesOf(name)])) : undefined;
}
