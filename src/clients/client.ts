import type { JsonPath } from "../base/json.ts";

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

export interface Client {
  readonly name: string;
  readonly title: string;
  /** JSON, with or without comments, or TOML. A `*` in a folder's name stands for any run of characters. */
  userFiles(folders: Folders): string[];
  /** Relative to the project. */
  readonly projectFile?: string;
  /** Where in a file the tables of servers are. `*` stands for every key. */
  readonly sections: readonly JsonPath[];
  readonly remote?: RemoteForm;
  /** Keys of an entry that rest on something that only the client can do, each with the reason. */
  readonly obstacles?: Readonly<Record<string, string>>;
  /** The references that the client expands in an entry, with the inside as a group. */
  readonly references?: RegExp;
}

/** `${NAME}`, which most clients expand. */
export const BRACED = /\$\{([^}]+)\}/g;
export const OWN_SIGN_IN = "it has sign-in settings that only the client can use";
