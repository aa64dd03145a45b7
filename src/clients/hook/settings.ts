import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { isObject, type JsonObject } from "../../base/json.ts";
import { decodeText } from "../../base/text-file.ts";
import type { Client, Folders, HookedClient } from "../client.ts";
import { listOf, valueAt } from "../fields.ts";
import { clientArguments } from "./client-process.ts";
import { parsedOrText } from "./dialect.ts";

/**
 * A client's file if it mentions `word`, and otherwise, or if it cannot be read, nothing. The hook reads these at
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

/** The folders beside the project that the user lets the client work in, as absolute paths. */
export async function grantedFolders({ grants }: Client, folders: Folders): Promise<string[]> {
  if (!grants) return [];
  // Only on Linux is the command line both exact and free.
  const found = process.platform === "linux" ? valuesOf(grants.option, clientArguments()) : [];
  const { files, path = [] } = grants.settings ?? {};
  for (const file of files?.(folders) ?? []) {
    const listed = listOf(valueAt(await settingsWith(String(path.at(-1)), file), path));
    found.push(...listed.filter((folder) => typeof folder === "string"));
  }
  return found.map((folder) => resolve(folders.project, folder.replace(/^~(?=[/\\]|$)/, homedir)));
}

function valuesOf(option: string, words: readonly string[]): string[] {
  return words.flatMap((word, index) => {
    const value = word.startsWith(`${option}=`) ? word.slice(option.length + 1) : word === option && words[index + 1];
    return value ? value.split(",") : [];
  });
}
