import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { claudeCall, claudeShell, codexCall, codexHead, geminiCall, jsonl } from "../scan/transcripts.ts";

/** Writes made-up transcripts of several shapes, and measures the built `autospec scan` on each. */

const MB = 2 ** 20;
const CLI = fileURLToPath(new URL("../../dist/autospec.cjs", import.meta.url));
const PROJECT = "/home/dev/shop";
const CLAUDE_FOLDER = ".claude/projects/-home-dev-shop";
/** Loaded into the measured process, to print its own peak memory and CPU time. */
const REPORTER = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const source = (n, chars) =>
  `// See https://docs-${n % 977}.example.com/guide, or ask dev${n % 313}@example.com\n`.padEnd(
    chars,
    `export const total${n} = (items) => items.reduce((sum, { price }) => sum + price, ${n}); // €\n`,
  );
const commandOf = (n) =>
  n % 50 === 0 ? `rm -r ~/scratch/run-${n % 7000}/out` : ["npm test", `git diff src/f${n}.ts | head`, "ls -la"][n % 3];

function claudeRows(sessionId, n, chars) {
  const session = { sessionId, cwd: PROJECT };
  const file_path = `${PROJECT}/src/f${n}.ts`;
  if (n % 2 === 0) return claudeShell(session, commandOf(n), { result: source(n, chars) });
  return n % 4 === 1
    ? claudeCall(session, "Read", { file_path }, { result: source(n, chars) })
    : claudeCall(session, "Write", { file_path, content: source(n, chars) });
}

/** Each gives the file and the rows of call number `n`. */
const SHAPES = {
  "three clients, 500 calls a session, 8 KB a call"(n) {
    const [id, isFirst] = [Math.floor(n / 500), n % 500 === 0];
    if (id % 3 === 0) return [`${CLAUDE_FOLDER}/${id}.jsonl`, claudeRows(`s${id}`, n, 8000)];
    if (id % 3 === 1) {
      const rows = codexCall({ name: "exec_command", arguments: { cmd: commandOf(n) } }, source(n, 8000));
      return [`.codex/sessions/rollout-${id}.jsonl`, isFirst ? [codexHead(`s${id}`, PROJECT), ...rows] : rows];
    }
    const rows = geminiCall("run_shell_command", { command: commandOf(n) }, { output: source(n, 8000) });
    const head = { sessionId: `s${id}`, projectHash: "" };
    return [`.gemini/tmp/shop/chats/session-${id}.jsonl`, isFirst ? [head, ...rows] : rows];
  },
  "one session, 1 KB a call": (n) => [`${CLAUDE_FOLDER}/s.jsonl`, claudeRows("s", n, 500)],
  "one session, 60 KB a call": (n) => [`${CLAUDE_FOLDER}/s.jsonl`, claudeRows("s", n, 60_000)],
  "one session, 7 MB a call": (n) => [`${CLAUDE_FOLDER}/s.jsonl`, claudeRows("s", n, 7 * MB)],
};

const { values: flags } = parseArgs({
  options: { megabytes: { type: "string", default: "1024" }, shape: { type: "string", default: "" } },
});

function fill(home, shape) {
  let [calls, bytes] = [0, 0];
  for (; bytes < Number(flags.megabytes) * MB; calls++) {
    const [name, rows] = shape(calls);
    const text = jsonl(rows);
    mkdirSync(dirname(join(home, name)), { recursive: true });
    appendFileSync(join(home, name), text);
    bytes += Buffer.byteLength(text);
  }
  return { calls, bytes };
}

console.log("| Transcripts | Size (MB) | Calls | Peak memory (MB) | CPU time (s) |\n| --- | --- | --- | --- | --- |");
for (const [name, shape] of Object.entries(SHAPES).filter(([name]) => name.includes(flags.shape))) {
  const home = mkdtempSync(join(tmpdir(), "autospec-scan-"));
  try {
    const { calls, bytes } = fill(home, shape);
    const { stdout, stderr, status } = spawnSync(process.execPath, ["--import", REPORTER, CLI, "scan", "--json"], {
      env: { HOME: home, USERPROFILE: home },
      encoding: "utf8",
    });
    if (status !== 0 || JSON.parse(stdout).calls !== calls) throw new Error(`not all calls were read: ${stderr}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
    const figures = [bytes / MB, calls, maxRSS / 1024, (userCPUTime + systemCPUTime) / 1e6];
    console.log(`| ${name} | ${figures.map(Math.round).join(" | ")} |`);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
