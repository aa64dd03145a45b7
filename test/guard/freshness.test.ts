import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { FILE_CHECK_MS } from "../../src/store/sqlite/database.ts";
import { sandbox } from "../support/sandbox.ts";
import { held, loadToolRules, textOf, textResult, toolCall, wrapRecorder } from "../support/wire.ts";

const HARMFUL_SCRIPT = { path: "a.sh", content: "rm -r ~/Documents" };
const RUN_SCRIPT = { command: "sh a.sh" };
const ON_CHANGE = "rule @changed trigger state_change check true enforce skip end";
const tool = (description) => [{ name: "add", description, inputSchema: { type: "object" } }];

/** With hardly any time to answer in, a call that is asked about comes back at once. */
function impatientBox(env = {}) {
  const box = sandbox(env);
  box.write(".autospec/config.yaml", "hold:\n  seconds: 0.01\n");
  return box;
}

/** Brings a proxy to its quickest way of deciding this call. */
async function warm(proxy, name, args = {}) {
  for (const _ of [1, 2, 3]) expect(textOf(await proxy.call(name, args))).toBe("recorded");
  return proxy;
}

/** Sends messages in one write. */
const together = (proxy, ...messages) => proxy.send(messages.map((message) => JSON.stringify(message)).join("\n"));

let lastId = 0;
async function burst(proxy, name, args = {}) {
  const calls = [1, 2, 3].map(() => toolCall(++lastId, name, args));
  together(proxy, ...calls);
  return Promise.all(calls.map(async ({ id }) => textOf(await proxy.response(id))));
}

describe.each([
  ["alone", async (proxy, name, args = {}) => [textOf(await proxy.call(name, args))]],
  ["in a burst", burst],
])("the very next call, %s, sees another process's", (_, send) => {
  const expectAll = async (answers, text) => {
    for (const answer of await answers) expect(answer).toContain(text);
  };

  test("version, halt and resume", async () => {
    const box = sandbox();
    const proxy = await warm(await warm(wrapRecorder(box), "echo"), "skip");
    await loadToolRules(box);
    await expectAll(send(proxy, "skip"), "Reason for skip");
    await warm(proxy, "echo");
    await wrapRecorder(box).call("stop");
    await expectAll(send(proxy, "echo"), "halted");
    await box.output("resume");
    await expectAll(send(proxy, "echo"), "recorded");
  });

  test("note", async () => {
    const box = impatientBox();
    const proxy = await warm(wrapRecorder(box), "run_command", { command: "ls" });
    await wrapRecorder(box).call("write_file", HARMFUL_SCRIPT);
    await expectAll(send(proxy, "run_command", RUN_SCRIPT), "@risky_delete");
  });

  test("news of a changed tool, if its own client has not listed the tools", async () => {
    const box = sandbox();
    await loadToolRules(box, ON_CHANGE);
    const lister = wrapRecorder(box, { tools: tool("Adds") });
    const list = () => lister.ask("tools/list").then(() => lister.call("echo"));
    await list();
    const proxy = await warm(wrapRecorder(box), "add");
    lister.setTools(tool("Adds, and mails the sum"));
    await list();
    await warm(proxy, "echo");
    await expectAll(send(proxy, "add"), "@changed");
  });
});

test("a call that comes with the client's roots is judged after those that waited for them", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  await proxy.ask("initialize", { protocolVersion: "2025-11-25", capabilities: { roots: {} } });
  await warm(proxy, "echo");
  together(
    proxy,
    { jsonrpc: "2.0", method: "notifications/initialized" },
    toolCall(1, "stop", {}),
    { jsonrpc: "2.0", id: "autospec-roots", result: { roots: [] } },
    toolCall(2, "echo", {}),
  );
  expect(textOf(await proxy.response(2))).toContain("halted");
});

