import type { DiskEntry, Place, ToolDefinition } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import type { Survey } from "./loss/stake.ts";
import type { ToolMapping } from "./tools/mapping.ts";

/**
 * All that readers and predicates may know beside the call. They touch nothing else, so recording what they
 * looked at here is enough to replay a verdict.
 */
export interface World {
  readonly place: Place;
  readonly mappings: readonly ToolMapping[];
  readonly definition: ToolDefinition | undefined;
  /** The pinned definition, when the tool's has changed since. */
  readonly previousDefinition: ToolDefinition | undefined;
  /** Calls to this tool in this session in the last minute, this one included. */
  readonly callsLastMinute: number;
  /** The identity of the token that made the call, on a shared service. */
  readonly caller?: string | undefined;
  /** The id of the live session. A trace from elsewhere has none. */
  readonly session?: string | undefined;
  /** Mixed into the fingerprints of secrets, so that an export does not help to guess them. */
  readonly salt: string;
  /** @internal The specialities that no rule uses, which readers leave out. */
  readonly skips?: readonly Speciality[];
  /** @internal Absent where the project is not on this disk, or not as the call found it: in a trace, or behind a URL. */
  readonly survey?: Survey | undefined;
  /** @internal Present while other calls may be waiting for this thread. */
  readonly timeSlice?: TimeLimit | undefined;
  /** A note that an earlier call or result left in the session. */
  note(key: string): Json | undefined;
  /** Looks at an absolute path on this machine's disk. */
  disk(path: string): DiskEntry;
  /**
   * Answers a question from small text files on this machine's disk, such as "which commands does this task run?".
   * The answer is recorded and the files are not, so `question` must name all else that the answer depends on.
   * @internal
   */
  consult(question: string, answer: (textOf: TextOf) => readonly string[]): readonly string[];
}

export interface TimeLimit {
  /** Throws if the time is up, or if code of this length, which is about to be parsed, would use it up. */
  check(codeChars?: number): void;
}

/** The text of the file at an absolute path, if it is there and small. */
export type TextOf = (path: string) => string | undefined;

/** What few users need read: a household robot's actions, and weaknesses in code. */
export type Speciality = "robots" | "weaknesses";
