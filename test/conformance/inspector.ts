import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { installPeer } from "../bench/peers.ts";
import { recentNode } from "./scenarios.ts";
import { CLI, scratchGuard } from "./scratch.ts";

const INSPECTOR = "@modelcontextprotocol/inspector@2.12.0";
const REASON = "The conformance run refuses this tool";
const RULES = `rule @refused because "${REASON}" trigger test_image_content check true enforce skip end\n`;

const STEPS = {
  lists: [["--method", "tools/list"], ({ tools }) => tools.some(({ name }) => name === "test_simple_text")],
  calls: [
    ["--method", "tools/call", "--tool-name", "test_region", "--tool-arg", "region=north"],
    ({ content, isError }) => !isError && content[0].text === "north",
  ],
  "reads a denial": [
    ["--method", "tools/call", "--tool-name", "test_image_content"],
    ({ content, isError }) => isError === true && content[0].text.includes(REASON),
  ],
};

/** Drives the Inspector's CLI through `wrap` and `serve`. Yields `{ name, passed, output }` for each step. */
export async function* inspectorSteps(fixtureCommand, fixtureUrl) {
  const guard = scratchGuard();
  try {
    const rules = join(guard.home, "rules.ar");
    writeFileSync(rules, RULES);
    guard.run("rules", "load", rules);
    const headers = { Authorization: `Bearer ${guard.run("token", "add", "inspector").trim()}` };
    const { url } = await guard.serve("--name", "fixture", "--", ...fixtureCommand);
    const { AUTOSPEC_HOME } = guard.env;
    const wrap = (...args) => ({ command: process.execPath, args: [CLI, "wrap", ...args], env: { AUTOSPEC_HOME } });
    const mcpServers = {
      wrap: wrap("--", ...fixtureCommand),
      "wrap-url": wrap("--url", fixtureUrl),
      serve: { type: "http", url: `${url}/mcp/fixture`, headers },
    };
    const config = join(guard.home, "inspector.json");
    writeFileSync(config, JSON.stringify({ mcpServers }));
    for (const server of Object.keys(mcpServers)) {
      for (const era of ["legacy", "modern"]) {
        for (const [step, [args, isRight]] of Object.entries(STEPS)) {
          const output = await inspect(guard, ["--config", config, "--server", server, "--protocol-era", era, ...args]);
          yield { name: `${server}, ${era}: ${step}`, passed: holds(isRight, output.stdout), output };
        }
      }
    }
  } finally {
    await guard.remove();
  }
}

function inspect({ env, cwd }, args) {
  const node = recentNode();
  const program = join(installPeer(INSPECTOR), "node_modules/.bin/mcp-inspector");
  const own = { MCP_INSPECTOR_SECRET_STORE: "memory", PATH: dirname(node) + delimiter + env.PATH };
  return new Promise((resolve) => {
    const options = { cwd, env: { ...env, ...own }, timeout: 120_000 };
    execFile(node, [program, "--cli", ...args], options, (_error, stdout, stderr) => resolve({ stdout, stderr }));
  });
}

function holds(isRight, stdout) {
  try {
    return isRight(JSON.parse(stdout));
  } catch {
    return false;
  }
}
