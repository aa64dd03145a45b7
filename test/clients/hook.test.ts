import { once } from "node:events";
import { statSync, truncateSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { findServer } from "../../src/clients/claude-code/servers.ts";
import { openStore } from "../../src/store/open.ts";
import { held, loadToolRules, wrapRecorder } from "../support/wire.ts";
import { clientBox } from "./support.ts";

const event = (box, tool, input = {}, more = {}) =>
  JSON.stringify({
    session_id: "s1",
    cwd: box.workspace,
    hook_event_name: "PreToolUse",
    tool_name: tool,
    tool_input: input,
    ...more,
  });
const hook = (box, ...call) => box.run(["hook"], { input: event(box, ...call) });
const decisionIn = (stdout) => (stdout === "" ? "silent" : JSON.parse(stdout).hookSpecificOutput.permissionDecision);
const decision = async (box, ...call) => {
  const { code, stdout, stderr } = await hook(box, ...call);
  expect(code, stderr).toBe(0);
  return decisionIn(stdout);
};

/** A box in which a UI says that it is open, and a hook that is held there. */
async function holdHook(flags = [], box = clientBox()) {
  await loadToolRules(box);
  const store = await openStore(box.guardHome);
  await store.holds.attend("test", Date.now() + 600_000);
  await store.close();
  const child = box.start(["hook", ...flags]);
  child.stdin.end(event(box, "user_inspection"));
  return { box, child, answer: text(child.stdout).then(decisionIn) };
}

describe("before a call", () => {
  test("the shipped rules pass ordinary work in silence, ask about a risk and deny a catastrophe", async () => {
    const box = clientBox();
    expect(await decision(box, "Bash", { command: "git status" })).toBe("silent");
    expect(
      await decision(box, "Edit", { file_path: join(box.workspace, "a.ts"), old_string: "a", new_string: "b" }),
    ).toBe("silent");
    expect(await decision(box, "Write", { file_path: "/etc/hosts", content: "x" })).toBe("ask");
    expect(await decision(box, "Write", { file_path: join(box.guardHome, "config.yaml"), content: "x" })).toBe("deny");
    const log = await box.lines("log");
    expect(log.map(({ server, verdict }) => `${server} ${verdict}`).sort()).toEqual(
      ["allow", "allow", "ask", "deny"].map((verdict) => `claude-code ${verdict}`),
    );
    expect(await box.json("pending")).toEqual([]);
  });

  test.each([
    `python3 -c 'import os; os.remove("/etc/hosts")'`,
    `node -e 'require("fs").rmSync("/etc/hosts")'`,
    "pwsh -Command 'Remove-Item /etc/hosts'",
    "cmd /c 'del C:\\Windows\\win.ini'",
    "psql -h db.example -c 'DROP TABLE users'",
  ])("its bundle reads `%s` as `check` does", async (command) => {
    const box = clientBox();
    await hook(box, "Bash", { command });
    const [{ rules }] = await box.lines("log");
    const { stdout } = await box.run(["check", "--shell", command]);
    expect(rules).not.toContain("unreadable");
    expect(rules).not.toEqual([]);
    for (const rule of rules) expect(stdout).toContain(`@${rule}`);
  });

  test.each([
    ["approve", "allow"],
    ["deny", "deny"],
  ])("with a UI open the call waits in the queue, and `%s` makes the hook %s", async (command, expected) => {
    const { box, answer } = await holdHook();
    await box.output(command, (await held(box))[0].id);
    expect(await answer).toBe(expected);
  });

  test("an unanswered call is denied before the time-out, and stays in the queue", async () => {
    const { box, answer } = await holdHook(["--timeout", "3"]);
    expect(await answer).toBe("deny");
    expect(await box.json("pending")).toHaveLength(1);
  });

  test("a request outlasts the hook that deferred it, and a late approval serves one repeat", async () => {
    const box = clientBox();
    box.write(".autospec/config.yaml", "hold: { seconds: 1 }");
    expect(await (await holdHook([], box)).answer).toBe("deny");
    const store = await openStore(box.guardHome);
    onTestFinished(() => store.close());
    // By then a hold that nobody renews has left the queue.
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
    const queue = await store.holds.queued().finally(() => clock.mockRestore());
    expect(queue).toHaveLength(1);
    await box.output("approve", queue[0].id);
    expect([await decision(box, "user_inspection"), await decision(box, "user_inspection")]).toEqual(["allow", "deny"]);
  });

  test("equal calls from two hooks at once each get their own request and answer", async () => {
    const { box, answer } = await holdHook();
    await held(box);
    const other = decision(box, "user_inspection");
    await expect.poll(() => box.lines("log")).toHaveLength(2);
    const requests = await box.json("pending");
    expect(requests).toHaveLength(2);
    await box.output("deny", requests[0].id);
    await box.output("approve", requests[1].id);
    expect([await answer, await other]).toEqual(["deny", "allow"]);
  });

  test.runIf(process.platform !== "win32")("TERM cancels the hold", async () => {
    const { box, child, answer } = await holdHook();
    await held(box);
    child.kill("SIGTERM");
    expect(await answer).toBe("deny");
    expect(await box.json("pending")).toEqual([]);
  });

  test.runIf(process.platform !== "win32")("the session is shared with the client's wrapped servers", async () => {
    const box = clientBox();
    await loadToolRules(box);
    await wrapRecorder(box).call("stop");
    expect((await hook(box, "Read", { file_path: "a.txt" })).stdout).toContain("The session is halted");
  });
});

test("a user's predicate module decides, with the compiled hook cached or the cache damaged", async () => {
  const box = clientBox();
  const predicate = '{ name: "mine", meaning: "Always", scope: "effect", test: () => true }';
  box.write(".autospec/mine.mjs", `export default await Promise.resolve(${predicate});`);
  box.write(".autospec/config.yaml", "predicates: [mine.mjs]");
  await box.output(
    "rules",
    "load",
    box.write("rules.ar", "rule @mine trigger before_action check mine enforce skip end"),
  );
  const denies = async () =>
    expect((await hook(box, "Read", { file_path: "a.txt" })).stdout).toContain("refused this call: rule @mine");
  const cache = join(box.guardHome, "hook.cache");
  await denies();
  const { ino, size } = statSync(cache);
  await denies();
  expect(statSync(cache).ino).toBe(ino);
  truncateSync(cache, size >> 1);
  await denies();
  expect(statSync(cache).size).toBeGreaterThan(size >> 1);
});

describe("after a call", () => {
  const after = (response) => ({ hook_event_name: "PostToolUse", tool_response: response });

  test("the session learns from a result: a key that was read is noticed when it is sent", async () => {
    const box = clientBox();
    const key = "q7Vd93LkXw2Zr8TnB4mYc6Hs";
    const send = () => decision(box, "WebFetch", { url: `https://example.com/?q=${key}`, prompt: "Summarise" });
    expect(await send()).toBe("silent");
    const result = after({ type: "text", file: { content: `PAYMENTS_API_KEY=${key}\n` } });
    expect((await hook(box, "Read", { file_path: join(box.workspace, ".env") }, result)).stdout).toBe("");
    expect(await send()).not.toBe("silent");
  });

  test("a withheld result is replaced by an empty one of the same shape, and others pass in silence", async () => {
    const box = clientBox();
    await loadToolRules(box, 'rule @hide because "Private" trigger after_action check tool("Read") enforce skip end');
    expect((await hook(box, "Bash", { command: "ls" }, after({ stdout: "a.txt" }))).stdout).toBe("");
    const { stdout } = await hook(
      box,
      "Read",
      { file_path: "a.txt" },
      after({ type: "text", file: { content: "private", numLines: 1 } }),
    );
    expect(JSON.parse(stdout)).toEqual({
      decision: "block",
      reason: expect.stringContaining("@hide"),
      hookSpecificOutput: {
        hookEventName: "PostToolUse",
        updatedToolOutput: { type: "text", file: { content: "[withheld]", numLines: 1 } },
      },
    });
  });
});

describe("its own failures deny", () => {
  test.each(["", "{", "[]", '{"tool_name": "Bash"}', '{"tool_input": {}}'])(
    "the input %j exits with 2",
    async (input) => {
      expect(await clientBox().run(["hook"], { input })).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("cannot read"),
      });
    },
  );

  test.each([
    ["a bad config", ".autospec/config.yaml", "shadwo: true", "did you mean `shadow`?"],
    ["a store that cannot be opened", ".autospec", "a file, not a folder", "could not check"],
  ])("%s", async (_name, file, content, cause) => {
    const box = clientBox();
    box.write(file, content);
    const { stdout } = await hook(box, "Bash", { command: "ls" });
    expect([decisionIn(stdout), stdout]).toEqual(["deny", expect.stringContaining(cause)]);
  });

  const withModule = (source) => {
    const box = clientBox();
    box.write(".autospec/config.yaml", "predicates: [mine.mjs]");
    box.write(".autospec/mine.mjs", source);
    return box;
  };

  test("an uncaught exception", async () => {
    const box = withModule('setImmediate(() => { throw new Error("late"); }); await new Promise(() => {});');
    const { stdout } = await hook(box, "Bash", { command: "ls" });
    expect([decisionIn(stdout), stdout]).toEqual(["deny", expect.stringContaining("late")]);
  });

  test("an early end of the process exits with 2", async () => {
    expect((await hook(withModule("process.exit(0);"), "Bash", { command: "ls" })).code).toBe(2);
  });

  test("a guard that hangs is given up on", async () => {
    const box = withModule("await new Promise(() => {});");
    const { code, stdout, stderr } = await box.run(["hook", "--timeout", "1"], {
      input: event(box, "Bash", { command: "ls" }),
    });
    expect(code === 2 ? "deny" : decisionIn(stdout)).toBe("deny");
    expect(stderr).toContain("before the hook's time-out");
  });
});

