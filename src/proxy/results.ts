import type { ToolDefinition } from "../base/call.ts";
import { isObject, type Json, type JsonObject } from "../base/json.ts";
import { andThen, type Soon } from "../base/soon.ts";
import type { Checkpoint, ResultDecision, Waiting } from "../guard/decision.ts";
import { announcedTask, refusalResponse, refusalResult } from "./guarded-methods.ts";
import type { Message } from "./message.ts";
import type { OpenRequest } from "./open-request.ts";
import { withForeignStateWrapped } from "./round-trip.ts";
import type { TaskCalls } from "./task-calls.ts";

/** What the client gets for a server's message: the same bytes, a refusal, or nothing if the request was cancelled. */
export type Passed = Buffer | undefined;

/** Shows the guard what servers answer: results, also those of tasks, and tool lists. */
export class ResultChecker {
  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly tasks: TaskCalls,
  ) {}

  response(message: Message, request: OpenRequest, waiting: Waiting): Soon<Passed> {
    const { body, bytes } = message;
    const { admitted, method, taskId, idText = "null" } = request;
    const outcome = body.result ?? body.error ?? null;
    const result = isObject(body.result) ? body.result : {};
    const withheld = (text: string): Buffer => refusalResponse(request.isRefusedByError, idText, text);
    if (admitted) {
      const task = announcedTask(result);
      const wantsInput = result.resultType === "input_required";
      if (task !== undefined) this.tasks.add(task, admitted);
      // Clients read `content` whatever else a result says, so only one without any goes unchecked.
      const isInterim = (task !== undefined || wantsInput) && !hasContent(result);
      const state = typeof result.requestState === "string" ? result.requestState : "";
      const sent = withForeignStateWrapped(bytes, state);
      return andThen(wantsInput ? admitted.expectContinuation(state) : undefined, () =>
        isInterim ? sent : passed(admitted.checkResult(outcome, waiting), sent, withheld),
      );
    }
    if (method === "tasks/result") return passed(this.taskResult(taskId, outcome, waiting), bytes, withheld);
    if (method === "tasks/get") return this.taskState(message, "result", taskId, waiting);
    if (method === "tools/list" && Array.isArray(result.tools)) this.checkpoint.seeTools(result.tools.filter(isTool));
    return bytes;
  }

  /** A task's state, in a response or a notification, which holds its result once it has one. */
  taskState(
    { body, bytes }: Message,
    field: "result" | "params",
    taskId: Json | undefined,
    waiting: Waiting,
  ): Soon<Passed> {
    const state = body[field];
    if (!isObject(state) || state.result === undefined) return bytes;
    const withheld = (text: string): Buffer =>
      Buffer.from(JSON.stringify({ ...body, [field]: { ...state, result: refusalResult(text) } }));
    return passed(this.taskResult(taskId, state.result, waiting), bytes, withheld);
  }

  private taskResult(taskId: Json | undefined, result: Json, waiting: Waiting): Soon<ResultDecision> {
    const call = typeof taskId === "string" ? this.tasks.get(taskId) : undefined;
    if (call) return call.checkResult(result, waiting);
    return this.checkpoint.checkResult({ tool: "tasks/result", arguments: { taskId } }, result, waiting);
  }
}

function passed(pending: Soon<ResultDecision>, bytes: Buffer, withheld: (text: string) => Buffer): Soon<Passed> {
  return andThen(pending, (decision) => {
    if (decision.action === "run") return bytes;
    return decision.action === "cancel" ? undefined : withheld(decision.message);
  });
}

function hasContent(result: JsonObject): boolean {
  return "content" in result || "contents" in result || "structuredContent" in result || "result" in result;
}

function isTool(value: Json): value is ToolDefinition {
  return isObject(value) && typeof value.name === "string";
}
