import type { MessagePort } from "node:worker_threads";
import type { Call, CallContext, Note } from "../../base/call.ts";
import type { Json, JsonObject } from "../../base/json.ts";
import type { WorldSources } from "../context.ts";

/** Effects, serialised a few at a time, so that the serving thread can do other work in between. */
export type PackedEffects = readonly Uint8Array[];

/** A call or a result for a reader thread. It looks at the disk itself, and asks for each note that it needs. */
export interface ReaderJob {
  readonly call: Call;
  readonly surroundings: Omit<WorldSources, "notes" | "disk" | "survey" | "timeSlice">;
  readonly noteKeys: readonly string[];
  /** When the session began. Absent once the call has run, when it is too late to survey what it would lose. */
  readonly surveySince: number | undefined;
  /** If present, this is what is read. `effects` are those of its call. */
  readonly result?: { readonly value: Json; readonly effects: PackedEffects };
}

export interface ThreadReport {
  readonly effects: PackedEffects;
  readonly notes: readonly Note[];
  /** Absent for a result. */
  readonly call?: { readonly maskedArguments: JsonObject; readonly threadContext: CallContext };
}

export type ThreadMessage = { readonly noteKey: string } | { readonly report: ThreadReport };

/**
 * How a reader thread fetches session notes. Readers are synchronous, so it blocks on `signal` until `port` has the
 * answer.
 */
export interface NoteLine {
  readonly port: MessagePort;
  readonly signal: Int32Array;
}
