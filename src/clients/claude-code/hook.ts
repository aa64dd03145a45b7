import { InputError } from "../../base/errors.ts";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import type { Stopped } from "../../guard/decision.ts";
import { tableOf } from "../fields.ts";

export const HOOK_EVENTS = ["PreToolUse", "PostToolUse"] as const;

/** Claude Code's default, after which it lets the call through. */
export const HOOK_TIMEOUT_SECONDS = 600;

/** What Claude Code tells a hook about a call. */
export interface HookInput {
  readonly event: (typeof HOOK_EVENTS)[number];
  readonly tool: string;
  readonly arguments: JsonObject;
  readonly response: Json;
  readonly cwd?: string;
  readonly sessionId?: string;
  /** Where an MCP tool's server is configured. Only newer versions say. */
  readonly serverSource?: string;
}

/** Gives `undefined` for an event that is not about a call. Throws `InputError`. */
export function readHookInput(text: string): HookInput | undefined {
  let input: unknown;
  try {
    input = JSON.parse(text);
  } catch {
    throw badInput("it is not JSON");
  }
  if (!isObject(input)) throw badInput("it is not a JSON object");
  const { hook_event_name: name = "PreToolUse", tool_name: tool, tool_input: args } = input;
  if (typeof name !== "string") throw badInput("`hook_event_name` is not text");
  const event = HOOK_EVENTS.find((known) => known === name);
  if (!event) return undefined;
  if (typeof tool !== "string" || tool === "") throw badInput("`tool_name` is missing");
  if (!isObject(args)) throw badInput("`tool_input` is not an object");
  return {
    event,
    tool,
    arguments: args,
    response: input.tool_response ?? null,
    cwd: textOf(input.cwd),
    sessionId: textOf(input.session_id),
    serverSource: textOf(tableOf(input.mcp_server).source),
  };
}

function textOf(value: Json | undefined): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function badInput(cause: string): InputError {
  return new InputError(`the hook cannot read its input, as ${cause}`);
}

/** The answer for a call or result that may not pass. An allowed one gets none, so the user's own permissions apply. */
export function hookOutput({ event, response }: HookInput, stopped: Stopped): JsonObject {
  const reason = stopped.action === "cancel" ? "AutoSpec Guard was stopped while it held this call." : stopped.message;
  if (event === "PreToolUse") {
    const permissionDecision = stopped.action === "delegate" ? "ask" : "deny";
    return { hookSpecificOutput: { hookEventName: event, permissionDecision, permissionDecisionReason: reason } };
  }
  return {
    decision: "block",
    reason,
    hookSpecificOutput: { hookEventName: event, updatedToolOutput: blanked(response) },
  };
}

/** Values that say what kind of result it is. */
const KINDS = /^(text|image|notebook|pdf|create|update|content|count|files_with_matches|image\/(png|jpeg|gif|webp))$/;

/** `block` alone still shows the model the result, and a replacement is ignored unless it has the tool's own shape. */
function blanked(value: Json | undefined, key = ""): Json | undefined {
  if (typeof value === "string") return /^(type|mode)$/.test(key) && KINDS.test(value) ? value : "[withheld]";
  if (Array.isArray(value)) return key === "" ? [{ type: "text", text: "[withheld]" }] : [];
  if (!isObject(value)) return value;
  // Where Claude Code has saved a long output, it would show that copy instead.
  const fields = Object.entries(value).filter(([name]) => !name.startsWith("persistedOutput"));
  return Object.fromEntries(fields.map(([name, part]) => [name, blanked(part, name)]));
}