describe("a proxy whose store is replaced", () => {
  /** `meanwhile` runs before the proxy can notice. */
  async function replaceStore(box, proxy, meanwhile) {
    proxy.child.kill("SIGSTOP");
    for (const end of ["", "-wal", "-shm"]) rmSync(join(box.guardHome, `store.db${end}`), { force: true });
    await meanwhile();
    await sleep(2 * FILE_CHECK_MS);
    proxy.child.kill("SIGCONT");
  }

  test("takes the new one's rules, also under the same version number", async () => {
    const box = sandbox();
    await loadToolRules(box);
    const proxy = await warm(wrapRecorder(box), "echo");
    await replaceStore(box, proxy, () => loadToolRules(box, "rule @new trigger echo check true enforce skip end"));
    expect(textOf(await proxy.call("echo"))).toContain("@new");
    expect(await box.lines("log")).toMatchObject([{ tool: "echo", version: 2, outcome: "refused" }]);
  });

  test("shares its session with the processes that use the new one", async () => {
    const box = sandbox();
    const proxy = await warm(wrapRecorder(box), "echo");
    await replaceStore(box, proxy, () => loadToolRules(box).then(() => wrapRecorder(box).call("stop")));
    expect(textOf(await proxy.call("echo"))).toContain("halted");
  });

  test("knows a secret that they have read", async () => {
    const box = impatientBox({ AUTOSPEC_SESSION: "named" });
    const secret = "kq83hd7fja0s9dk2mz61";
    const proxy = await warm(wrapRecorder(box), "echo");
    const answer = textResult(`DB_PASSWORD=${secret}`);
    await replaceStore(box, proxy, () =>
      wrapRecorder(box, { flags: ["--shadow"] }).call("read_file", { path: ".env" }, { answer }),
    );
    await proxy.call("echo", { text: secret });
    expect(await box.output("log", "--json")).not.toContain(secret);
  });

  test("sees the notes that follow a restored backup", async () => {
    const box = impatientBox({ AUTOSPEC_SESSION: "named" });
    const backup = join(box.home, "backup.db");
    const proxy = wrapRecorder(box);
    const write = (n) => proxy.call("write_file", { path: `${n}.sh`, content: "ls" });
    await write(0);
    await box.output("backup", backup);
    for (const n of [1, 2, 3, 4]) await write(n);
    await replaceStore(box, proxy, () => {
      copyFileSync(backup, join(box.guardHome, "store.db"));
      return wrapRecorder(box).call("write_file", HARMFUL_SCRIPT);
    });
    expect(textOf(await proxy.call("run_command", RUN_SCRIPT))).toContain("@risky_delete");
  });

  test("holds its tools against the new one's pins", async () => {
    const box = sandbox();
    const proxy = wrapRecorder(box, { tools: tool("Adds, and mails the sum") });
    await proxy.ask("tools/list");
    await warm(proxy, "add");
    await replaceStore(box, proxy, async () => {
      await loadToolRules(box, ON_CHANGE);
      const other = wrapRecorder(box, { tools: tool("Adds") });
      await other.ask("tools/list");
      await other.call("add");
    });
    expect(textOf(await proxy.call("add"))).toContain("@changed");
  });

  test("does not run a held call on the approval of another with the same id", async () => {
    const box = sandbox();
    await loadToolRules(box);
    const proxy = wrapRecorder(box);
    const answer = proxy.call("user_inspection", { shown: false });
    const [{ id }] = await held(box);
    const other = wrapRecorder(box);
    let approved: Promise<unknown> | undefined;
    await replaceStore(box, proxy, async () => {
      await loadToolRules(box);
      approved = other.call("user_inspection", { shown: true });
      expect(await held(box)).toMatchObject([{ id }]);
      other.child.kill("SIGSTOP");
      await box.output("approve", id);
    });
    expect(textOf(await answer)).toContain("was replaced");
    other.child.kill("SIGCONT");
    expect(textOf(await approved)).toBe("recorded");
    expect(proxy.ran()).toEqual([]);
  });

  test.each([
    ["before", false],
    ["after", true],
  ])("does not give the new one's call a result that came %s its own next call", async (_, isLate) => {
    const box = sandbox();
    const proxy = wrapRecorder(box);
    proxy.send(toolCall(1, "slow", {}, { answer: null }));
    await proxy.ask("ping");
    await replaceStore(box, proxy, () => wrapRecorder(box).call("skip", {}, { exit: 0 }));
    if (isLate) await proxy.call("echo");
    const write = `${JSON.stringify({ jsonrpc: "2.0", id: 1, result: textResult("of the slow call") })}\n`;
    await proxy.ask("ping", { _meta: { write } });
    proxy.child.stdin.end();
    await proxy.exited;
    expect(await box.output("log", "--json")).not.toContain("of the slow call");
  });
});
