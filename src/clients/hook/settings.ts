import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { isObject, type JsonObject } from "../../base/json.ts";
import { decodeText } from "../../base/text-file.ts";
import type { Client, Folders, GrantForm, HookedClient } from "../client.ts";
import { listOf, valueAt } from "../fields.ts";
import { clientArguments } from "./client-command.ts";
import { parsedOrText } from "./dialect.ts";

/**
 * A client's settings, or `{}` if the file does not mention `word` or cannot be read. The hook reads these at
 * every call, so it loads the parsers for TOML and for comments only when it must.
 */
export async function settingsWith(word: string, file: string): Promise<JsonObject> {
  try {
    const text = existsSync(file) ? decodeText(readFileSync(file), file) : "";
    if (!text.includes(word)) return {};
    const plain = parsedOrText(text);
    return isObject(plain) ? plain : (await import("../setup/settings-file.ts")).readSettings(file).document;
  } catch {
    return {};
  }
}

/** Whether the client's own files run the guard for this event. */
export async function hasOwnHook({ name, hooks }: HookedClient, event: string, folders: Folders): Promise<boolean> {
  const option = ` hook --client ${name}`;
  for (const file of hooks.files(folders)) {
    const entries = listOf(valueAt(await settingsWith(option, file), ["hooks", event]));
    if (JSON.stringify(entries).includes(option)) return true;
  }
  return false;
}

/**
 * The folders beside the project that the user lets the client work in, as absolute paths. For a live call, whose
 * arguments are `args`, those on the client's command line count too.
 */
export async function grantedFolders({ grants }: Client, folders: Folders, args?: JsonObject): Promise<string[]> {
  if (!grants) return [];
  // Outside Linux, reading the client's command line starts a process, so it is done only for calls that may need it.
  const needsOption = args && (process.platform === "linux" || mentionsOtherFolder(args, folders.project));
  const found = needsOption ? valuesOf(grants, clientArguments()) : [];
  const { files, path = [] } = grants.settings ?? {};
  for (const file of files?.(folders) ?? []) {
    const listed = listOf(valueAt(await settingsWith(String(path.at(-1)), file), path));
    found.push(...listed.filter((folder) => typeof folder === "string"));
  }
  return found.map((folder) => resolve(folders.project, folder.replace(/^~(?=[/\\]|$)/, homedir)));
}

function mentionsOtherFolder(args: JsonObject, project: string): boolean {
  return /[\s"'=](?:\/\w|~|\.\.|\$HOME)/.test(JSON.stringify(args).replaceAll(project, "."));
}

function valuesOf({ option, takesSeveral }: GrantForm, words: readonly string[]): string[] {
  const values: string[] = [];
  let isValue = false;
  for (const word of words) {
    if (word.startsWith(`${option}=`)) values.push(word.slice(option.length + 1));
    else if (isValue && !word.startsWith("-")) values.push(word);
    isValue = word === option || (isValue && takesSeveral === true && !word.startsWith("-"));
  }
  return values.flatMap((value) => value.split(",")).filter(Boolean);
}
