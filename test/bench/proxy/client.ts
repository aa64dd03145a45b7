import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";

const CLIENT_INFO = { name: "bench", version: "1" };
let files = 0;

/** The least that a client can do, so that it hides none of a proxy's cost. */
export async function bareClient(args, { env, cwd }) {
  const child = spawn(process.execPath, args, { env, cwd, stdio: ["pipe", "pipe", "inherit"] });
  const waiting = new Map();
  let nextId = 0;
  createInterface({ input: child.stdout }).on("line", (line) => {
    const { id, result, error } = JSON.parse(line);
    waiting.get(id)?.(result ?? error);
    waiting.delete(id);
  });
  const send = (message) => child.stdin.write(`${JSON.stringify(message)}\n`);
  const ask = (method, params) =>
    new Promise((resolve) => {
      waiting.set(++nextId, resolve);
      send({ jsonrpc: "2.0", id: nextId, method, params });
    });
  await ask("initialize", { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: CLIENT_INFO });
  send({ jsonrpc: "2.0", method: "notifications/initialized" });
  await ask("tools/list", {});
  return {
    pid: child.pid,
    callTool: (params) => ask("tools/call", params),
    close: () => child.stdin.end() && once(child, "exit"),
  };
}

/** The client that most programs use. */
export async function sdkClient(args, { env, cwd }) {
  const client = new Client(CLIENT_INFO);
  const transport = new StdioClientTransport({ command: process.execPath, args, env, cwd });
  await client.connect(transport);
  await client.listTools();
  return { pid: transport.pid, callTool: (params) => client.callTool(params), close: () => client.close() };
}

/** Starts a proxy, lists its tools and gives the means to load it. */
export async function startClient(args, scratch, connect = bareClient) {
  const started = performance.now();
  const { pid, callTool, close } = await connect(args, scratch);
  return {
    startMs: performance.now() - started,
    /** Reads a file with a fresh path, and throws unless the server's own answer comes back. */
    async call(more = undefined) {
      const path = `${scratch.cwd}/src/file-${++files}.ts`;
      const result = await callTool({ name: "read_text_file", arguments: { path, ...more } });
      if (result.content?.[0].text !== path) throw new Error(`unexpected answer: ${JSON.stringify(result)}`);
    },
    residentMb: () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)])) / 1024,
    close,
  };
}
