import { spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request as httpRequest } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { scratchGuard } from "../conformance/scratch.ts";
import { request, stateless, toolCall } from "../support/http-messages.ts";
import { listenOnLoopback } from "../support/loopback.ts";
import { installPeer } from "./peers.ts";
import { callsPerSecond, latencies, quantile } from "./timing.ts";

const PEER = "mcp-proxy@6.7.19";
export const ECHO = [process.execPath, fileURLToPath(new URL("serve-echo.js", import.meta.url))];
const TOOL = "read_text_file";
const CLIENTS = 16;
const ROUNDS = 3;

export function post({ url, agent }, headers, message) {
  const all = { "content-type": "application/json", accept: "application/json, text/event-stream", ...headers };
  return new Promise((resolve, reject) => {
    const read = (response) => {
      let body = "";
      response.on("data", (chunk) => (body += chunk)).on("end", () => resolve({ headers: response.headers, body }));
    };
    httpRequest(url, { method: "POST", agent, headers: all }, read).on("error", reject).end(JSON.stringify(message));
  });
}

/** Gives a function that makes one call, and throws unless the server's own answer comes back. */
export async function connect(target) {
  const headers = { ...target.headers };
  if (target.isStateless) {
    Object.assign(headers, { "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/call", "mcp-name": TOOL });
  } else {
    const hello = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "bench", version: "1" } };
    const greeting = await post(target, headers, request(0, "initialize", hello));
    Object.assign(headers, {
      "mcp-session-id": greeting.headers["mcp-session-id"],
      "mcp-protocol-version": "2025-11-25",
    });
    await post(target, headers, { jsonrpc: "2.0", method: "notifications/initialized" });
  }
  let id = 0;
  return async () => {
    const path = `src/file-${++id}.ts`;
    const call = toolCall(id, TOOL, { path });
    const { body } = await post(target, headers, target.isStateless ? stateless(call) : call);
    if (!body.includes(`"text":"${path}"`)) throw new Error(`${target.name} answered: ${body}`);
  };
}

async function startPeer() {
  const free = await listenOnLoopback();
  free.close();
  const program = join(installPeer(PEER), "node_modules/.bin/mcp-proxy");
  const options = ["--host", "127.0.0.1", "--port", new URL(free.url).port, "--server", "stream"];
  const child = spawn(process.execPath, [program, ...options, "--", ...ECHO], { stdio: "ignore" });
  const exited = once(child, "exit");
  while (!(await fetch(`${free.url}/ping`).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`${PEER} exited with ${child.exitCode}`);
    await sleep(100);
  }
  // Its server ends with its stdin.
  return { url: `${free.url}/mcp`, stop: () => child.kill("SIGKILL") && exited };
}

/** `serve`, with a token and the shipped rules, against a bridge that guards nothing. Needs a build. Gives Markdown lines. */
export async function compareServe(calls = 3000) {
  const guard = scratchGuard();
  const agent = new Agent({ keepAlive: true });
  const peer = await startPeer();
  try {
    const headers = { authorization: `Bearer ${guard.run("token", "add", "bench").trim()}` };
    const url = `${(await guard.serve("--name", "files", "--", ...ECHO)).url}/mcp/files`;
    const rows = [];
    for (const target of [
      { name: "`autospec serve`, 2025-11-25", url, headers },
      { name: "`autospec serve`, 2026-07-28", url, headers, isStateless: true },
      { name: `${PEER.replace("@", " ")}, 2025-11-25`, url: peer.url },
    ]) {
      const clients = await Promise.all(Array.from({ length: CLIENTS }, () => connect({ ...target, agent })));
      await callsPerSecond(clients, calls);
      rows.push({ name: target.name, clients, times: [], rates: [] });
    }
    // In turns, so that a change in the machine's load falls on all alike.
    for (let round = 0; round < ROUNDS; round++) {
      for (const { clients, times, rates } of rows) {
        times.push(...(await latencies(clients[0], calls / ROUNDS)));
        rates.push(await callsPerSecond(clients, calls));
      }
    }
    return [
      `| HTTP in front of stdio | Median (ms) | 99th percentile (ms) | Calls/s, ${CLIENTS} clients |`,
      "|---|--:|--:|--:|",
      ...rows.map(({ name, times, rates }) => {
        const cells = [
          quantile(times, 0.5).toFixed(2),
          quantile(times, 0.99).toFixed(2),
          Math.round(quantile(rates, 0.5)),
        ];
        return `| ${name} | ${cells.join(" | ")} |`;
      }),
    ];
  } finally {
    agent.destroy();
    await Promise.all([peer.stop(), guard.remove()]);
  }
}
