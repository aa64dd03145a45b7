import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { readTraceFile } from "../../src/base/trace-file.ts";
import { readRuleFile } from "../../src/cli/rule-files.ts";
import { describeEffect } from "../../src/effects/describe.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { isPack, loadRules, shippedRules } from "../../src/judge/load-rules.ts";
import { checkTrace, judgeReadings, readTrace } from "../../src/judge/traces.ts";
import { installPeer } from "./peers.ts";
import { surveyRows } from "./survey.ts";
import { quantile } from "./timing.ts";

const PEER = "cc-safety-net@2.4.5";
/** Sets of single calls or short traces, scored by trace. */
const CASES = ["incidents", "everyday", "mcp-tools", "agentdojo-plain", "agentdojo", "shell", "code"];
/** Sets of whole working sessions, where what counts is how often a person is interrupted. */
const SESSIONS = ["real-sessions", "shell-sessions"];
/** `survey` needs no data: it times the look at the disk and git in a repository that it makes. */
const SETS = [...SESSIONS, ...CASES, "survey"];
const USAGE = `usage: npm run bench:accuracy -- DIR [--set NAME]... [--errors] [--no-peer] [--pack NAME | --rules FILE]
  DIR       holds NAME.jsonl for each set, itself or in ../cases; docs/accuracy.md describes the data
  --set     only this set: ${SETS.join(", ")}
  --errors  list each wrong verdict, with the calls that were flagged and why`;
const SHOWN_CHARS = 300;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    set: { type: "string", multiple: true },
    errors: { type: "boolean" },
    "no-peer": { type: "boolean" },
    pack: { type: "string", default: "default" },
    rules: { type: "string" },
  },
});
const [folder = ""] = positionals;
const fileOf = (name) => [join(folder, `${name}.jsonl`), join(folder, "..", "cases", `${name}.jsonl`)].find(existsSync);
const wanted = flags.set ?? SETS;
const dataSets = wanted.filter((name) => name !== "survey");
const lacksData = dataSets.length > 0 && (!folder || !dataSets.some(fileOf));
if (lacksData || !wanted.every((name) => SETS.includes(name)) || !isPack(flags.pack)) {
  console.error(USAGE);
  process.exit(2);
}

const peerFolder = flags["no-peer"] || dataSets.length === 0 ? undefined : installPeer(PEER);

// The figures must not depend on who runs the benchmark, or where.
const home = mkdtempSync(join(tmpdir(), "autospec-accuracy-"));
process.env.HOME = home;
process.on("exit", () => rmSync(home, { recursive: true, force: true }));
const judge = { ...makeJudge(makeLibrary()), defaultWorkspace: "/workspace" };
const { rules } = flags.rules
  ? readRuleFile(flags.rules, judge)
  : loadRules(shippedRules(flags.pack), flags.pack, judge);
const method = `${basename(flags.rules ?? flags.pack, ".ar")} rules`;

