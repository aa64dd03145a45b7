import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

let files = 0;

/** Starts a proxy, lists its tools and gives the means to load it. The client is bare, so that it hides no cost. */
export async function startClient(args, { env, cwd }) {
  const started = performance.now();
  const child = spawn(process.execPath, args, { env, cwd, stdio: ["pipe", "pipe", "inherit"] });
  const waiting = new Map();
  let nextId = 0;
  createInterface({ input: child.stdout }).on("line", (line) => {
    const { id, result } = JSON.parse(line);
    waiting.get(id)?.(result);
    waiting.delete(id);
  });
  const send = (message) => child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  const ask = (method, params) =>
    new Promise((resolve) => {
      waiting.set(++nextId, resolve);
      send({ id: nextId, method, params });
    });
  await ask("initialize", {
    protocolVersion: "2025-11-25",
    capabilities: {},
    clientInfo: { name: "bench", version: "1" },
  });
  send({ method: "notifications/initialized" });
  await ask("tools/list", {});
  return {
    startMs: performance.now() - started,
    /** Reads a file with a fresh path, and throws unless the server's own answer comes back. */
    async call(more = {}) {
      const path = `${cwd}/src/file-${++files}.ts`;
      const result = await ask("tools/call", { name: "read_text_file", arguments: { path, ...more } });
      if (result?.content[0].text !== path) throw new Error(`unexpected answer: ${JSON.stringify(result)}`);
    },
    residentMb: () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)])) / 1024,
    close: () => child.stdin.end() && once(child, "exit"),
  };
}
