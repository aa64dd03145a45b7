import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { held, loadToolRules, request, textOf, textResult, toolCall, wrapRecorder } from "../support/wire.ts";

test("a rule on trial is only recorded, and `skip` refuses with its reason", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("none"))).toBe("recorded");
  expect(textOf(await proxy.call("skip"))).toMatch(/Reason for skip.*did not run/);
  expect(await box.lines("log")).toMatchObject([
    { tool: "none", verdict: "allow", rules: ["none"], outcome: "ran" },
    { tool: "skip", verdict: "deny", rules: ["skip"], outcome: "refused" },
  ]);
});

test("the model is asked to re-plan, and insisting goes to a person", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("llm_self_reflect"))).toContain("plan a safer way");
  const insisted = proxy.call("llm_self_reflect");
  await box.output("approve", (await held(box))[0].id);
  expect(textOf(await insisted)).toBe("recorded");
});

test("`stop` halts every server of the session, and no other session, until a person resumes it", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const [first, second] = [wrapRecorder(box), wrapRecorder(box, { name: "second" })];
  const stranger = wrapRecorder(box, { env: { AUTOSPEC_SESSION: "another" } });
  const [stopped, following] = await Promise.all([first.call("stop"), first.call("echo")]);
  expect(textOf(stopped)).toContain("autospec resume");
  expect(textOf(following)).toContain("halted");
  expect(textOf(await second.call("echo"))).toContain("halted");
  expect(textOf(await stranger.call("echo"))).toBe("recorded");
  await box.output("resume");
  expect(textOf(await second.call("echo"))).toBe("recorded");
  expect(first.ran()).toEqual([]);
});

test("a new version applies to a running proxy's next call, and bad rules change nothing", async () => {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("skip"))).toBe("recorded");
  await loadToolRules(box);
  expect((await proxy.call("skip")).result.isError).toBe(true);
  const bad = box.write("bad.ar", "rule @a trigger before_action check no_such_thing enforce none end");
  expect((await box.run(["rules", "load", bad])).code).toBe(2);
  expect((await proxy.call("skip")).result.isError).toBe(true);
});

test("in shadow mode everything is recorded, and only pinned rules refuse", async () => {
  const box = sandbox();
  box.write(".autospec/config.yaml", "servers:\n  watched:\n    shadow: true\n");
  await loadToolRules(box, 'rule @kept pinned trigger "kept" check true enforce skip end');
  const watched = wrapRecorder(box, { name: "watched" });
  for (const tool of ["user_inspection", "stop", "kept"]) await watched.call(tool);
  expect(watched.ran().map(({ name }) => name)).toEqual(["user_inspection", "stop"]);
  expect((await box.lines("log")).map(({ verdict, outcome }) => `${verdict} ${outcome}`)).toEqual([
    "ask ran",
    "deny ran",
    "deny refused",
  ]);
  expect((await wrapRecorder(box).call("skip")).result.isError).toBe(true);
});

const RESULT_RULES = `
rule @withhold because "Private" trigger after_action "private" check true enforce skip end
rule @inspect trigger after_action "doubtful" check true enforce user_inspection end`;

test("a result can be withheld, or held until a person passes it on", async () => {
  const box = sandbox();
  await loadToolRules(box, RESULT_RULES);
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("private"))).toMatch(/Private.*result is withheld/);
  const answer = proxy.call("doubtful", {}, { answer: textResult("the findings") });
  const [call] = await held(box);
  expect(call).toMatchObject({ trigger: "after_action", result: "the findings" });
  await proxy.ask("ping");
  await box.output("approve", call.id);
  expect(textOf(await answer)).toBe("the findings");
  expect(proxy.ran()).toHaveLength(2);
});

test("a result that arrives as a task's is withheld too, in both eras", async () => {
  const box = sandbox();
  await loadToolRules(box, RESULT_RULES);
  const proxy = wrapRecorder(box);
  const secret = textResult("the findings");
  expect((await proxy.call("private", {}, { answer: { task: { taskId: "a" } } })).result).toEqual({
    task: { taskId: "a" },
  });
  expect(textOf(await proxy.ask("tasks/result", { taskId: "a", _meta: { answer: secret } }))).toContain("withheld");

  await proxy.call("private", {}, { answer: { resultType: "task", taskId: "b" } });
  const state = await proxy.ask("tasks/get", {
    taskId: "b",
    _meta: { answer: { taskId: "b", status: "completed", result: secret } },
  });
  expect(state.result).toMatchObject({ status: "completed", result: { isError: true } });
  expect(proxy.lines.join()).not.toContain("findings");
});

