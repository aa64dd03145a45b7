// An MCP server that runs nothing: it appends each line that it receives to a file, and answers as it is told to.
// Usage: recording-server.js RECORD_FILE. `RECORD_FILE.tools`, if present, holds its tool list.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";

const record = process.argv[2];
writeFileSync(`${record}.pid`, String(process.pid));

const text = (content) => ({ content: [{ type: "text", text: content }] });

/** A call's `_meta.answer` is its result, and `_meta.write` is written first, as it stands. */
function resultOf({ method, params = {} }) {
  if (params._meta?.write) process.stdout.write(params._meta.write);
  if (params._meta?.exit !== undefined) process.exit(params._meta.exit);
  if (params._meta && "answer" in params._meta) return params._meta.answer;
  if (method === "initialize") {
    const capabilities = { tools: {}, resources: {} };
    return { protocolVersion: params.protocolVersion, capabilities, serverInfo: { name: "recorder", version: "1" } };
  }
  if (method === "tools/list") {
    return { tools: existsSync(`${record}.tools`) ? JSON.parse(readFileSync(`${record}.tools`, "utf8")) : [] };
  }
  if (method === "resources/read") return { contents: [{ uri: params.uri, text: "recorded" }] };
  return method === "tools/call" ? text("recorded") : {};
}

function responseTo(message) {
  if (message.method === undefined || message.id === undefined) return [];
  const result = resultOf(message);
  return result === null ? [] : [{ jsonrpc: "2.0", id: message.id, result }];
}

for await (const line of createInterface({ input: process.stdin })) {
  appendFileSync(record, `${line}\n`);
  const message = JSON.parse(line);
  const responses = [message].flat().flatMap(responseTo);
  if (responses.length > 0)
    process.stdout.write(`${JSON.stringify(Array.isArray(message) ? responses : responses[0])}\n`);
}
