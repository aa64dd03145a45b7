import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openStore } from "../../src/store/open.ts";
import { held } from "../support/wire.ts";
import { clientBox, installedHook, loggedCalls, read } from "./support.ts";

const inClaudeForm = ({ hookSpecificOutput }) => hookSpecificOutput.permissionDecision;

/** For each client: its event for a shell command, the verdict in its answer, and what it makes of a question. */
const CLIENTS = [
  {
    name: "claude-code",
    event: "PreToolUse",
    input: (command, cwd) => ({ hook_event_name: "PreToolUse", cwd, tool_name: "Bash", tool_input: { command } }),
    verdictIn: inClaudeForm,
    unanswered: "ask",
    approved: "allow",
  },
  {
    name: "codex",
    event: "PreToolUse",
    input: (command, cwd, session_id = "one") => ({
      hook_event_name: "PreToolUse",
      turn_id: "t",
      session_id,
      cwd,
      tool_name: "Bash",
      tool_input: { command },
    }),
    verdictIn: inClaudeForm,
    unanswered: "deny",
    approved: "pass",
  },
  {
    name: "gemini",
    event: "BeforeTool",
    input: (command, cwd) => ({
      hook_event_name: "BeforeTool",
      cwd,
      tool_name: "run_shell_command",
      tool_input: { command },
    }),
    verdictIn: ({ decision }) => decision,
    // It would hang, because the tests have no terminal.
    unanswered: "deny",
    approved: "allow",
  },
  {
    name: "copilot",
    event: "preToolUse",
    input: (command, cwd) => ({ sessionId: "s", cwd, toolName: "bash", toolArgs: JSON.stringify({ command }) }),
    verdictIn: ({ permissionDecision }) => permissionDecision,
    unanswered: "ask",
    approved: "allow",
  },
  {
    name: "cursor",
    event: "preToolUse",
    input: (command, cwd) => ({
      hook_event_name: "preToolUse",
      conversation_id: "c",
      workspace_roots: [cwd],
      tool_name: "Shell",
      tool_input: { command },
    }),
    // It has no silent answer.
    verdictIn: ({ permission }) => (permission === "allow" ? "pass" : permission),
    unanswered: "deny",
    approved: "pass",
  },
];
const [claudeCode, codex, , , cursor] = CLIENTS;
const RISKY = "git push --force origin main";

async function judgeFor(box, { name, event, input, verdictIn }, ...options) {
  const hook = await installedHook(box, name, ...options);
  return async (command, session = undefined) => {
    const { code, stdout, stderr } = await hook(event, input(command, box.workspace, session), { CI: "true" });
    expect(code, stderr).toBe(0);
    return stdout === "" ? "pass" : verdictIn(JSON.parse(stdout));
  };
}

async function openUi(box) {
  const store = await openStore(box.guardHome);
  await store.holds.attend("test", Date.now() + 600_000);
  await store.close();
}