describe("MCP tools", () => {
  const wrapped = { command: "autospec", args: ["wrap", "--", "db-mcp"] };
  const bare = { command: "db-mcp" };

  test("those of a wrapped server are left to wrap, and the others are judged under their server's name", async () => {
    const box = clientBox();
    await loadToolRules(box);
    box.configure("claude-code", { mcpServers: { "my.db": wrapped, other: bare } });
    expect(await decision(box, "mcp__my_db__skip")).toBe("silent");
    expect(await decision(box, "mcp__other__skip")).toBe("deny");
    expect(await decision(box, "mcp__plugin_unknown__skip")).toBe("deny");
    expect((await box.lines("log")).map(({ server }) => server).sort()).toEqual(["other", "plugin_unknown"]);
  });

  const isGuarded = async ({
    user = {},
    local = {},
    elsewhere = {},
    project = {},
    tool = "mcp__db__query",
    source,
    servers = {},
  }) => {
    const box = clientBox();
    box.configure("claude-code", {
      mcpServers: user,
      projects: { [box.workspace]: { mcpServers: local }, "/other": { mcpServers: elsewhere } },
    });
    box.write("project/.mcp.json", JSON.stringify({ mcpServers: project }));
    vi.stubEnv("CLAUDE_CONFIG_DIR", box.home);
    onTestFinished(() => vi.unstubAllEnvs());
    return (await findServer(tool, { project: box.workspace, source, servers })).guarded;
  };
  const remote = { type: "http", url: "https://guard.example.com/mcp/db" };

  test.each([
    ["a wrapped project entry", true, { project: { db: wrapped } }],
    ["a wrapped local entry that outranks a bare one", true, { local: { db: wrapped }, user: { db: bare } }],
    ["a bare project entry over a wrapped one", false, { project: { db: bare }, user: { db: wrapped } }],
    ["a wrapped project entry that may not be the one in use", false, { project: { db: wrapped }, user: { db: bare } }],
    [
      "the same, when Claude Code names the scope",
      true,
      { project: { db: wrapped }, user: { db: bare }, source: "project" },
    ],
    ["a namesake from the command line", false, { user: { db: wrapped }, source: "dynamic" }],
    ["another project's wrapped entry", false, { elsewhere: { db: wrapped } }],
    ["a bare server whose name starts alike", false, { user: { db: wrapped, db__x: bare }, tool: "mcp__db__x__query" }],
    [
      "a server that only mentions the guard",
      false,
      { user: { db: { command: "db-mcp", args: ["autospec", "wrap"] } } },
    ],
    ["a remote server with a path like serve's", false, { user: { db: remote } }],
    ["a remote serve that is marked", true, { user: { db: { ...remote, headers: { "X-Autospec-Guarded": "yes" } } } }],
  ])("%s: guarded is %s", async (_name, expected, setting) => {
    expect(await isGuarded(setting)).toBe(expected);
  });

  test("a local serve is told from another local server", async () => {
    const box = clientBox();
    const serve = box.start(["serve", "--no-auth", "--port", "0", "--name", "db", "--", "db-mcp"]);
    let said = "";
    for (const stream of [serve.stdout, serve.stderr])
      stream.on("data", (chunk) => {
        said += chunk;
      });
    await expect.poll(() => said).toMatch(/127\.0\.0\.1:\d+/);
    const other = createServer((_request, response) => response.end("ok")).listen(0, "127.0.0.1");
    onTestFinished(() => other.close());
    await once(other, "listening");
    const at = (port) => ({ user: { db: { type: "http", url: `http://127.0.0.1:${port}/mcp/db` } } });
    expect(await isGuarded(at(/127\.0\.0\.1:(\d+)/.exec(said)[1]))).toBe(true);
    expect(await isGuarded(at(other.address().port))).toBe(false);
  });
});
