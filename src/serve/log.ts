import type { JsonObject } from "../base/json.ts";
import { visibleJson } from "../base/visible.ts";

export type Level = "info" | "warn" | "error";

/** One line of JSON on stderr. `event` is for programs and stays as it is; `message` is for people. */
export function log(level: Level, event: string, message: string, fields: JsonObject = {}): void {
  // Lines are dropped while nobody reads them, so that they cannot fill memory.
  if (process.stderr.writableNeedDrain) return;
  process.stderr.write(`${visibleJson({ time: new Date().toISOString(), level, event, message, ...fields })}\n`);
}