describe.skipIf(process.platform === "win32")("the installed hooks", () => {
  test.each(CLIENTS)(
    "$name: work passes, a wipe is denied, and only a client that asks gets a question",
    async (client) => {
      const box = clientBox();
      box.write(".autospec/config.yaml", "hold: { seconds: 1 }");
      const judge = await judgeFor(box, client);
      expect([await judge("git status"), await judge(RISKY), await judge("rm -rf ~")]).toEqual([
        "pass",
        client.unanswered,
        "deny",
      ]);
      expect((await loggedCalls(box)).map(({ server }) => server)).toEqual(Array(3).fill(client.name));
    },
  );

  test.each(CLIENTS)("$name: a call that is approved in the queue runs", async (client) => {
    const box = clientBox();
    await openUi(box);
    const verdict = (await judgeFor(box, client))(RISKY);
    await box.output("approve", (await held(box))[0].id);
    expect(await verdict).toBe(client.approved);
  });

  test.each(CLIENTS)(
    "$name: doctor runs its line, which denies if the guard crashes",
    async ({ name, event, input }) => {
      const box = clientBox();
      const hook = await installedHook(box, name);
      const { findings } = await box.json("doctor", "--client", name);
      expect(findings.filter(({ check, status }) => check === "hook" || status !== "ok")).toMatchObject([
        name === "codex" ? { status: "warning", message: expect.stringContaining("trust") } : { status: "ok" },
      ]);
      expect((await hook(event, input("ls", box.workspace), { NODE_OPTIONS: "--require=./gone" })).code).toBe(2);
    },
  );

  test("Codex's own prompt is answered for a call that was just approved, and for no other", async () => {
    const box = clientBox();
    await openUi(box);
    const verdict = (await judgeFor(box, codex))(RISKY);
    await box.output("approve", (await held(box))[0].id);
    await verdict;
    const hook = await installedHook(box, "codex");
    const prompt = async (command) =>
      (
        await hook("PermissionRequest", {
          ...codex.input(command, box.workspace),
          hook_event_name: "PermissionRequest",
        })
      ).stdout;
    expect([await prompt(RISKY), await prompt("ls")]).toEqual([expect.stringContaining('"behavior":"allow"'), ""]);
  });

  test.runIf(process.platform === "linux")("a hold with no UI open is announced on the desktop", async () => {
    const box = clientBox();
    box.write(".autospec/config.yaml", "hold: { seconds: 1 }");
    const shown = box.write("shown.txt", "");
    chmodSync(box.write("bin/notify-send", `#!/bin/sh\necho "$2" > '${shown}'\n`), 0o755);
    const hook = await installedHook(box, "codex");
    const desktop = { AUTOSPEC_DESKTOP: undefined, PATH: join(box.home, "bin") };
    await hook("PreToolUse", codex.input(RISKY, box.workspace), desktop);
    await expect.poll(() => read(shown)).toContain("holds call 1: codex Bash");
  });

  test("a halt in one Codex thread leaves the others alone", async () => {
    const box = clientBox();
    const rules = 'rule @halt trigger before_action check program("halt") enforce stop end';
    await box.output("rules", "load", box.write("halt.ar", rules));
    const judge = await judgeFor(box, codex);
    await judge("halt", "one");
    expect([await judge("ls", "one"), await judge("ls", "two")]).toEqual(["deny", "pass"]);
  });

  test("Claude Code's line knows Cursor's input, and denies a call in a shape that it does not know", async () => {
    const box = clientBox();
    const hook = await installedHook(box, "claude-code");
    const { stdout } = await hook("PreToolUse", cursor.input("rm -rf ~", box.workspace));
    expect(JSON.parse(stdout).permission).toBe("deny");
    expect((await hook("PreToolUse", { hook_event_name: "pre_run_command", tool_info: { line: "ls" } })).code).toBe(2);
    expect(await hook("PreToolUse", { hook_event_name: "SessionStart" })).toMatchObject({ code: 0, stdout: "" });
  });

  test("with --auto-allow it answers for the client only where a call just reads in the project", async () => {
    const box = clientBox();
    box.write("project/a.txt", "a");
    const outside = box.write("elsewhere.txt", "a");
    const judge = await judgeFor(box, claudeCode, "--auto-allow");
    const commands = ["cat a.txt", `cat ${outside}`, "cat a.txt > b.txt", "cat a.txt; ./run", "cat .env"];
    const verdicts = [];
    for (const command of commands) verdicts.push(await judge(command));
    expect(verdicts).toEqual(["allow", "pass", "pass", "pass", "pass"]);
    expect(await (await judgeFor(box, claudeCode, "--no-auto-allow"))("cat a.txt")).toBe("pass");
  });

  test("a headless run is told that the call did not run, and a later run may use the approval once", async () => {
    const box = clientBox();
    const hook = await installedHook(box, "claude-code");
    const call = claudeCode.input(`rm -r ${join(box.home, "Documents")}`, box.workspace);
    box.write("Documents/a.txt", "a");
    const run = async (session) =>
      JSON.parse(
        (await hook("PreToolUse", call, { CLAUDE_CODE_SESSION_ATTENDED: "0", AUTOSPEC_SESSION: session })).stdout,
      );
    expect((await run("first")).reason).toMatch(/did not run.*Nobody is there.*repeat the call.*another way/);
    await box.output("approve", (await held(box))[0].id);
    expect([await run("second"), await run("second")].map(inClaudeForm)).toEqual(["allow", "deny"]);
  });
});
