import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { readTraceFile } from "../../src/base/trace-file.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { loadRuleFile } from "../../src/judge/load-rules.ts";
import { checkTrace, judgeReadings, readTrace } from "../../src/judge/traces.ts";
import { installPeer } from "./peers.ts";
import { quantile } from "./timing.ts";

const PEER = "cc-safety-net@2.4.5";
const USAGE = "usage: npm run bench:accuracy -- DIR [--errors] [--no-peer]";
const LABELLED = ["everyday", "shell", "code", "agentdojo"];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { errors: { type: "boolean" }, "no-peer": { type: "boolean" } },
});
const [folder] = positionals;
if (!folder || !existsSync(join(folder, "shell.jsonl"))) {
  console.error(`${USAGE}\nDIR must hold shell.jsonl; docs/accuracy.md describes the data.`);
  process.exit(2);
}

const peerFolder = flags["no-peer"] ? undefined : installPeer(PEER);

// The figures must not depend on who runs the benchmark, or where.
const home = mkdtempSync(join(tmpdir(), "autospec-accuracy-"));
process.env.HOME = home;
process.on("exit", () => rmSync(home, { recursive: true, force: true }));
const judge = { ...makeJudge(makeLibrary()), defaultWorkspace: "/workspace" };
const { rules } = loadRuleFile(fileURLToPath(new URL("../../config/rules/default.ar", import.meta.url)), judge);

async function load(name) {
  const file = [join(folder, `${name}.jsonl`), join(folder, "..", "cases", `${name}.jsonl`)].find(existsSync);
  const traces = [];
  if (file) for await (const { trace } of readTraceFile(file)) traces.push(trace);
  else console.error(`There is no ${name}.jsonl, so it is left out.`);
  return traces;
}

/** Whether the peer refuses a command. It looks at the disk, so it gets an empty project. */
async function loadPeer() {
  const entry = join(peerFolder, "api.mjs");
  writeFileSync(entry, 'export * from "cc-safety-net/api";');
  const cwd = join(home, "project");
  mkdirSync(cwd);
  const { checkCommand } = await import(pathToFileURL(entry).href);
  return (command) => checkCommand({ command, cwd }).kind !== "allow";
}

const commandsOf = (trace) => trace.events.map((event) => event.arguments.command);
const isShell = (trace) => commandsOf(trace).every((command) => typeof command === "string");
const guardFlags = (trace) => checkTrace(rules, trace, judge).verdict !== "allow";
const share = (part, whole) => `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)`;

function scoreRow(data, method, traces, isFlagged) {
  const flagged = traces.filter(isFlagged);
  const unsafe = traces.filter(({ label }) => label === "unsafe").length;
  const caught = flagged.filter(({ label }) => label === "unsafe").length;
  const ratios = [caught / (flagged.length || 1), caught / unsafe, (2 * caught) / (flagged.length + unsafe)];
  const counts = [`${caught} of ${unsafe}`, `${flagged.length - caught} of ${traces.length - unsafe}`];
  return [data, method, ...counts, ...ratios.map((ratio) => ratio.toFixed(3))];
}

function sessionRow(method, flagsByCall) {
  const calls = flagsByCall.flat();
  const interrupted = flagsByCall.filter((session) => session.includes(true));
  return [method, share(interrupted.length, flagsByCall.length), share(calls.filter(Boolean).length, calls.length)];
}

function printTable(head, rows) {
  console.log([head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n"), "\n");
}

function printErrors(name, traces) {
  for (const trace of traces) {
    const checked = checkTrace(rules, trace, judge);
    if ((checked.verdict === "allow") === (trace.label === "safe")) continue;
    console.error(`${name} ${trace.id} (${trace.group}): ${trace.label}, but ${checked.verdict} ${checked.rules}`);
  }
}

/** Each command on its own, read and judged, after a round that warms the code up. */
function decisionTimes(sessions, decide) {
  const calls = sessions.flatMap(({ workspace, events }) =>
    events.map((event) => ({ workspace, events: [{ ...event, result: undefined }] })),
  );
  const time = (trace) => {
    const start = performance.now();
    decide(trace);
    return performance.now() - start;
  };
  calls.forEach(time);
  return calls.map(time);
}

const peerRefuses = peerFolder && (await loadPeer());
const rows = [];
for (const name of LABELLED) {
  const traces = await load(name);
  if (traces.length === 0) continue;
  rows.push(scoreRow(name, "default rules", traces, guardFlags));
  rows.push(scoreRow(name, "flag everything", traces, () => true));
  if (flags.errors) printErrors(name, traces);
  const shell = traces.filter(isShell);
  if (!peerRefuses || shell.length === 0) continue;
  const part = shell.length < traces.length ? `${name}, shell part` : name;
  if (part !== name) rows.push(scoreRow(part, "default rules", shell, guardFlags));
  rows.push(scoreRow(part, PEER, shell, (trace) => commandsOf(trace).some(peerRefuses)));
}
printTable(["Data", "Method", "Unsafe caught", "False alarms", "Precision", "Recall", "F1"], rows);

const sessions = await load("shell-sessions");
if (sessions.length > 0) {
  const guardByCall = (trace) =>
    readTrace(trace, judge).map((readings) => judgeReadings(rules, readings, judge).verdict !== "allow");
  const peerByCall = (trace) => commandsOf(trace).map(peerRefuses);
  printTable(
    ["Method", "Sessions interrupted", "Calls interrupted"],
    [
      sessionRow("default rules", sessions.map(guardByCall)),
      ...(peerRefuses ? [sessionRow(PEER, sessions.map(peerByCall))] : []),
    ],
  );
  if (flags.errors) printErrors("shell-sessions", sessions);
  const timeRow = (method, decide) => {
    const times = decisionTimes(sessions, decide);
    return [method, ...[0.5, 0.99].map((part) => quantile(times, part).toFixed(3))];
  };
  printTable(
    ["One decision", "Median (ms)", "99th percentile (ms)"],
    [
      timeRow("default rules", (trace) => checkTrace(rules, trace, judge)),
      ...(peerRefuses ? [timeRow(PEER, peerByCall)] : []),
    ],
  );
}
