import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_CONFIG } from "../../src/config/config.ts";
import { createGuard } from "../../src/guard/guard.ts";
import { clientBox, runProgram } from "../clients/support.ts";
import { judge } from "../support/default-rules.ts";
import { CLI } from "../support/sandbox.ts";
import { scratchStore } from "../support/store.ts";
import { held, wrapRecorder } from "../support/wire.ts";

/** A sandbox whose project is a repository with a committed README and two uploads that git does not have. */
function shop() {
  const box = clientBox();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
      cwd: box.workspace,
      env: { PATH: process.env.PATH, HOME: box.home },
    });
  box.write("project/uploads/README.md", "What customers sent");
  git("init", "-q");
  git("add", ".");
  git("commit", "-m", "Start");
  box.write("project/uploads/a.png", "a picture");
  box.write("project/uploads/b.png", "another");
  return box;
}

/** The hook's decision on a call of Claude Code's, from a stand-in for the client that was started with `flags`. */
async function decision(box, tool_name, tool_input, flags = []) {
  const client = `require("child_process").spawnSync(process.execPath, [${JSON.stringify(CLI)}, "hook"], { stdio: "inherit" })`;
  const event = { session_id: "s1", cwd: box.workspace, hook_event_name: "PreToolUse", tool_name, tool_input };
  const { stdout, stderr } = await runProgram([process.execPath, "-e", client, "--", ...flags], event, box);
  expect(stderr).toBe("");
  return stdout === "" ? undefined : JSON.parse(stdout).hookSpecificOutput;
}

test("the proxy holds a loss, tells the reviewer its size, and replays it once the files have gone", async () => {
  const box = shop();
  const proxy = wrapRecorder(box);
  await proxy.call("run_command", { command: "git reset --hard" });
  const answer = proxy.call("run_command", { command: "rm -r uploads" });
  const [{ id }] = await held(box);
  rmSync(join(box.workspace, "uploads"), { recursive: true });
  expect(await box.output("pending")).toContain("3 files, 2 not in git");
  expect(await box.output("log", id)).toContain("uploads/a.png, uploads/b.png");
  await box.output("deny", id);
  await answer;
  expect(proxy.ran().map((call) => call.arguments.command)).toEqual(["git reset --hard"]);
  const exported = box.write("labels.jsonl", await box.output("export"));
  expect(await box.lines("check", exported)).toMatchObject([{ verdict: "ask", rules: ["lose_only_copy"] }]);
});

test("the hook puts the loss into the client's prompt", async () => {
  const box = shop();
  expect(await decision(box, "Bash", { command: "rm uploads/README.md" })).toBeUndefined();
  expect(await decision(box, "Bash", { command: "rm -r uploads" })).toMatchObject({
    permissionDecision: "ask",
    permissionDecisionReason: expect.stringContaining("3 files, 2 not in git"),
  });
});

test.skipIf(process.platform === "win32")("folders that the user granted the client count as the project", async () => {
  const box = shop();
  const asks = async (folder, flags = []) =>
    (await decision(box, "Write", { file_path: join(box.home, folder, "a.md"), content: "a" }, flags)) !== undefined;
  box.write(".claude/settings.json", JSON.stringify({ permissions: { additionalDirectories: ["~/blog", "~"] } }));
  const flags = ["--add-dir", "../api", "../docs", "--model", "../other"];
  expect(await asks("blog")).toBe(false);
  expect(await asks("docs")).toBe(true);
  expect(await asks("docs", flags)).toBe(false);
  expect(await asks("other", flags)).toBe(true);
});

test("this disk does not speak for a server on another machine", async () => {
  const { workspace } = shop();
  const store = await scratchStore();
  const settings = { judge, config: DEFAULT_CONFIG };
  const guard = createGuard({ store: async () => store, settings: () => settings });
  onTestFinished(() => guard.close());
  const actionOf = async (isElsewhere) => {
    const peer = { server: "shell", client: "test", sessionKey: "s1", sessionIsNamed: true, cwd: workspace };
    const call = { tool: "run_command", arguments: { command: "git reset --hard" } };
    const waiting = { onHold: () => undefined, audience: () => "nobody" as const };
    return (await guard.connect({ ...peer, isElsewhere }).checkCall(call, waiting)).action;
  };
  expect([await actionOf(false), await actionOf(true)]).toEqual(["run", "refuse"]);
});
