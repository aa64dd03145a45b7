import { posix } from "node:path";
import { ANY_TEXT } from "../gaps.ts";
import type { World } from "../world.ts";
import { isSecretName, NAME, type ShellValue } from "./value.ts";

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