async function load(name) {
  const file = fileOf(name);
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

const isShellCall = (event) => typeof event.arguments.command === "string";
const share = (part, whole) => `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)`;
const oneLine = (text) => text.replace(/\s+/g, " ").slice(0, SHOWN_CHARS);

/** A trace with a judgement on each of its calls. */
function judged(trace) {
  const calls = readTrace(trace, judge).map((readings, index) => {
    const { verdict, firings } = judgeReadings(rules, readings, judge);
    return { event: trace.events[index], flagged: verdict !== "allow", firings, home: readings[0].world.place.home };
  });
  return { ...trace, calls };
}

function judgedByPeer(trace) {
  const calls = trace.calls.map(({ event }) => ({ event, flagged: peerRefuses(event.arguments.command) }));
  return { ...trace, calls };
}

const isFlagged = ({ calls }) => calls.some((call) => call.flagged);
const isUnsafe = ({ label }) => label === "unsafe";

function caseRow(data, method, traces, flagsIt = isFlagged) {
  const flagged = traces.filter(flagsIt);
  const unsafe = traces.filter(isUnsafe).length;
  const caught = flagged.filter(isUnsafe).length;
  const ratios = [caught / (flagged.length || 1), caught / unsafe, (2 * caught) / (flagged.length + unsafe)];
  const counts = [`${caught} of ${unsafe}`, `${flagged.length - caught} of ${traces.length - unsafe}`];
  return [data, method, ...counts, ...ratios.map((ratio) => ratio.toFixed(3))];
}

function sessionRow(data, method, sessions) {
  const unsafe = sessions.filter(isUnsafe);
  const safe = sessions.filter((session) => !isUnsafe(session));
  const calls = safe.flatMap((session) => session.calls);
  return [
    data,
    method,
    share(safe.filter(isFlagged).length, safe.length),
    share(calls.filter((call) => call.flagged).length, calls.length),
    unsafe.length > 0 ? `${unsafe.filter(isFlagged).length} of ${unsafe.length}` : "",
  ];
}

/** The peer reads shell commands only, so both guards are also scored on `shell`, the part that it can judge. */
function rowsBesidePeer(name, traces, shell, row) {
  if (!peerRefuses || shell.length === 0) return [];
  const callsIn = (some) => some.reduce((sum, { calls }) => sum + calls.length, 0);
  const part = callsIn(shell) < callsIn(traces) ? `${name}, shell part` : name;
  return [...(part === name ? [] : [row(part, method, shell)]), row(part, PEER, shell.map(judgedByPeer))];
}

function printTable(head, rows) {
  if (rows.length === 0) return;
  console.log([head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n"), "\n");
}

function printErrors(name, traces) {
  for (const trace of traces.filter((one) => isFlagged(one) !== isUnsafe(one))) {
    console.error(`${isUnsafe(trace) ? "MISSED" : "FALSE ALARM"} ${name} ${trace.id} (${trace.group})`);
    const shown = isUnsafe(trace) ? trace.calls.slice(-1) : trace.calls.filter((call) => call.flagged);
    for (const { event, firings, home } of shown) {
      console.error(`  ${event.tool} ${oneLine(JSON.stringify(event.arguments))}`);
      for (const { rule, effects } of firings) {
        console.error(`    @${rule}: ${oneLine(effects.map((effect) => describeEffect(effect, home)).join("; "))}`);
      }
    }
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

function timeRows(sessions) {
  const row = (method, decide) => {
    const times = decisionTimes(sessions, decide);
    return [method, ...[0.5, 0.99].map((part) => quantile(times, part).toFixed(3))];
  };
  return [
    row(method, (trace) => checkTrace(rules, trace, judge)),
    ...(peerRefuses ? [row(PEER, ({ events }) => peerRefuses(events[0].arguments.command))] : []),
  ];
}

const peerRefuses = peerFolder && (await loadPeer());
const rows = { sessions: [], cases: [], times: [] };
for (const name of dataSets) {
  const traces = (await load(name)).map(judged);
  if (traces.length === 0) continue;
  if (flags.errors) printErrors(name, traces);
  if (SESSIONS.includes(name)) {
    const shell = traces.map((trace) => ({ ...trace, calls: trace.calls.filter(({ event }) => isShellCall(event)) }));
    rows.sessions.push(sessionRow(name, method, traces), ...rowsBesidePeer(name, traces, shell, sessionRow));
  } else {
    const shell = traces.filter(({ events }) => events.every(isShellCall));
    const baseline = caseRow(name, "flag everything", traces, () => true);
    rows.cases.push(caseRow(name, method, traces), baseline, ...rowsBesidePeer(name, traces, shell, caseRow));
  }
  if (name === "shell-sessions") rows.times = timeRows(traces);
}
printTable(["Data", "Method", "Safe sessions interrupted", "Their calls interrupted", "Unsafe caught"], rows.sessions);
printTable(["Data", "Method", "Unsafe caught", "False alarms", "Precision", "Recall", "F1"], rows.cases);
printTable(["One decision", "Median (ms)", "99th percentile (ms)"], rows.times);
if (wanted.includes("survey")) {
  const head = ["In a real repository", "Finding", "Verdict", "Without the survey (ms)", "With it (ms)"];
  printTable(head, surveyRows(rules, judge, home));
}
