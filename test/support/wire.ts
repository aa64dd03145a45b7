import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect } from "vitest";
import { jsonLines, projectFile } from "./sandbox.ts";

export const RECORDING_SERVER = projectFile("test/support/recording-server.js");

export const request = (id, method, params) => ({ jsonrpc: "2.0", id, method, params });
export const toolCall = (id, name, args, _meta) => request(id, "tools/call", { name, arguments: args, _meta });
export const textResult = (text) => ({ content: [{ type: "text", text }] });
export const textOf = (response) => response.result.content[0].text;

/** Speaks raw JSON-RPC lines to a child process. */
export function wire(child) {
  const lines = [];
  const messages = [];
  const waiting = new Set();
  let stderr = "";
  let nextId = 1000;
  const exited = once(child, "exit").then(([code]) => code);
  child.stdin.on("error", () => {});
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  createInterface({ input: child.stdout }).on("line", (line) => {
    lines.push(line);
    messages.push(...[JSON.parse(line)].flat());
    for (const look of waiting) look();
  });
  const send = (message) => child.stdin.write(`${typeof message === "string" ? message : JSON.stringify(message)}\n`);
  /** The first message, past or future, that fits. */
  const next = (fits) =>
    new Promise((resolve) => {
      let position = 0;
      const look = () => {
        while (position < messages.length && !fits(messages[position])) position++;
        if (position === messages.length) return;
        waiting.delete(look);
        resolve(messages[position]);
      };
      waiting.add(look);
      look();
    });
  const response = (id) => next((message) => message.id === id && !message.method);
  const ask = (method, params) => {
    send(request(++nextId, method, params));
    return response(nextId);
  };
  const call = (name, args = {}, _meta = undefined) => ask("tools/call", { name, arguments: args, _meta });
  return { child, exited, lines, messages, send, next, response, ask, call, stderr: () => stderr };
}

/** Starts `wrap` in front of a server that only records. */
export function wrapRecorder(box, { name = "recorder", flags = [], env = {}, tools = undefined } = {}) {
  const record = join(box.home, `${randomUUID()}.jsonl`);
  const setTools = (list) => writeFileSync(`${record}.tools`, JSON.stringify(list));
  if (tools) setTools(tools);
  const child = box.start(["wrap", "--name", name, ...flags, "--", process.execPath, RECORDING_SERVER, record], env);
  const receivedText = () => (existsSync(record) ? readFileSync(record, "utf8") : "");
  const received = () => jsonLines(receivedText()).flat();
  return {
    ...wire(child),
    setTools,
    receivedText,
    received,
    /** The params of the tool calls that reached the server. */
    ran: () => received().flatMap((message) => (message.method === "tools/call" ? [message.params] : [])),
    serverPid: () => Number(readFileSync(`${record}.pid`, "utf8")),
  };
}

/** Waits until `count` calls are held, and gives them. */
export async function held(box, count = 1) {
  let calls = [];
  const look = async () => {
    calls = await box.json("pending");
    return calls;
  };
  await expect.poll(look).toHaveLength(count);
  return calls;
}

/** Loads one rule for each enforcement. Each fires on the tool of that name, and nothing else fires. */
export function loadToolRules(box, more = "") {
  const rules = ["none", "user_inspection", "llm_self_reflect", "skip", "stop"].map(
    (name) => `rule @${name} because "Reason for ${name}" trigger "${name}" check true enforce ${name} end\n`,
  );
  return box.output("rules", "load", box.write("tool-rules.ar", rules.join("") + more));
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // A process that nobody has reaped yet is still dead.
    return !existsSync(`/proc/${pid}`) || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
