import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "../../../scripts/bundle.js";
import { projectFile } from "../../support/sandbox.ts";
import { latencies, median, table } from "../timing.ts";
import { startClient } from "./client.ts";
import { ECHO } from "./relays.ts";

const CALL_WRITER = "src/store/tables/call-writer.ts";

/** Each shortcut that exists only for speed: the files that have it, and their code without it. */
const IN_WRAP = [
  ["V8 flags", { "src/cli/engine.ts": () => "export function tuneEngineForRelaying() {}" }],
  [
    "Handling a lone call in one tick",
    {
      "src/base/soon.ts": () => `export const andThen = (value, next) => Promise.resolve(value).then(next);
        export const orElse = (step, recover) => (async () => step())().catch(recover);`,
      [CALL_WRITER]: (source) => `${source}\nCallWriter.prototype.recordNow = () => undefined;`,
    },
  ],
  [
    "One statement for a lone call's commit",
    { [CALL_WRITER]: (source) => `${source}\nCallWriter.prototype.insertNow = () => undefined;` },
  ],
];
const IN_HOOK = [
  [
    "The code cache",
    {
      "src/cli/hook/code-cache.ts": () => `const [fs, vm] = ["fs", "vm"].map(process.getBuiltinModule);
        export const compileCached = (file) => ({ script: new vm.Script(fs.readFileSync(file).toString()), noteKind() {} });`,
    },
  ],
  ["Packages inside the bundle", { "src/cli/hook/bundled-packages.ts": () => "export const BUNDLED_PACKAGES = {};" }],
  [
    "Cached rules",
    { "src/base/cached-json.ts": () => "export const cachedJson = (_file, _inputs, compute) => compute();" },
  ],
];

const STARTS = 3;
const TURNS = 30;
const CALLS_PER_TURN = 100;
const HOOK_ROUNDS = 61;

/** Builds the program once without each shortcut, and compares each build with the whole one. */
export async function measureShortcuts(scratch) {
  const [whole, ...others] = await buildEach(scratch, [["whole", {}], ...IN_WRAP, ...IN_HOOK]);
  const wraps = await measureWraps([whole, ...others.slice(0, IN_WRAP.length)]);
  const hooks = await measureHooks([whole, ...others.slice(IN_WRAP.length)]);
  return [
    ...table(
      ["`wrap` without", "Round trip, first 1,000 calls", "After 5,000 calls", "Memory after load"],
      IN_WRAP.map(([name], index) => [
        name,
        ...[wraps.early, wraps.trips, wraps.memory].map((rounds) => change(rounds, index + 1)),
      ]),
    ),
    "",
    ...table(
      ["The hook without", "One run"],
      IN_HOOK.map(([name], index) => [name, change(hooks, index + 1)]),
    ),
  ];
}

/** The median of a build's changes against the whole build of the same round. */
function change(rounds, build) {
  const percent = Math.round((median(rounds.map((round) => round[build] / round[0])) - 1) * 100);
  return `${percent > 0 ? "+" : ""}${percent}%`;
}

async function buildEach({ env, cwd }, variants) {
  const builds = [];
  for (const [index, [, files]] of variants.entries()) {
    const folder = join(env.HOME, `build-${index}`);
    mkdirSync(folder);
    copyFileSync(projectFile("package.json"), join(folder, "package.json"));
    for (const name of ["config", "node_modules"]) symlinkSync(projectFile(name), join(folder, name), "junction");
    const setup = ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const [, without] = Object.entries(files).find(([file]) => path === projectFile(file)) ?? [];
        return without && { loader: "ts", contents: without(readFileSync(path, "utf8")) };
      });
    await bundle(join(folder, "dist"), [{ name: "without", setup }]);
    builds.push({ cli: join(folder, "dist/autospec.cjs"), cwd, env: { ...env, AUTOSPEC_HOME: join(folder, "home") } });
  }
  return builds;
}

/** The proxies run at once and take short turns, so that a busy moment of the machine hits them alike. */
async function measureWraps(builds) {
  const [early, trips, memory] = [[], [], []];
  for (let start = 0; start < STARTS; start++) {
    const clients = await Promise.all(builds.map((build) => startClient([build.cli, "wrap", "--", ...ECHO], build)));
    const takeTurns = async (turns, rounds) => {
      for (let turn = 0; turn < turns; turn++) {
        const round = [];
        for (const { call } of clients) round.push(median(await latencies(call, CALLS_PER_TURN)));
        rounds.push(round);
      }
    };
    await takeTurns(1000 / CALLS_PER_TURN, early);
    for (const { call } of clients) await latencies(call, 4000);
    await takeTurns(TURNS, trips);
    memory.push(clients.map((client) => client.residentMb()));
    await Promise.all(clients.map((client) => client.close()));
  }
  return { early, trips, memory };
}

async function measureHooks(builds) {
  const rounds = [];
  while (rounds.length < HOOK_ROUNDS) {
    const round = [];
    for (const { cli, env, cwd } of builds) {
      const input = JSON.stringify({ cwd, tool_name: "Bash", tool_input: { command: "git status && npm test" } });
      const run = () => {
        const said = execFileSync(process.execPath, [cli, "hook"], { env, cwd, input });
        if (said.length > 0) throw new Error(`the hook did not allow the call: ${said}`);
      };
      round.push(...(await latencies(run, 1)));
    }
    rounds.push(round);
  }
  return rounds;
}
