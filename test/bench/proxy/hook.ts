import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CLI } from "../../support/sandbox.ts";
import { installPeer } from "../peers.ts";
import { latencies, median, table } from "../timing.ts";

const PEER = "cc-safety-net@2.4.5";
const ROUNDS = 41;
/** Far less than a model takes to make its next call. */
const MODEL_MS = 300;
const RESULT_RULE = 'rule @hide trigger after_action check program("pass") enforce skip end';
/** Several, because the cached code is that of the first command only. */
const COMMANDS = [
  "git status && npm test",
  "grep -rn TODO src | head -20",
  "cat package.json",
  "npx tsc --noEmit 2>&1 | tail -5",
  "mkdir -p build && ls -la build",
];
const OUTPUT = "✓ a test that passes\n".repeat(100);

/** All that Claude Code waits for around one allowed call: the lines that `init` writes, each run by a shell. */
export async function measureHook({ env, cwd }) {
  const shell = (round) => ["Bash", { command: COMMANDS[round % COMMANDS.length] }, { stdout: OUTPUT, stderr: "" }];
  const read = (round) => ["Read", { file_path: `${cwd}/${round}.ts` }, { type: "text", file: { content: OUTPUT } }];
  const peer = join(installPeer(PEER), "node_modules/cc-safety-net/dist/bin/cc-safety-net.js");
  const guard = (name, rules = "") => {
    const own = { ...env, HOME: join(env.HOME, name) };
    const run = (args, input = "") =>
      execFileSync(process.execPath, [CLI, ...args], { env: own, cwd, input, stdio: "pipe" });
    run(["init", "--yes", "--client", "claude-code"]);
    if (rules) {
      writeFileSync(join(own.HOME, "rules.ar"), `${run(["rules", "show"])}\n${rules}`);
      run(["rules", "load", join(own.HOME, "rules.ar")]);
    }
    const { hooks } = JSON.parse(readFileSync(join(own.HOME, ".claude/settings.json"), "utf8"));
    return { env: own, lines: ["PreToolUse", "PostToolUse"].map((event) => hooks[event][0].hooks[0].command) };
  };
  const runs = [
    {
      name: `${PEER}, a shell command`,
      call: shell,
      env,
      lines: [`'${process.execPath}' '${peer}' hook --claude-code`],
    },
    { name: "`node -e 0`", call: shell, env, lines: [`'${process.execPath}' -e 0`] },
    { name: "AutoSpec Guard, a shell command", call: shell, ...guard("shell") },
    { name: "AutoSpec Guard, a file read", call: read, ...guard("read") },
    { name: "The shell command, straight after another", call: shell, ...guard("hurried"), isHurried: true },
    { name: "The shell command, with an `after_action` rule", call: shell, ...guard("held", RESULT_RULE) },
  ].map((run) => ({ isHurried: false, ...run, times: [] }));

  for (let round = 0; round < ROUNDS; round++) {
    for (const run of runs) {
      if (run.isHurried) makeCall(run, cwd, round);
      run.times.push(...(await latencies(() => makeCall(run, cwd, round), 1)));
      await sleep(MODEL_MS);
    }
  }
  return table(
    ["Hooks around one allowed call", "Wait (ms)", "Ratio"],
    runs.map(({ name, times }) => [
      name,
      Math.round(median(times)),
      median(times.map((time, round) => time / runs[0].times[round])).toFixed(2),
    ]),
  );
}

function makeCall({ call, lines, env }, cwd, round) {
  const [tool_name, tool_input, tool_response] = call(round);
  const before = { session_id: "s", cwd, hook_event_name: "PreToolUse", tool_name, tool_input };
  const events = [before, { ...before, hook_event_name: "PostToolUse", tool_response }];
  for (const [index, line] of lines.entries()) {
    const said = execFileSync("/bin/sh", ["-c", line], { env, cwd, input: JSON.stringify(events[index]) });
    if (said.length > 0) throw new Error(`the hook did not allow the call: ${said}`);
  }
}
