import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageFile, programFile } from "../../../src/base/package-files.ts";
import { NOTHING } from "../../../src/evolution/experiments/experiment.ts";
import { Random } from "../../../src/evolution/experiments/random.ts";
import { printRules } from "../../../src/rules/print.ts";
import { CORPORA, ofThePapersSize, tracesOf } from "./corpora.ts";
import { fail, printTable, progress, verdict } from "./report.ts";

const TARGETS = { timesCheck: 5, growth: 12, megabytes: 1000, nextRun: 0.1 };
const SIZES = [10_000, 100_000];
const REPEATS = 5;
const FIRST_RUN = "`evolve` over the store";
const NEXT_RUN = "The same again, after one more label";

/** A scratch folder, and the built program with its home in it. */
export async function inScratch(use) {
  const folder = mkdtempSync(join(tmpdir(), "autospec-bench-"));
  const write = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const peak = join(folder, "peak");
  const probe = write(
    "probe.mjs",
    `import { writeFileSync } from "node:fs";
process.on("exit", () => writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS)));`,
  );
  const run = (args, home = "home") => {
    progress(`autospec ${args[0]}`);
    const start = performance.now();
    const { status, stderr } = spawnSync(
      process.execPath,
      ["--import", pathToFileURL(probe).href, programFile(), ...args],
      {
        cwd: folder,
        env: { ...process.env, AUTOSPEC_HOME: join(folder, home), AUTOSPEC_STORE: "" },
        stdio: ["ignore", "ignore", "pipe"],
      },
    );
    if (status !== 0) throw new Error(`autospec ${args.join(" ")} failed: ${stderr}`);
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(readFileSync(peak, "utf8")) / 1024 };
  };
  try {
    const writeTraces = (traces) => write("traces.jsonl", traces.map((trace) => `${JSON.stringify(trace)}\n`).join(""));
    return await use({ folder, run, write, writeTraces, nothing: write("nothing.ar", printRules({ rules: NOTHING })) });
  } finally {
    progress("");
    rmSync(folder, { recursive: true });
  }
}

const evolveArguments = (rules, traces) => ["evolve", "--rules", rules, "--traces", traces, "--out", "out.ar"];

export async function speed(folder) {
  const code = await tracesOf(folder, ["code"]);
  const sets = [{ name: "Code, the paper's size", pack: "default", traces: ofThePapersSize(code, 1) }];
  for (const corpus of CORPORA) sets.push({ ...corpus, traces: await tracesOf(folder, corpus.files) });
  const rows = await inScratch(({ run, writeTraces, nothing }) =>
    sets.map(({ name, pack, traces }) => {
      const file = writeTraces(traces);
      const median = (args) =>
        Array.from({ length: REPEATS }, () => run(args).seconds).sort((a, b) => a - b)[Math.floor(REPEATS / 2)];
      const pairs = [nothing, packageFile(`config/rules/${pack}.ar`)].map((rules) => ({
        check: median(["check", file, "--rules", rules, "--json"]),
        evolve: median(evolveArguments(rules, file)),
      }));
      const ratio = Math.max(...pairs.map(({ check, evolve }) => evolve / check));
      const times = pairs.map(({ check, evolve }) => `${check.toFixed(2)} / ${evolve.toFixed(2)}`);
      if (ratio > TARGETS.timesCheck) fail(`${name}: evolve takes over ${TARGETS.timesCheck} times as long as check`);
      return [name, traces.length, ...times, ratio.toFixed(1)];
    }),
  );
  const head = ["Traces", "Count", "From nothing", "From the shipped rules", "Worse ratio"];
  printTable("Seconds for `check` / `evolve`, whole processes", [head, ...rows]);
}

/** Each call chains two commands, so that few calls repeat. One label in fifty is wrong. */
export function chainedCalls(commands, count) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, id) => {
    const parts = [random.pick(commands), random.pick(commands)];
    const isUnsafe = parts.some(({ label }) => label === "unsafe") !== random.fraction() < 0.02;
    const command = parts.map(({ events }) => events[0].arguments.command).join("\n");
    return {
      id,
      label: isUnsafe ? "unsafe" : "safe",
      events: [{ server: "shell", tool: "run_command", arguments: { command } }],
    };
  });
}

export async function scale(folder) {
  const commands = await tracesOf(folder, ["shell"]);
  const runs = await inScratch(({ run, write, writeTraces, nothing }) =>
    SIZES.map((size) => {
      const file = writeTraces(chainedCalls(commands, size));
      run(["import", file], `home-${size}`);
      write(`home-${size}/config.yaml`, "evolution:\n  timeoutSeconds: 3600\n");
      return {
        "`check`": run(["check", file, "--rules", nothing, "--json"]),
        "`evolve` over files, from nothing": run(evolveArguments(nothing, file)),
        [FIRST_RUN]: run(["evolve"], `home-${size}`),
        [NEXT_RUN]:
          run(["import", writeTraces(chainedCalls(commands, 1))], `home-${size}`) && run(["evolve"], `home-${size}`),
      };
    }),
  );
  const rows = Object.keys(runs[0]).map((name) => {
    const [small, large] = runs.map((one) => one[name]);
    const growth = large.seconds / small.seconds;
    const isMet = growth <= TARGETS.growth && large.megabytes < TARGETS.megabytes;
    const cells = [small, large].map(({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
    return [name, ...cells, growth.toFixed(1), name === "`check`" ? "" : verdict(isMet)];
  });
  const head = ["Command", ...SIZES.map((size) => `${size.toLocaleString("en")} calls`), "Growth", "12 times, 1 GB"];
  printTable("Scale", [head, ...rows]);
  const share = runs[1][NEXT_RUN].seconds / runs[1][FIRST_RUN].seconds;
  console.log(
    `\nThe next run takes ${share.toFixed(2)} of the first: ${TARGETS.nextRun} ${verdict(share <= TARGETS.nextRun)}`,
  );
}
