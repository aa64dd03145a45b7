import type { JsonObject, JsonPath } from "../base/json.ts";

export interface Folders {
  readonly home: string;
  /** Where desktop apps keep their settings on this system. */
  readonly appData: string;
  readonly project: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** How a client writes down a remote server. */
export interface RemoteForm {
  /** The keys that may hold the URL, the one for Streamable HTTP first. */
  readonly url: readonly [string, ...string[]];
  readonly headers: string;
  /** The entry needs a `type`. */
  readonly typed?: true;
  /** For a client that expands nothing: the keys that name variables for headers, for a token, and to pass on. */
  readonly variables?: { readonly headers: string; readonly bearer: string; readonly passed: string };
}

/** How a client writes down its hooks. */
export interface HookForm {
  /** The files that may hold hooks, the user's own first. They need not exist. */
  files(folders: Folders): [string, ...string[]];
  /** The events that the guard needs. */
  readonly events: readonly string[];
  /** Those of them that bring a result, if the client takes silence for an answer and lets a hook's children live on. */
  readonly resultEvents?: readonly string[];
  /** Hooks stand in groups, each with a `matcher`, and not directly under their event. */
  readonly grouped?: true;
  /** What the file needs beside `hooks`. */
  readonly header?: JsonObject;
  /** One hook, without its time-out, that runs `line`. On Windows the line is PowerShell. */
  entry(line: string, event: string, isWindows: boolean): JsonObject;
  /** The shell that runs the line outside Windows, if not `/bin/sh`. */
  shell?(env: Folders["env"]): string | undefined;
  /** The key of a hook's time-out, how many of its units make a second, and the seconds that apply without it. */
  readonly timeout: { readonly key: string; readonly perSecond: number; readonly defaultSeconds: number };
  /** The setting that turns all hooks off, and the value that does. */
  readonly offSwitch?: { readonly path: JsonPath; readonly value: boolean };
  /** What the user must still do after `init`. */
  readonly afterwards?: string;
}

/** Where a user grants a client folders beside the project. */
export interface GrantForm {
  readonly option: string;
  /** Every word up to the next option is a folder. */
  readonly takesSeveral?: boolean;
  readonly settings?: { files(folders: Folders): string[]; readonly path: JsonPath };
}

export interface Client {
  readonly name: string;
  readonly title: string;
  /** JSON, with or without comments, or TOML. A `*` in a folder's name stands for any run of characters. */
  userFiles(folders: Folders): string[];
  /** Relative to the project. */
  readonly projectFiles?: readonly string[];
  /** Where in a file the tables of servers are. `*` stands for every key. */
  readonly sections: readonly JsonPath[];
  readonly remote?: RemoteForm;
  /** Keys of an entry that rest on something that only the client can do, each with the reason. */
  readonly obstacles?: Readonly<Record<string, string>>;
  /** The references that the client expands in an entry, with the inside as a group. */
  readonly references?: RegExp;
  /** For a client whose entries differ from the usual `command`, `args` and `env`: to that form, and back. */
  readonly entryForm?: { read(written: JsonObject): JsonObject; write(usual: JsonObject): JsonObject };
  readonly hooks?: HookForm;
  readonly grants?: GrantForm;
}

export type HookedClient = Client & { readonly hooks: HookForm };

/** `${NAME}`, which most clients expand. */
export const BRACED = /\$\{([^}]+)\}/g;
export const OWN_SIGN_IN = "it has sign-in settings that only the client can use";
