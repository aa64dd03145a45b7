import type { CallRecord } from "../../store/records.ts";
import { isoTime } from "../output.ts";

/** A recorded call in the output of `log` and `pending`. Its context is left to `export`. */
export function callJson(call: CallRecord): object {
  const {
    id,
    server,
    tool,
    verdict,
    rules,
    enforcement,
    outcome,
    version,
    session,
    client,
    trigger,
    label,
    answer,
    result,
  } = call;
  return {
    ...{ id, server, tool, arguments: call.arguments, verdict, rules, enforcement, outcome, version },
    ...{ at: isoTime(call.at), session, client, trigger, label, result, habits: call.habits },
    answer: answer && { ...answer, at: isoTime(answer.at) },
  };
}
