import type { TraceEvent } from "../src/base/call.ts";
import type { Json, JsonObject } from "../src/base/json.ts";
import type { PredicateExample } from "./predicate.ts";

/** Short ways to write the examples of a predicate. */

export function toolCall(tool: string, args: JsonObject = {}, result?: Json): PredicateExample {
  const event: TraceEvent = { server: "example", tool, arguments: args };
  return { events: [result === undefined ? event : { ...event, result }] };
}

export const shell = (command: string, result?: Json): PredicateExample => toolCall("run_command", { command }, result);
export const powershell = (command: string): PredicateExample => toolCall("powershell", { command });
export const python = (code: string): PredicateExample => toolCall("run_python", { code });
export const javascript = (code: string): PredicateExample => toolCall("run_javascript", { code });
export const sql = (statement: string): PredicateExample => toolCall("query", { sql: statement });

export function sequence(...steps: PredicateExample[]): PredicateExample {
  return { events: steps.flatMap((step) => step.events) };
}

export function given(args: string | readonly string[], example: PredicateExample): PredicateExample {
  return { ...example, arguments: typeof args === "string" ? [args] : args };
}
