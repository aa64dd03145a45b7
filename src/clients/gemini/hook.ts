import type { Call } from "../../base/call.ts";
import { isObject, type JsonObject } from "../../base/json.ts";
import type { Audience } from "../../guard/decision.ts";
import { listOf, tableOf } from "../fields.ts";
import { clientArguments, hasPromptOption, isInTerminal } from "../hook/client-command.ts";
import {
  type CallMatcher,
  commonFacts,
  type Dialect,
  type HookEvent,
  type HookReply,
  type HookSurroundings,
  ownCall,
  type PromptAnswer,
  requiredText,
} from "../hook/dialect.ts";
import { GEMINI } from "./config.ts";

export const GEMINI_DIALECT: Dialect = {
  client: GEMINI,
  recognises: ({ hook_event_name: name }) => name === "BeforeTool" || name === "AfterTool",
  moments: { BeforeTool: "call", AfterTool: "result" },
  read(input) {
    const facts = commonFacts(input);
    // The rest of a response is the same text again, for the screen.
    return { ...facts, result: tableOf(facts.result).llmContent ?? facts.result, roots: [] };
  },
  conversationTools:
    /^(write_todos|ask_user|(enter|exit)_plan_mode|activate_skill|update_topic|complete_task|invoke_agent|tracker_\w+)$/,
  probe: { hook_event_name: "BeforeTool", tool_name: "write_todos", tool_input: {} },
  callOf,
  audience,
  output,
  answerIn,
  resultMeansYes: true,
};

async function callOf(event: HookEvent, { servers, folders }: HookSurroundings): Promise<Call | undefined> {
  const context = event.input.mcp_context;
  if (!isObject(context)) return ownCall(event);
  const [server, tool] = [requiredText(context, "server_name"), requiredText(context, "tool_name")];
  const { configuredEntries, isProxied } = await import("../hook/servers.ts");
  // `mcp_context` repeats the server's entry without its headers, so a remote server is looked up in the files.
  const entries = context.url ? await configuredEntries(GEMINI, { servers, folders }) : [];
  const entry = entries.find(({ name, fields }) => name === server && (fields.url ?? fields.httpUrl) === context.url);
  return (await isProxied(entry?.fields ?? context, GEMINI, servers))
    ? undefined
    : { server, tool, arguments: event.arguments };
}

/** Without a terminal Gemini CLI waits for ever for the answer to an `ask`. */
function audience(): Audience {
  const { CI, GITHUB_ACTIONS } = process.env;
  if (CI === "true" || GITHUB_ACTIONS === "true" || hasPromptOption()) return "nobody";
  if (clientArguments().some((word) => /^--(experimental-)?acp$/.test(word))) return "queue";
  const inTerminal = isInTerminal();
  return inTerminal === undefined ? "queue" : inTerminal ? "prompt" : "nobody";
}

/** Gemini CLI takes `allow` only as no objection, and still applies its own policy. */
function output(_event: HookEvent, reply: HookReply): JsonObject | undefined {
  if (reply.action === "pass") return undefined;
  if (reply.action === "allow") return { decision: "allow" };
  const { message: reason } = reply;
  return reply.action === "ask" ? { decision: "ask", reason, systemMessage: reason } : { decision: "deny", reason };
}

function answerIn(rows: readonly JsonObject[], call: CallMatcher): PromptAnswer | undefined {
  const calls = rows.flatMap((row) => listOf(row.toolCalls).map(tableOf));
  const ended = calls.find(({ name, args, status }) => status === "cancelled" && call.matches(name, args));
  if (!ended) return undefined;
  return JSON.stringify(ended.result ?? "").includes("User denied execution") ? "no" : undefined;
}
