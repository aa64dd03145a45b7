import { execFileSync } from "node:child_process";
import { CLI } from "../../support/sandbox.ts";
import { latencies, median, table } from "../timing.ts";

/** One whole run of `hook` on an allowed call, against the start of Node alone. */
export async function measureHook({ env, cwd }) {
  const event = (tool_name, tool_input) =>
    JSON.stringify({ session_id: "s", cwd, hook_event_name: "PreToolUse", tool_name, tool_input });
  const runs = [
    { name: "`node -e 0`", args: ["-e", "0"], input: "" },
    { name: "`autospec hook` on a file read", args: [CLI, "hook"], input: event("Read", { file_path: `${cwd}/a.ts` }) },
    {
      name: "`autospec hook` on a shell command",
      args: [CLI, "hook"],
      input: event("Bash", { command: "git status && npm test" }),
    },
  ].map((run) => ({ ...run, times: [] }));
  for (let round = 0; round < 31; round++) {
    for (const { args, input, times } of runs) {
      const run = () => {
        const said = execFileSync(process.execPath, args, { env, cwd, input });
        if (said.length > 0) throw new Error(`the hook did not allow the call: ${said}`);
      };
      times.push(...(await latencies(run, 1)));
    }
  }
  return table(
    ["One process", "Time (ms)", "Ratio"],
    runs.map(({ name, times }) => [
      name,
      Math.round(median(times)),
      (median(times) / median(runs[0].times)).toFixed(2),
    ]),
  );
}
