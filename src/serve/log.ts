import type { JsonObject } from "../base/json.ts";
import { visibleJson } from "../base/visible.ts";

export type Level = "info" | "warn" | "error";

const MAX_UNREAD_BYTES = 1024 * 1024;

/** One line of JSON on stderr. `event` is for programs and stays as it is; `message` is for people. */
export function log(level: Level, event: string, message: string, fields: JsonObject = {}): void {
  // Lines are dropped while nobody reads them, so that they cannot fill memory.
  if (process.stderr.writableLength > MAX_UNREAD_BYTES) return;
  process.stderr.write(`${visibleJson({ time: new Date().toISOString(), level, event, message, ...fields })}\n`);
}
