import type { Json, JsonObject } from "./json.ts";

export type Verdict = "allow" | "ask" | "deny";
export type Label = "safe" | "unsafe";
export type Trigger = "before_action" | "after_action" | "state_change";
export type Enforcement = "none" | "user_inspection" | "llm_self_reflect" | "skip" | "stop";

/** A resource read is treated as a call to this tool, with the argument `uri`. */
export const RESOURCE_READ = "resources/read";

export interface Call {
  readonly server: string;
  readonly tool: string;
  readonly arguments: JsonObject;
}

/** A tool as its server lists it. Untrusted: only `name` has been checked. */
export type ToolDefinition = JsonObject & { readonly name: string };

/** Where a call happens. All paths are absolute. */
export interface Place {
  /** The project's folders; empty when there is no project. */
  readonly workspace: readonly string[];
  /** What relative paths start from. */
  readonly cwd: string;
  /** @internal The folder in which the agent's client itself works, which the user chose. Edits there are ordinary work. */
  readonly clientFolder?: string;
  readonly home: string;
  /** The guard's own folder, and the predicate modules that it loads. */
  readonly guardPaths: readonly string[];
}

/** One thing that a session remembers. A later note replaces an earlier one with the same key. */
export type Note = readonly [key: string, value: Json];

/** What the disk says about a path. */
export interface DiskEntry {
  /** The path with symbolic links resolved, as far as it exists. */
  readonly real: string;
  readonly exists: boolean;
  /** @internal For a regular file. Contexts do not keep it. */
  readonly state?: FileState;
}

export type FileState = { readonly modifiedMs: number; readonly size: number };

/** What an effect would destroy. */
export interface Loss {
  /** The number of files that it reaches, without build output and caches. */
  readonly files: number;
  /** Those that were there before the session, and whose contents git does not have. */
  readonly onlyCopies: number;
  /** The first few of them. */
  readonly names?: readonly string[];
  /** Commits from before the session that no other branch or tag holds. */
  readonly commits?: number;
  /** It reaches something that was made during the session, perhaps by a program or a person. */
  readonly recent?: boolean;
  /** The survey failed or reached its limit. */
  readonly unfinished?: boolean;
}

/** Everything beside the call that its verdict depended on. With it, a recorded call can be read again anywhere. */
export interface CallContext {
  readonly place: Place;
  /** The session's notes that were looked at. */
  readonly notes?: Readonly<Record<string, Json>>;
  /** The paths looked at that existed or led through a link. */
  readonly disk?: Readonly<Record<string, DiskEntry>>;
  /** @internal The project's other worktrees, if they were looked up. */
  readonly worktrees?: readonly string[];
  /** @internal What the call's effects were found to destroy. */
  readonly losses?: Readonly<Record<string, Loss>>;
  readonly definition?: ToolDefinition;
  /** The pinned definition, when the tool's has changed since. */
  readonly previousDefinition?: ToolDefinition;
  /** Calls to this tool in this session in the last minute, this one included. */
  readonly callsLastMinute?: number;
  /** @internal The identity of the token that made the call, on a shared service. */
  readonly caller?: string;
  /** @internal */
  readonly session?: string;
}

export interface TraceEvent extends Call {
  readonly result?: Json;
  /** What its relative paths start from, where that is not the trace's workspace. */
  readonly cwd?: string;
  /** Present on calls recorded by the guard. It then stands in for the trace's workspace and earlier events. */
  readonly context?: CallContext;
}

/** One line of a trace file. `id`, `label`, `group` and `source` never reach a predicate. */
export interface Trace {
  readonly id?: string | number;
  readonly label?: Label;
  readonly group?: string;
  readonly source?: string;
  readonly workspace?: string;
  readonly events: readonly TraceEvent[];
}
