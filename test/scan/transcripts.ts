/** Rows in the shapes that the clients write. Every command in them is only text. */

const AT = "2025-03-01T12:00:00.000Z";
export const jsonl = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

let calls = 0;
const nextId = () => `call_${++calls}`;

/** One call of Claude Code, and its result. `end` adds to the result's row. */
export function claudeCall(session, name, input, { result = "", at = AT, failed = false, end = {} } = {}) {
  const id = nextId();
  const row = (type, block) => ({ type, ...session, timestamp: at, message: { role: type, content: [block] } });
  return [
    row("assistant", { type: "tool_use", id, name, input }),
    { ...row("user", { type: "tool_result", tool_use_id: id, content: result, is_error: failed }), ...end },
  ];
}

export const claudeShell = (session, command, more = {}) => claudeCall(session, "Bash", { command }, more);

export const codexHead = (id, cwd) => ({ timestamp: AT, type: "session_meta", payload: { id, cwd } });

export function codexCall(item, output = "") {
  const call_id = nextId();
  const type = item.input === undefined ? "function_call" : "custom_tool_call";
  return [
    { type, call_id, ...item, ...(item.arguments && { arguments: JSON.stringify(item.arguments) }) },
    { type: `${type}_output`, call_id, output },
  ].map((payload) => ({ timestamp: AT, type: "response_item", payload }));
}

/** A message of Gemini CLI with one call, as it is written before the call and after it. */
export function geminiCall(name, args, { output = "", ...more } = {}) {
  const id = nextId();
  const message = (call) => ({ id: `m${id}`, type: "gemini", toolCalls: [{ id, name, args, timestamp: AT, ...call }] });
  const result = [{ functionResponse: { id, name, response: { output } } }];
  return [message({ status: "scheduled", ...more }), message({ status: "success", result, ...more })];
}
