import { closeSync, openSync, readSync } from "node:fs";
import type { Call } from "../../base/call.ts";
import type { JsonObject } from "../../base/json.ts";
import { clientArguments } from "../hook/client-command.ts";
import {
  type CallFacts,
  commonFacts,
  type Dialect,
  type HookEvent,
  type HookReply,
  type HookSurroundings,
  ownCall,
} from "../hook/dialect.ts";
import { CODEX } from "./config.ts";

export const CODEX_DIALECT: Dialect = {
  client: CODEX,
  recognises: (input) => "turn_id" in input,
  moments: { PreToolUse: "call", PostToolUse: "result", PermissionRequest: "prompt" },
  read,
  conversationTools: /^(update_plan|request_user_input|tool_search|(spawn|wait|close|resume)_agent|list_agents)$/,
  probe: { hook_event_name: "PreToolUse", turn_id: "probe", tool_name: "update_plan", tool_input: {} },
  callOf,
  // Codex runs a call that a hook answers with `ask`, so it cannot be the one to prompt.
  audience: () => (clientArguments().includes("exec") ? "nobody" : "queue"),
  output,
  sessionPerThread: true,
  allowsAtPrompt: true,
};

function read(input: JsonObject): CallFacts {
  const facts = commonFacts(input);
  const { command } = facts.arguments;
  // Under the key `command` a patch would be read as a shell script. The event for a prompt adds a `description`,
  // which is dropped so that the call has the same arguments in every event.
  const own = facts.tool === "apply_patch" ? { patch: command } : facts.tool === "Bash" ? { command } : undefined;
  const project = facts.transcript && startingFolder(facts.transcript);
  return { ...facts, arguments: own && command !== undefined ? own : facts.arguments, roots: project ? [project] : [] };
}

/** The input's `cwd` is wherever the model chose to run the command. The project is at the top of the transcript. */
function startingFolder(transcript: string): string | undefined {
  try {
    const head = Buffer.allocUnsafe(8192);
    const file = openSync(transcript, "r");
    const length = readSync(file, head);
    closeSync(file);
    const [, quoted] = /^[^\n]*?"cwd": ?("(?:[^"\\]|\\.)*")/.exec(head.toString("utf8", 0, length)) ?? [];
    return quoted && JSON.parse(quoted);
  } catch {
    return undefined;
  }
}

async function callOf(event: HookEvent, surroundings: HookSurroundings): Promise<Call | undefined> {
  const [, server, tool] = /^mcp__(.+?)__(.+)$/s.exec(event.tool) ?? [];
  if (server === undefined || tool === undefined) return ownCall(event);
  const { prefixedCall } = await import("../hook/servers.ts");
  const prefixesOf = (name: string): string[] => [name, name.replace(/\W/g, "_")].map((one) => `mcp__${one}__`);
  return prefixedCall(event, surroundings, prefixesOf, { server, tool, arguments: event.arguments });
}

function output({ name: hookEventName, moment }: HookEvent, reply: HookReply): JsonObject | undefined {
  if (moment === "prompt")
    return reply.action === "allow"
      ? { hookSpecificOutput: { hookEventName, decision: { behavior: "allow" } } }
      : undefined;
  if (reply.action === "pass" || reply.action === "allow") return undefined;
  if (moment === "result") return { decision: "block", reason: reply.message };
  return { hookSpecificOutput: { hookEventName, permissionDecision: "deny", permissionDecisionReason: reply.message } };
}
