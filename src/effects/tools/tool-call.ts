import type { Call } from "../../base/call.ts";
import type { EffectDraft, Findings, Nesting } from "../scope.ts";
import type { World } from "../world.ts";
import type { Field, Fields } from "./fields.ts";
import type { ToolMeaning } from "./meaning/name.ts";

/** A call as the parts of the tool reader share it. */
export interface ToolCall extends Call, Fields {
  readonly meaning: ToolMeaning;
  readonly world: World;
  readonly findings: Findings;
  /** The folder and the machine that its arguments name. */
  readonly nesting: Nesting;
}

/** Records an effect of one argument, or of the call as a whole. */
export function emit(call: ToolCall, field: Field | undefined, effect: EffectDraft): void {
  call.findings.scope(field?.at ?? [], field?.value ?? "", call.nesting).emit(effect);
}

/** A word that a shell reads as exactly this text. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./~-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
