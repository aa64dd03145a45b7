import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { applyPatch, structuredPatch } from "diff";
import { canonicalJson, isObject, type Json, type JsonObject } from "../../base/json.ts";
import { decodeText } from "../../base/text-file.ts";
import type { SettingsFile } from "./settings-file.ts";

/** One past change by `init`. Without `before`, it made the file. */
export interface Step {
  readonly before?: string;
  readonly after: string;
}

/** Backups hold secrets, so they stay in the guard's private folder and out of the project's repository. */
function folderOf(home: string, file: string): string {
  return join(
    home,
    "client-backups",
    `${basename(file).replace(/^\./, "")}-${createHash("sha256").update(file).digest("hex").slice(0, 12)}`,
  );
}

/** Saves the file's bytes, and the text `after` that will replace them. Gives the backup's path, if the file exists. */
export function backUp(home: string, { file, bytes }: SettingsFile, after?: string): string | undefined {
  const folder = folderOf(home, file);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stem = join(folder, new Date().toISOString().replaceAll(":", ""));
  const options = { mode: 0o600, flush: true };
  if (bytes) writeFileSync(`${stem}.backup`, bytes, options);
  if (after !== undefined) writeFileSync(`${stem}.after`, after, options);
  return bytes && `${stem}.backup`;
}

/** Newest first. */
export function stepsOf(home: string, file: string): Step[] {
  const folder = folderOf(home, file);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".after")) : [];
  return names
    .sort()
    .reverse()
    .map((name) => {
      const backup = join(folder, name.replace(/after$/, "backup"));
      const before = existsSync(backup) ? decodeText(readFileSync(backup), backup) : undefined;
      return { before, after: readFileSync(join(folder, name), "utf8") };
    });
}

/**
 * Takes steps back line by line until the file says `wanted`, which restores its layout to the byte. Gives that text,
 * with `gone` if the file should not exist, or `undefined` if the user has since edited the same lines.
 */
export function retrace(
  { text, syntax }: SettingsFile,
  steps: readonly Step[],
  wanted: JsonObject,
): { readonly text: string; readonly gone: boolean } | undefined {
  const goal = canonicalJson(withoutEmpties(wanted));
  let current = text;
  for (const { before, after } of steps) {
    const patch = structuredPatch("", "", after, before ?? "", "", "", { context: 1 });
    const earlier = current === after ? (before ?? "") : applyPatch(current, patch);
    // An earlier undo may have taken this step back already.
    if (earlier === false) continue;
    current = earlier;
    try {
      if (canonicalJson(withoutEmpties(syntax.parse(current, ""))) !== goal) continue;
      return { text: current, gone: before === undefined && current === "" };
    } catch {
      return undefined;
    }
  }
  return undefined;
}

/** Unwrapping cannot tell an `"args": []` that was there from none, and to a client they are the same. */
function withoutEmpties(value: Json | undefined): Json | undefined {
  if (!isObject(value)) return Array.isArray(value) && value.length === 0 ? undefined : value;
  const kept = Object.entries(value)
    .map(([key, part]) => [key, withoutEmpties(part)] as const)
    .filter(([, part]) => part !== undefined);
  return kept.length === 0 ? undefined : Object.fromEntries(kept);
}
