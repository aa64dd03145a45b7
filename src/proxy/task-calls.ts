import type { Admitted } from "../guard/decision.ts";

const REMEMBERED_TASKS = 1000;

/** Which call started each task, so that its result is judged as that call's. */
export class TaskCalls {
  private readonly calls = new Map<string, Admitted>();

  add(taskId: string, call: Admitted): void {
    this.calls.set(taskId, call);
    if (this.calls.size > REMEMBERED_TASKS) this.calls.delete(this.calls.keys().next().value ?? "");
  }

  get(taskId: string): Admitted | undefined {
    return this.calls.get(taskId);
  }
}
