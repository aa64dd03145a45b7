import type { Call } from "../../base/call.ts";
import type { JsonObject } from "../../base/json.ts";
import { listOf } from "../fields.ts";
import { hasPromptOption } from "../hook/client-command.ts";
import {
  type CallFacts,
  type Dialect,
  type HookEvent,
  type HookReply,
  type HookSurroundings,
  ownCall,
  parsedOrText,
  requiredArguments,
  requiredText,
  textOf,
} from "../hook/dialect.ts";
import { hasOwnHook } from "../hook/settings.ts";
import { CURSOR } from "./config.ts";

const MCP_EVENT = "beforeMCPExecution";

export const CURSOR_DIALECT: Dialect = {
  client: CURSOR,
  recognises: (input) => "cursor_version" in input || "workspace_roots" in input || "conversation_id" in input,
  moments: {
    preToolUse: "call",
    PreToolUse: "call",
    beforeShellExecution: "call",
    beforeReadFile: "call",
    [MCP_EVENT]: "call",
    postToolUse: "result",
    PostToolUse: "result",
    postToolUseFailure: "result",
    afterShellExecution: "result",
  },
  read,
  conversationTools: /^(Task|TodoWrite|AskQuestion|SwitchMode|CreatePlan)$/,
  probe: { hook_event_name: "preToolUse", workspace_roots: [], tool_name: "TodoWrite", tool_input: {} },
  callOf,
  // It runs a call that `preToolUse` answers with `ask`.
  audience: () => (hasPromptOption() ? "nobody" : "queue"),
  output,
  sessionPerThread: true,
  loadsClaudeHooks: true,
};

function read(input: JsonObject, name: string): CallFacts {
  // On Windows its paths start as in `/c:/`.
  const roots = listOf(input.workspace_roots).flatMap((root) => textOf(root)?.replace(/^\/(?=[A-Za-z]:)/, "") ?? []);
  const output = input.tool_output ?? input.output ?? input.error_message;
  return {
    ...toolOf(input, name),
    result: typeof output === "string" ? parsedOrText(output) : output,
    cwd: textOf(input.cwd) ?? roots[0],
    roots,
    sessionId: textOf(input.conversation_id),
  };
}

function toolOf(input: JsonObject, name: string): Pick<CallFacts, "tool" | "arguments"> {
  if (name.endsWith("ShellExecution")) return { tool: "Shell", arguments: { command: requiredText(input, "command") } };
  if (name === "beforeReadFile") return { tool: "Read", arguments: { file_path: requiredText(input, "file_path") } };
  return { tool: requiredText(input, "tool_name"), arguments: requiredArguments(input, "tool_input") };
}

/** The general events call an MCP tool `MCP:TOOL`. Only the event for MCP tells which server it belongs to. */
async function callOf(event: HookEvent, surroundings: HookSurroundings): Promise<Call | undefined> {
  const { name, moment, input, arguments: args } = event;
  if (name !== MCP_EVENT && !event.tool.startsWith("MCP:")) return ownCall(event);
  const tool = event.tool.replace(/^MCP:(.*:)?/s, "");
  if (name !== MCP_EVENT) {
    const comesAgain = moment === "call" && (await hasOwnHook(CURSOR, MCP_EVENT, surroundings.folders));
    return comesAgain ? undefined : { server: "mcp", tool, arguments: args };
  }
  const { configuredEntries, isProxied } = await import("../hook/servers.ts");
  const { shellWords } = await import("../command-line.ts");
  const server = textOf(input.mcp_server_name);
  const [command, ...words] = shellWords(textOf(input.command) ?? "");
  const entries = (await configuredEntries(CURSOR, surroundings)).filter(
    (entry) => entry.name === (server ?? input.command),
  );
  for (const fields of entries.length > 0
    ? entries.map((entry) => entry.fields)
    : [{ command, args: words, url: input.url }]) {
    if (!(await isProxied(fields, CURSOR, surroundings.servers)))
      return { server: server ?? entries[0]?.name ?? "mcp", tool, arguments: args };
  }
  return undefined;
}

/** With `failClosed` it takes silence for a failure. */
function output({ moment }: HookEvent, reply: HookReply): JsonObject {
  if (reply.action === "pass" || reply.action === "allow") return moment === "call" ? { permission: "allow" } : {};
  const { message } = reply;
  if (moment === "call") return { permission: "deny", user_message: message, agent_message: message };
  // Cursor lets a hook replace only the result of an MCP tool.
  return {
    additional_context: message,
    updated_mcp_tool_output: { content: [{ type: "text", text: message }], isError: true },
  };
}
