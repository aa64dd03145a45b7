import { lstatSync, readdirSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { closest } from "../base/closest.ts";
import { codeOf, InputError } from "../base/errors.ts";
import { isObject, type Json, type JsonObject, type JsonPath } from "../base/json.ts";
import { matchesWildcard } from "../base/wildcard.ts";
import type { Client, Folders } from "./client.ts";
import { CLIENTS } from "./clients.ts";

export interface ClientFile {
  readonly client: Client;
  readonly file: string;
  readonly inProject: boolean;
}

/** One server of a client's file, in the usual form. */
export interface Entry {
  readonly name: string;
  readonly path: JsonPath;
  readonly fields: JsonObject;
}

export function systemFolders(platform = process.platform, env: Folders["env"] = process.env): Folders {
  const home = homedir();
  const appData: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(home, "Library/Application Support"),
    win32: env.APPDATA || join(home, "AppData/Roaming"),
  };
  return {
    home,
    appData: appData[platform] ?? (env.XDG_CONFIG_HOME || join(home, ".config")),
    project: process.cwd(),
    env,
  };
}

/** A client by its name or its title, however that is spaced. */
export function clientNamed(typed: string): Client {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const client = CLIENTS.find(({ name, title }) => [name, title].map(plain).includes(plain(typed)));
  if (client) return client;
  const names = CLIENTS.map(({ name }) => name);
  const meant = closest(typed, names);
  throw new InputError(
    `unknown client \`${typed}\`\nhelp: ${meant ? `did you mean \`${meant}\`?` : `the clients are ${names.join(", ")}`}`,
  );
}

/** The files that may exist. One that is reached in two ways, as when the project is the home folder, comes once. */
export function findFiles(clients: readonly Client[], folders: Folders): ClientFile[] {
  const found = new Map<string, ClientFile>();
  for (const client of clients) {
    const projectFiles = (client.projectFiles ?? []).map((file) => join(folders.project, file));
    const userFiles = client.userFiles(folders).flatMap(existing);
    for (const file of [...userFiles, ...projectFiles.filter(mayExist)]) {
      const key = `${client.sections[0]} ${realPathOf(file)}`;
      if (!found.has(key)) found.set(key, { client, file, inProject: !userFiles.includes(file) });
    }
  }
  return [...found.values()];
}

/** Also true of a link that leads nowhere, and inside a closed folder, so that reading the file says what is wrong. */
export function mayExist(file: string): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return codeOf(error) !== "ENOTDIR";
  }
}

function realPathOf(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

function existing(pattern: string): string[] {
  if (!pattern.includes("*")) return mayExist(pattern) ? [pattern] : [];
  return existing(dirname(pattern)).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => matchesWildcard(basename(pattern), name))
      .map((name) => join(folder, name)),
  );
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function entriesOf(
  document: JsonObject,
  { sections, entryForm }: Pick<Client, "sections" | "entryForm">,
): Entry[] {
  const descend = (value: Json | undefined, [step, ...rest]: JsonPath, path: JsonPath): Entry[] => {
    if (!isObject(value)) return [];
    if (step === undefined) return [{ name: String(path.at(-1)), path, fields: entryForm?.read(value) ?? value }];
    return (step === "*" ? Object.keys(value) : [step]).flatMap((key) => descend(value[key], rest, [...path, key]));
  };
  return sections.flatMap((section) => descend(document, [...section, "*"], []));
}

/** `entriesOf` for `init` and `doctor`, which must not pass over a server in silence. Throws `InputError`. */
export function checkedEntries(document: JsonObject, { client, file }: Omit<ClientFile, "inProject">): Entry[] {
  const check = (value: Json | undefined, [step, ...rest]: JsonPath, path: JsonPath): void => {
    if (value === undefined || value === null) return;
    if (!isObject(value)) throw new InputError(`${file}: \`${path.join(".")}\` must be a table of names and values`);
    if (step === undefined) return;
    for (const key of step === "*" ? Object.keys(value) : [step]) check(value[key], rest, [...path, key]);
  };
  for (const section of client.sections) check(document, section, []);
  return entriesOf(document, client);
}

/** One file may hold the servers of many projects, under the same names. */
export function entryName({ name, path }: Entry): string {
  return path.length > 2 ? `${name} (${path.at(-3)})` : name;
}
