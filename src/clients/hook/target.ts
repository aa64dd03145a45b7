import { type Call, RESOURCE_READ } from "../../base/call.ts";
import type { Config } from "../../config/config.ts";
import type { HookInput } from "../claude-code/hook.ts";

/** These only steer the conversation. What a subagent or a skill goes on to do reaches the hook as calls of its own. */
const CONVERSATION_TOOLS =
  /^(Agent|Task|Task(Create|Get|List|Update)|Todo(Read|Write)|AskUserQuestion|(Enter|Exit)PlanMode|Skill|ToolSearch)$/;

/** The call to judge, or `undefined` if there is nothing to judge or a proxy will judge it. */
export async function callOf(input: HookInput, project: string, servers: Config["servers"]): Promise<Call | undefined> {
  if (CONVERSATION_TOOLS.test(input.tool)) return undefined;
  const { server, uri } = input.arguments;
  const isResource = input.tool === "ReadMcpResourceTool" && typeof server === "string";
  if (!isResource && !input.tool.startsWith("mcp__")) {
    return { server: "claude-code", tool: input.tool, arguments: input.arguments };
  }

  const { findServer, toolPrefix } = await import("../claude-code/servers.ts");
  const toolName = isResource ? toolPrefix(server) : input.tool;
  const { name, guarded } = await findServer(toolName, { project, source: input.serverSource, servers });
  if (guarded) return undefined;
  if (isResource) return { server, tool: RESOURCE_READ, arguments: { uri } };
  return { server: name, tool: input.tool.slice(toolPrefix(name).length), arguments: input.arguments };
}
