import { RESOURCE_READ } from "../base/call.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import type { CallRequest } from "../guard/decision.ts";
import { errorResponse, type Message, resultResponse } from "./message.ts";

/** Converts MCP requests to the guard's calls, and the guard's refusals to MCP responses. */

/** The JSON-RPC error code for a refusal that cannot be sent as a result. It lies outside the reserved range. */
const REFUSED = 403;

export function isGuarded(method: string | undefined): boolean {
  return method === "tools/call" || method === RESOURCE_READ;
}

/** The call that a guarded request makes, or what is wrong with it. */
export function callOf({ method, params, arguments: given }: Message): CallRequest | string {
  const { name, uri, requestState, inputResponses, _meta } = params;
  const continuation = typeof requestState === "string" ? requestState : inputResponses === undefined ? undefined : "";
  const thread = isObject(_meta) ? threadIn(_meta) : undefined;
  if (method === RESOURCE_READ) {
    return typeof uri === "string"
      ? { tool: RESOURCE_READ, arguments: { uri }, continuation, thread }
      : "`uri` must be a string";
  }
  const args = given ?? {};
  if (typeof name !== "string") return "`name` must be a string";
  return isObject(args) ? { tool: name, arguments: args, continuation, thread } : "`arguments` must be an object";
}

/**
 * Codex sends both ids. `sessionId` comes first because its hooks get only that one, and must join the same session.
 */
function threadIn({ sessionId, threadId }: JsonObject): string | undefined {
  const id = sessionId ?? threadId;
  return typeof id === "string" && id !== "" ? id : undefined;
}

/** Every revision's clients accept this. `structuredContent` would have to fit the tool's schema, so there is none. */
export function refusalResult(text: string): JsonObject {
  return { content: [{ type: "text", text }], isError: true, resultType: "complete" };
}

/** A resource read's result cannot say that it failed, and a call that asks for a task accepts no result but a task. */
export function isRefusedByError({ method, params }: Message): boolean {
  return method === RESOURCE_READ || (method === "tools/call" && isObject(params.task));
}

export function refusalResponse(byError: boolean, idText: string, text: string): Buffer {
  return byError ? errorResponse(idText, REFUSED, text) : resultResponse(idText, refusalResult(text));
}

/** The task that a call's result announces in place of its outcome. */
export function announcedTask(result: JsonObject): string | undefined {
  const taskId = isObject(result.task) ? result.task.taskId : result.resultType === "task" ? result.taskId : undefined;
  return typeof taskId === "string" ? taskId : undefined;
}
