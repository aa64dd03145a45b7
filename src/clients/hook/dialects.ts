import { InputError } from "../../base/errors.ts";
import { isObject, type JsonObject } from "../../base/json.ts";
import { CLAUDE_CODE_DIALECT } from "../claude-code/hook.ts";
import { CODEX_DIALECT } from "../codex/hook.ts";
import { COPILOT_DIALECT } from "../copilot/hook.ts";
import { CURSOR_DIALECT } from "../cursor/hook.ts";
import { GEMINI_DIALECT } from "../gemini/hook.ts";
import { badInput, type Dialect, type HookEvent, parsedOrText } from "./dialect.ts";

export const DIALECTS: readonly Dialect[] = [
  CLAUDE_CODE_DIALECT,
  CURSOR_DIALECT,
  COPILOT_DIALECT,
  GEMINI_DIALECT,
  CODEX_DIALECT,
];

/** Events that mention a call, but that come too late or too early to stop it. */
const MERE_REPORTS = /^(permission(Request|Denied)|PostToolBatch|BeforeToolSelection|after[A-Z]\w+)$/i;
const CALL_WORDS = /tool|command|shell|exec|mcp/i;
const CALL_KEYS = /^(tool(_?(name|input|args|info|call))?|command|arguments|file_?path)$/i;

export function dialectNamed(name: string): Dialect {
  const dialect = DIALECTS.find(({ client }) => client.name === name);
  if (dialect) return dialect;
  const names = DIALECTS.map(({ client }) => client.name).join(", ");
  throw new InputError(`no hook for the client \`${name}\`\nhelp: the clients are ${names}`);
}

/**
 * Gives `undefined` for an event that is not about a call, and throws `InputError` for a call in an unknown shape.
 * The input outranks `named` where it is plainly another client's, because clients load each other's hooks.
 */
export function readEvent(text: string, named?: Dialect): HookEvent | undefined {
  const input = parsedOrText(text);
  if (!isObject(input)) throw badInput(input === text ? "it is not JSON" : "it is not a JSON object");
  const dialect = DIALECTS.find((one) => one.recognises(input)) ?? named ?? CLAUDE_CODE_DIALECT;
  const name = input.hook_event_name ?? dialect.eventName?.(input) ?? "PreToolUse";
  if (typeof name !== "string") throw badInput("`hook_event_name` is not text");
  const moment = Object.hasOwn(dialect.moments, name) ? dialect.moments[name] : undefined;
  if (moment) return { ...dialect.read(input, name), dialect, name, moment, input };
  if (mayBeCall(name, input)) throw badInput(`the event ${JSON.stringify(name)} is unknown, and may be a call`);
  return undefined;
}

function mayBeCall(name: string, input: JsonObject): boolean {
  return !MERE_REPORTS.test(name) && (CALL_WORDS.test(name) || Object.keys(input).some((key) => CALL_KEYS.test(key)));
}
