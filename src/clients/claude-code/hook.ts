import { type Call, RESOURCE_READ } from "../../base/call.ts";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import type { Audience } from "../../guard/decision.ts";
import { listOf, tableOf } from "../fields.ts";
import {
  type CallMatcher,
  commonFacts,
  type Dialect,
  type HookEvent,
  type HookReply,
  type HookSurroundings,
  ownCall,
  type PromptAnswer,
  textOf,
} from "../hook/dialect.ts";
import { CLAUDE_CODE } from "./config.ts";

export const CLAUDE_CODE_DIALECT: Dialect = {
  client: CLAUDE_CODE,
  recognises: (input) => "prompt_id" in input,
  moments: { PreToolUse: "call", PostToolUse: "result", PostToolUseFailure: "result", PermissionRequest: "prompt" },
  read: (input) => ({
    ...commonFacts(input),
    roots: process.env.CLAUDE_PROJECT_DIR ? [process.env.CLAUDE_PROJECT_DIR] : [],
  }),
  conversationTools:
    /^(Agent|Task|Task(Create|Get|List|Update)|Todo(Read|Write)|AskUserQuestion|(Enter|Exit)PlanMode|Skill|ToolSearch)$/,
  probe: { hook_event_name: "PreToolUse", tool_name: "TodoWrite", tool_input: {} },
  callOf,
  audience,
  output,
  answerIn,
};

async function callOf(event: HookEvent, { folders, servers }: HookSurroundings): Promise<Call | undefined> {
  const { server, uri } = event.arguments;
  const isResource = event.tool === "ReadMcpResourceTool" && typeof server === "string";
  if (!isResource && !event.tool.startsWith("mcp__")) return ownCall(event);

  const { findServer, toolPrefix } = await import("./servers.ts");
  const source = textOf(tableOf(event.input.mcp_server).source);
  const toolName = isResource ? toolPrefix(server) : event.tool;
  const { name, guarded } = await findServer(toolName, { project: folders.project, source, servers });
  if (guarded) return undefined;
  if (isResource) return { server, tool: RESOURCE_READ, arguments: { uri } };
  return { server: name, tool: event.tool.slice(toolPrefix(name).length), arguments: event.arguments };
}

function audience({ input: { permission_mode: mode } }: Pick<HookEvent, "input">): Audience {
  const { CLAUDE_CODE_SESSION_ATTENDED: attended, CLAUDE_CODE_ENTRYPOINT: entry } = process.env;
  if (attended === undefined ? entry === "sdk-cli" : attended === "0") return "nobody";
  if (mode === "dontAsk") return "queue";
  // A version that does not yet set CLAUDE_CODE_SESSION_ATTENDED may run the call in these modes, without asking.
  return attended === undefined && (mode === "bypassPermissions" || mode === "auto") ? "queue" : "prompt";
}

function output({ name: hookEventName, moment, result }: HookEvent, reply: HookReply): JsonObject | undefined {
  if (reply.action === "pass" || moment === "prompt") return undefined;
  const { action, message: reason } = reply;
  if (moment === "result") {
    // It has no way to replace the output of a call that failed.
    if (hookEventName !== "PostToolUse") return { decision: "block", reason };
    return {
      decision: "block",
      reason,
      hookSpecificOutput: { hookEventName, updatedToolOutput: blanked(result ?? null) },
    };
  }
  const permissionDecision = action === "refuse" ? "deny" : action;
  const hookSpecificOutput = { hookEventName, permissionDecision, permissionDecisionReason: reason };
  // Some other clients load Claude Code's hooks, and know only its older `decision`.
  return action === "refuse" ? { decision: "block", reason, hookSpecificOutput } : { hookSpecificOutput };
}

function answerIn(rows: readonly JsonObject[], call: CallMatcher): PromptAnswer | undefined {
  const blocksOf = (row: JsonObject): JsonObject[] => listOf(tableOf(row.message).content).map(tableOf);
  if (rows.length === 0) return undefined;
  // `PermissionRequest` has no call id, so the id is taken from the model's request in the transcript.
  const isRequest = ({ type, name, input }: JsonObject): boolean => type === "tool_use" && call.matches(name, input);
  const ids = call.callId
    ? [call.callId]
    : [...call.earlierRows(), ...rows]
        .flatMap(blocksOf)
        .filter(isRequest)
        .map(({ id }) => id);
  const row = rows.find((one) =>
    blocksOf(one).some(({ type, tool_use_id: id }) => type === "tool_result" && ids.includes(id)),
  );
  if (!row) return undefined;
  const { decision, source } = tableOf(row.permissionDecision);
  if (row.toolCallEnded === "stopped_during_run") return "ran";
  if (row.toolDenialByPerson === true || source === "user_reject") return "no";
  if (decision === "reject" || row.toolDenialKind !== undefined) return "refused";
  // `user_permanent` also marks the later calls that such an answer lets through.
  const isYes = decision === "accept" && source === "user_temporary";
  return isYes && tableOf(row.toolUseResult).userModified !== true ? "yes" : "ran";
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
