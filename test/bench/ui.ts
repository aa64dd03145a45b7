// The UI's two latencies and its idle CPU, on the built program in a real pseudo-terminal. Needs python3.
// Usage: npm run bench:ui [-- ROUNDS]
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openStore } from "../../src/store/open.ts";
import { CLI, projectFile } from "../support/sandbox.ts";
import { holdCall, newCall } from "../support/store.ts";
import { RECORDING_SERVER, wire } from "../support/wire.ts";
import { inTerminal } from "../tui/pty.ts";

const ROUNDS = Number(process.argv[2] ?? 30);
const LOGGED_CALLS = 100_000;
const HELD_CALLS = 200;
/** The time left on held calls is redrawn once a minute, so a shorter look would depend on when it starts. */
const IDLE_SECONDS = 60;
/** The key bar draws `y` in colour once an answer is accepted. */
const LIT_KEY = "\x1b[36my";

execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { cwd: projectFile("") });
const home = realpathSync(mkdtempSync(join(tmpdir(), "autospec-bench-")));
const [cwd, guardHome] = [join(home, "project"), join(home, ".autospec")];
const env = { ...process.env, HOME: home, AUTOSPEC_HOME: guardHome, AUTOSPEC_STORE: "", NO_COLOR: "" };
mkdirSync(cwd);
const store = await openStore(guardHome);
// A run of evolution would be measured along with the UI.
writeFileSync(join(guardHome, "config.yaml"), "evolution:\n  newLabels: 1000000\n");

function spread(times) {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.ceil(share * sorted.length) - 1].toFixed(0);
  return `median ${at(0.5)} ms, p95 ${at(0.95)} ms`;
}

function cpuSeconds(pid) {
  if (existsSync(`/proc/${pid}/stat`)) {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    return (Number(fields[11]) + Number(fields[12])) / 100;
  }
  const time = execFileSync("ps", ["-o", "time=", "-p", String(pid)], { encoding: "utf8" });
  return time.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

async function withUi(size, use) {
  const ui = inTerminal([process.execPath, CLI, "ui"], { env, cwd, ...size });
  try {
    await ui.shows("labels");
    await use(ui);
  } finally {
    ui.hangUp();
    await ui.ended;
  }
}

/** From the client's write to the call's details on screen, and from the key to the client's answer. */
async function latencies(ui, name) {
  const server = [process.execPath, RECORDING_SERVER, join(home, "record.jsonl")];
  const proxy = wire(spawn(process.execPath, [CLI, "wrap", "--name", "shell", "--", ...server], { env, cwd }));
  await proxy.call("read_file", { path: "README.md" });
  const times = { "call on screen": [], "answer at the client": [], "same key again within 2 s": [] };
  // Keys alternate, since the same key twice in a row waits to see whether it is being held down.
  const keys = [...Array.from({ length: ROUNDS }, (_, round) => (round % 2 ? "y" : "n")), "x", ..."xxxxx"];
  for (const [round, key] of keys.entries()) {
    await ui.shows("No call is waiting");
    await sleep(200);
    const drawn = ui.screen.raw.length;
    const sent = performance.now();
    const response = proxy.call("run_command", { command: `rm -r ~/${name}-${round}` });
    await ui.shows("Effect");
    times["call on screen"].push(performance.now() - sent);
    while (!ui.screen.raw.includes(LIT_KEY, drawn)) await sleep(50);
    await sleep(300);
    const pressed = performance.now();
    ui.type(key);
    await response;
    times[key === keys[round - 1] ? "same key again within 2 s" : "answer at the client"].push(
      performance.now() - pressed,
    );
  }
  proxy.child.stdin.end();
  await proxy.exited;
  for (const [what, measured] of Object.entries(times)) console.log(`${name}, ${what}: ${spread(measured)}`);
}

async function idle(ui, name, key, shown) {
  ui.type(key);
  await ui.shows(shown);
  // V8 collects the garbage of start-up some seconds later.
  await sleep(12_000);
  const before = cpuSeconds(ui.pid());
  await sleep(IDLE_SECONDS * 1000);
  console.log(`idle, ${name}: ${(((cpuSeconds(ui.pid()) - before) / IDLE_SECONDS) * 100).toFixed(2)}% of a core`);
}

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${LOGGED_CALLS} logged calls`);
  for (let logged = 0; logged < LOGGED_CALLS; logged += 1000) {
    const call = (_, index) => store.calls.record(newCall({ arguments: { command: `cat file-${logged + index}` } }));
    await Promise.all(Array.from({ length: 1000 }, call));
  }
  await withUi({ columns: 80, rows: 24 }, (ui) => latencies(ui, "80x24"));
  await withUi({ columns: 160, rows: 50 }, async (ui) => {
    await latencies(ui, "160x50");
    await idle(ui, "Approvals", "1", "No call is waiting");
    await idle(ui, "Activity", "2", "Verdict");
    for (let held = 0; held < HELD_CALLS; held++) await holdCall(store, {}, { waitUntil: Date.now() });
    await idle(ui, `Approvals with ${HELD_CALLS} held calls`, "1", `of ${HELD_CALLS}`);
  });
} finally {
  await store.close();
  rmSync(home, { recursive: true, force: true, maxRetries: 10 });
}
