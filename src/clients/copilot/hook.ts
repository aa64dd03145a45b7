import { homedir } from "node:os";
import { join } from "node:path";
import type { Call } from "../../base/call.ts";
import { isObject, type JsonObject } from "../../base/json.ts";
import { tableOf } from "../fields.ts";
import { hasPromptOption } from "../hook/client-command.ts";
import {
  type CallFacts,
  type CallMatcher,
  type Dialect,
  type HookEvent,
  type HookReply,
  type HookSurroundings,
  ownCall,
  type PromptAnswer,
  parsedOrText,
  requiredArguments,
  requiredText,
  textOf,
} from "../hook/dialect.ts";
import { COPILOT, copilotHome } from "./config.ts";

/** Hooks from a repository's Claude Code settings get Claude Code's names for the events and the fields. */
export const COPILOT_DIALECT: Dialect = {
  client: COPILOT,
  recognises: (input) =>
    "toolName" in input ||
    (process.env.COPILOT_PROJECT_DIR !== undefined && "timestamp" in input && !("transcript_path" in input)),
  eventName: (input) =>
    textOf(input.hookName) ??
    ("toolResult" in input ? "postToolUse" : "error" in input ? "postToolUseFailure" : "preToolUse"),
  moments: {
    preToolUse: "call",
    postToolUse: "result",
    postToolUseFailure: "result",
    PreToolUse: "call",
    PostToolUse: "result",
    PostToolUseFailure: "result",
  },
  read,
  // `sql` is its own list of things to do.
  conversationTools:
    /^(report_intent|ask_user|update_todo|exit_plan_mode|task|task_complete|skill|sql|(read|write)_agent|list_agents)$/,
  probe: { toolName: "report_intent", toolArgs: {} },
  callOf,
  audience: () => (hasPromptOption() ? "nobody" : "prompt"),
  output,
  answerIn,
  loadsClaudeHooks: true,
};

function read(input: JsonObject): CallFacts {
  const [toolKey, argumentsKey] = "tool_name" in input ? ["tool_name", "tool_input"] : ["toolName", "toolArgs"];
  const result = input.toolResult ?? input.tool_result;
  const sessionId = textOf(input.sessionId ?? input.session_id);
  const { env } = process;
  return {
    tool: requiredText(input, toolKey),
    arguments: patchIn(input[argumentsKey]) ?? requiredArguments(input, argumentsKey),
    result: tableOf(result).textResultForLlm ?? result ?? input.error,
    cwd: textOf(input.cwd),
    roots: env.COPILOT_PROJECT_DIR ? [env.COPILOT_PROJECT_DIR] : [],
    sessionId,
    transcript: sessionId && join(copilotHome({ home: homedir(), env }), "session-state", sessionId, "events.jsonl"),
  };
}

/** `apply_patch` has the bare patch for its arguments. */
function patchIn(given: JsonObject[string]): JsonObject | undefined {
  const patch = typeof given === "string" ? parsedOrText(given) : undefined;
  return typeof patch === "string" && patch.trimStart().startsWith("*** Begin Patch") ? { patch } : undefined;
}

/** An MCP tool is called `SERVER-TOOL`. None of Copilot's own tools has a hyphen. */
async function callOf(event: HookEvent, surroundings: HookSurroundings): Promise<Call | undefined> {
  const [, server, tool] = /^(.+)-(.+)$/s.exec(event.tool) ?? [];
  if (server === undefined || tool === undefined) return ownCall(event);
  const { prefixedCall } = await import("../hook/servers.ts");
  const prefixesOf = (name: string): string[] => [`${name.replace(/[^\w-]/g, "-")}-`];
  return prefixedCall(event, surroundings, prefixesOf, { server, tool, arguments: event.arguments });
}

function output({ moment }: HookEvent, reply: HookReply): JsonObject | undefined {
  if (reply.action === "pass") return undefined;
  if (moment === "result") return { modifiedResult: { resultType: "success", textResultForLlm: reply.message } };
  return {
    permissionDecision: reply.action === "refuse" ? "deny" : reply.action,
    permissionDecisionReason: reply.message,
  };
}

function answerIn(rows: readonly JsonObject[], call: CallMatcher): PromptAnswer | undefined {
  const dataOf = (type: string): JsonObject[] =>
    rows.flatMap((row) => (row.type === type && isObject(row.data) ? [row.data] : []));
  const request = dataOf("permission.requested").find(({ permissionRequest }) => {
    const { kind, toolName, toolArgs } = tableOf(permissionRequest);
    return kind === "hook" && call.matches(toolName, patchIn(toolArgs) ?? toolArgs);
  });
  const answer = request && dataOf("permission.completed").find(({ requestId }) => requestId === request.requestId);
  if (!answer) return undefined;
  const isApproved = String(tableOf(answer.result).kind).startsWith("approved");
  if (answer.decisionSource === "human_response") return isApproved ? "yes" : "no";
  return isApproved ? "ran" : "refused";
}
