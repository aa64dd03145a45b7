// How long one client waits for `serve` while another sends something slow to read. The server runs no command.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchGuard } from "../conformance/scratch.ts";
import { stateless, toolCall } from "../support/http-messages.ts";
import { connect, ECHO, post } from "./serve.ts";
import { latencies, table } from "./timing.ts";

const ROUNDS = 3;
const PAUSE_MS = 5;

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const nested = (open, close) => `${open.repeat(100_000)}ls${close.repeat(100_000)}`;
const shell = (command) => ["run_command", { command }];

const INPUTS = {
  "Shell: 800 lines of `if`": shell(lines(800, (n) => `if [ -f a${n} ]; then V${n}=a; else V${n}=b; fi`)),
  "Shell: `$(` nested 100,000 deep": shell(nested("$(", ")")),
  "Shell: that nesting, disguised by quoted brackets": shell(nested("$(: ')'; ", "")),
  "Shell: 5,000 copies": shell(lines(5000, (n) => `cp src/a${n}.txt build/b${n}.txt`)),
  "Shell: short loops that take all the steps allowed": shell(
    `${"for a in {1..16}; do ".repeat(5)}cat $a${"; done".repeat(5)}`,
  ),
  "PowerShell: 3,000 lines of `if`": [
    "powershell",
    { command: lines(3000, (n) => `if (Test-Path a${n}) { $v${n} = 'a' } else { $v${n} = 'b' }`) },
  ],
  "PowerShell: one line that builds a long script": [
    "powershell",
    { command: `$a = 'ls;'; ${"$a += $a; ".repeat(16)}iex $a` },
  ],
  "Python: 30,000 calls": ["run_python", { code: lines(30_000, (n) => `print(len("a") + ${n})`) }],
  "JavaScript: 20,000 branches": ["run_javascript", { code: lines(20_000, (n) => `if (a${n}) v = ${n}`) }],
  "SQL: 20,000 inserts": ["query", { sql: lines(20_000, (n) => `INSERT INTO t${n % 50} VALUES (${n}, 'a');`) }],
  "5 MB of text, sent and returned": [
    "echo",
    { path: lines(100_000, (n) => `line ${n} of a log, at https://a.example/${n}`) },
  ],
};

/** The slow call's time, and the longest that the other client waited meanwhile. */
async function round(target, other, [tool, args]) {
  const headers = { ...target.headers, "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/call" };
  const start = performance.now();
  let took = 0;
  const slow = post(target, { ...headers, "mcp-name": tool }, stateless(toolCall(1, tool, args))).finally(() => {
    took = performance.now() - start;
  });
  const waits = [];
  while (took === 0) waits.push(...(await Promise.all([latencies(other, 1), sleep(PAUSE_MS)]))[0]);
  const { result, error } = JSON.parse((await slow).body.replace(/^[^{]*/, ""));
  if (error) throw new Error(`${tool} was answered with an error: ${error.message}`);
  return { took, wait: Math.max(...waits), outcome: result.isError ? "held" : "ran" };
}

execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { stdio: "inherit" });
const guard = scratchGuard();
const agent = new Agent({ keepAlive: true });
try {
  const [slowToken, otherToken] = ["slow", "other"].map((name) => guard.run("token", "add", name).trim());
  writeFileSync(join(guard.env.AUTOSPEC_HOME, "config.yaml"), "hold:\n  seconds: 0.01\nnotify: false\n");
  const url = `${(await guard.serve("--name", "files", "--", ...ECHO)).url}/mcp/files`;
  const clientOf = (token) => ({ name: "serve", url, agent, headers: { authorization: `Bearer ${token}` } });
  const other = await connect({ ...clientOf(otherToken), isStateless: true });
  await latencies(other, 200);
  const rows = [];
  for (const [name, input] of Object.entries(INPUTS)) {
    const rounds = [];
    for (let count = 0; count < ROUNDS; count++) rounds.push(await round(clientOf(slowToken), other, input));
    const longest = (key) => Math.round(Math.max(...rounds.map((one) => one[key])));
    rows.push([name, rounds[0].outcome, longest("took"), longest("wait")]);
  }
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}.\n`);
  console.log(
    table(["Slow input", "Outcome", "Its own time (ms)", "Longest wait of another client (ms)"], rows).join("\n"),
  );
} finally {
  agent.destroy();
  await guard.remove();
}
