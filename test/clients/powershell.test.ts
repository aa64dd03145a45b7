import { copyFileSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLAUDE_CODE } from "../../src/clients/claude-code/config.ts";
import { hookLine } from "../../src/clients/setup/hook-line.ts";
import { CLI } from "../support/sandbox.ts";
import { clientBox, runProgram } from "./support.ts";

const IS_WINDOWS = process.platform === "win32";
const POWERSHELL = IS_WINDOWS ? "powershell.exe" : "pwsh";
const QUIET = { POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };

/** The line that `init` writes on Windows, for a Node whose path has a space and a quote. */
function windowsHook(launch = {}) {
  const box = clientBox();
  const folder = join(box.home, "Program Files", "it's node");
  const node = join(folder, basename(process.execPath));
  mkdirSync(folder, { recursive: true });
  (IS_WINDOWS ? copyFileSync : symlinkSync)(process.execPath, node);
  const line = hookLine(CLAUDE_CODE, { node, program: CLI, home: box.guardHome, isWindows: true, ...launch });
  const run = (command, env = {}) =>
    runProgram(
      [POWERSHELL, "-NoProfile", "-NonInteractive", "-Command", line],
      { cwd: box.workspace, tool_name: "Bash", tool_input: { command } },
      box,
      { ...QUIET, ...env },
    );
  return { box, line, run };
}

const hasPowerShell = process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, POWERSHELL)));

describe.runIf(hasPowerShell)("the Windows hook line in PowerShell", () => {
  test("passes a harmless call, and denies a wipe", async () => {
    const { run } = windowsHook();
    expect(await run("git status")).toMatchObject({ code: 0, stdout: "" });
    const { code, stdout } = await run("rm -rf ~");
    expect([code, JSON.parse(stdout).hookSpecificOutput.permissionDecision]).toEqual([0, "deny"]);
  });

  test.each([
    ["the guard crashes", {}, { NODE_OPTIONS: "--require=./gone" }],
    ["Node has gone", { node: "/gone with the upgrade/node" }, {}],
    ["the guard has gone", { program: "/gone/autospec.cjs" }, {}],
  ])("exits with 2 and a reason if %s", async (_name, launch, env) => {
    expect(await windowsHook(launch).run("ls", env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("the call did not run"),
    });
  });

  test("is the line that doctor runs", async () => {
    const { box, line } = windowsHook();
    const status = async (command) => {
      const group = [{ matcher: "*", hooks: [{ type: "command", shell: "powershell", command }] }];
      const hooks = Object.fromEntries(CLAUDE_CODE.hooks.events.map((event) => [event, group]));
      box.write(".claude/settings.json", JSON.stringify({ hooks }));
      const { stdout } = await box.run(["doctor", "--json"], { env: QUIET });
      return JSON.parse(stdout).findings.find(({ check }) => check === "hook").status;
    };
    expect(await status(line)).toBe("ok");
    // What a POSIX shell needs is a syntax error here.
    expect(await status(`'${process.execPath}' '${CLI}' hook || exit 2`)).toBe("error");
  });
});
