import { RESOURCE_READ } from "../base/call.ts";
import { isObject, type JsonObject } from "../base/json.ts";
import type { CallRequest } from "../guard/decision.ts";
import { errorResponse, type Message, resultResponse } from "./message.ts";

/** How MCP's requests become the guard's calls, and its refusals MCP's answers. */

/** For a refused resource read, whose result has no way to say so. It lies outside JSON-RPC's reserved range. */
const REFUSED = 403;

export function isGuarded(method: string | undefined): boolean {
  return method === "tools/call" || method === RESOURCE_READ;
}

/** The call that a guarded request makes, or what is wrong with it. */
export function callOf({ method, params, arguments: given }: Message): CallRequest | string {
  const { name, uri, requestState, inputResponses } = params;
  const continuation = typeof requestState === "string" ? requestState : inputResponses === undefined ? undefined : "";
  if (method === RESOURCE_READ) {
    return typeof uri === "string"
      ? { tool: RESOURCE_READ, arguments: { uri }, continuation }
      : "`uri` must be a string";
  }
  const args = given ?? {};
  if (typeof name !== "string") return "`name` must be a string";
  return isObject(args) ? { tool: name, arguments: args, continuation } : "`arguments` must be an object";
}

/** Every revision's clients accept this. `structuredContent` would have to fit the tool's schema, so there is none. */
export function refusalResult(text: string): JsonObject {
  return { content: [{ type: "text", text }], isError: true, resultType: "complete" };
}

export function refusalResponse(method: string | undefined, idText: string, text: string): Buffer {
  return method === RESOURCE_READ ? errorResponse(idText, REFUSED, text) : resultResponse(idText, refusalResult(text));
}

/** The task that a call's result announces in place of its outcome. */
export function announcedTask(result: JsonObject): string | undefined {
  const taskId = isObject(result.task) ? result.task.taskId : result.resultType === "task" ? result.taskId : undefined;
  return typeof taskId === "string" ? taskId : undefined;
}
