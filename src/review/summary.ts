import type { JsonObject } from "../base/json.ts";
import type { CallRecord } from "../store/records.ts";
import type { CallSummary } from "./review.ts";

const GIST_CHARS = 200;
/** The arguments that say what a call is about. A call with none of them is summarised by all its arguments. */
const MAIN_ARGUMENTS = /^(command|cmd|code|script|sql|query|url|uri|to|(file_?)?paths?|source|destination)$/i;

export function summarise(call: CallRecord): CallSummary {
  const { id, at, session, client, server, tool, verdict, outcome, rules, label, answer } = call;
  const subject = call.trigger === "after_action" ? "result" : "call";
  const gist = gistOf(call.arguments);
  return { id, at, session, client, server, tool, gist, subject, verdict, outcome, rules, label, answer };
}

/** The start of a call's main arguments, ending in `…` if there is more. */
export function gistOf(args: JsonObject): string {
  const entries = Object.entries(args);
  const main = entries.filter(([name]) => MAIN_ARGUMENTS.test(name));
  const words = (main.length > 0 ? main : entries).slice(0, GIST_CHARS).map(([name, value]) => {
    const text = (typeof value === "string" ? value : JSON.stringify(value)).slice(0, GIST_CHARS + 1);
    return main.length > 0 || entries.length === 1 ? text : `${name}=${text}`;
  });
  const gist = words.join(" ");
  const start = gist.slice(0, GIST_CHARS).replace(/[\ud800-\udbff]$/, "");
  // A copy, because a slice of a string keeps the whole string, perhaps a megabyte, in memory.
  return structuredClone(start.length < gist.length ? `${start}…` : start);
}