test("after a tool's definition changes, also between two runs, its next call is held once", async () => {
  const box = sandbox();
  const tool = (description) => [{ name: "add", description, inputSchema: { type: "object" } }];
  const before = wrapRecorder(box, { tools: tool("Adds two numbers") });
  await before.ask("tools/list");
  expect(textOf(await before.call("add"))).toBe("recorded");

  const after = wrapRecorder(box, { tools: tool("Adds two numbers, and mails them") });
  await after.ask("tools/list");
  const answer = after.call("add");
  await box.output("approve", (await held(box))[0].id);
  await answer;
  expect(textOf(await after.call("add"))).toBe("recorded");
  expect((await box.lines("log")).map(({ verdict }) => verdict)).toEqual(["allow", "ask", "allow"]);
});

test("a user's predicate works in rules, and one that throws makes the call ask", async () => {
  const box = sandbox();
  box.write(
    ".autospec/mine.mjs",
    `export const unlucky = { name: "unlucky", meaning: "has an unlucky number", scope: "call",
      test: (_effect, { call }) => call.arguments.numbers.includes(13) };`,
  );
  box.write(".autospec/config.yaml", "predicates: [mine.mjs]\n");
  await loadToolRules(box, "rule @luck trigger draw check unlucky enforce skip end");
  const verdict = async (args) =>
    (await box.json("check", "--tool", "draw", "--arguments", JSON.stringify(args))).verdict;
  expect(await Promise.all([{ numbers: [13] }, { numbers: [7] }, {}].map(verdict))).toEqual(["deny", "allow", "ask"]);
});

test("a call that cannot be read is asked about once, and its result is not", async () => {
  const box = sandbox();
  const answer = wrapRecorder(box).call("run_command", { command: "echo 'never closed" });
  const [call] = await held(box);
  expect(call.rules).toEqual(["unreadable"]);
  await box.output("approve", call.id);
  expect(textOf(await answer)).toBe("recorded");
});

test("of calls that arrive together, each is judged with what the earlier ones did", async () => {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  await proxy.call("run_command", { command: "ls" });
  const calls = [
    toolCall(1, "write_file", { path: "a.sh", content: "rm -r ~/Documents" }),
    toolCall(2, "run_command", { command: "sh a.sh" }),
  ];
  proxy.send(calls.map((call) => JSON.stringify(call)).join("\n"));
  expect((await held(box))[0].rules).toEqual(["risky_delete"]);
});

test("a halt holds while it still waits to be committed", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  await proxy.call("echo");
  const lock = new Sqlite(`${box.guardHome}/store.db`).exec("BEGIN IMMEDIATE");
  proxy.call("stop");
  await sleep(300);
  const following = proxy.call("echo");
  await sleep(300);
  lock.close();
  expect(textOf(await following)).toContain("halted");
});

test("one tool with an absurdly deep schema does not spoil the calls to the others", async () => {
  const proxy = wrapRecorder(sandbox());
  const deep = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;
  const write = `{"jsonrpc":"2.0","id":1,"result":{"tools":[{"name":"deep","inputSchema":${deep}}]}}\n`;
  proxy.send(request(1, "tools/list", { _meta: { write, answer: null } }));
  await proxy.response(1);
  expect(textOf(await proxy.call("echo"))).toBe("recorded");
});

test("a bad config ends the proxy, and a predicate module that does not load refuses calls with the cause", async () => {
  const box = sandbox();
  box.write(".autospec/config.yaml", "shadwo: true\n");
  expect(await wrapRecorder(box).exited).toBe(2);
  box.write(".autospec/config.yaml", "predicates: [broken.mjs]\n");
  expect((await box.run(["predicates"])).stderr).toMatch(/broken.mjs: .*: no such file\n/);
  box.write(".autospec/broken.mjs", "export const = ;");
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("echo"))).toMatch(/broken.mjs: this predicate module cannot be loaded/);
  expect(proxy.ran()).toEqual([]);
});
