import type { Call } from "../../base/call.ts";
import type { Json, JsonObject } from "../../base/json.ts";
import type { Folders } from "../client.ts";
import type { Dialect } from "../hook/dialect.ts";

/** The calls that follow belong to this session. */
export interface SessionStep {
  readonly kind: "session";
  readonly id: string | undefined;
  /** The project's folder, and then any others that were open. Empty if the transcript does not tell. */
  readonly roots: readonly string[];
}

/** A call, under the names that the client's hook would have given it, so that habits fit both. */
export interface CallStep {
  readonly kind: "call";
  readonly id: string;
  readonly call: Call;
  /** In milliseconds since 1970. */
  readonly at: number | undefined;
  readonly cwd?: string | undefined;
  /** The client itself worked in `cwd`, as opposed to a folder that the model chose for one command. */
  readonly isClientFolder?: boolean;
}

export interface ResultStep {
  readonly kind: "result";
  /** The id of its call. */
  readonly id: string;
  readonly result: Json;
  readonly failed?: boolean;
  /** The person said no at the client's prompt. */
  readonly declined?: boolean;
}

/** `unknown` stands for a call whose arguments the transcript does not spell out. */
export type TranscriptStep = SessionStep | CallStep | ResultStep | { readonly kind: "unknown" };

/** How one client writes down its conversations. No client promises a format, so a reader skips what it does not know. */
export interface TranscriptFormat {
  readonly dialect: Dialect;
  /** Where the client keeps them, at any depth. */
  folders(folders: Folders): string[];
  /** Matches the end of a transcript's path, written with `/`. */
  readonly files: RegExp;
  /** Whether a row is this client's, going by what the others never write. */
  recognises(row: JsonObject): boolean;
  /** Gives a function that takes the rows of one file in order. */
  reader(file: string): (row: JsonObject) => Iterable<TranscriptStep>;
}

export function timeOf(timestamp: Json | undefined): number | undefined {
  return (typeof timestamp === "string" && Date.parse(timestamp)) || undefined;
}

/** Splits `mcp__SERVER__TOOL`. Any other name is one of the client's own tools. */
export function namedCall(name: string, args: JsonObject, { client }: Dialect): Call {
  const [, server = client.name, tool = name] = /^mcp__(.+?)__(.+)$/.exec(name) ?? [];
  return { server, tool, arguments: args };
}

/** A folder and each one above it, in the spelling of any system. */
export function foldersAbove(path: string): string[] {
  const above = [...path.matchAll(/(?!^)[\\/]/g)].map(({ index }) => path.slice(0, index));
  return [path, ...above.reverse()];
}
