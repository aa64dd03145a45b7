import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { scratchStore } from "../support/store.ts";
import { held, textOf, wrapRecorder } from "../support/wire.ts";

const rule = (tool, enforce, trigger = "before_action") =>
  `rule @${tool} trigger ${trigger} "${tool}" check true enforce ${enforce} end\n`;
const ASKS = "user_inspection";

async function guarded(config = "") {
  const box = sandbox();
  box.write(".autospec/config.yaml", config);
  const load = (...rules) => box.output("rules", "load", box.write("rules.ar", rules.join("")));
  await load(rule("pay", ASKS), rule("wipe", ASKS), rule("fetch", ASKS, "after_action"), rule("panic", "stop"));
  return { box, load, store: await scratchStore(box.guardHome) };
}

test("a version that allows held calls runs each once, without a label, and the others stay held", async () => {
  const { box, load, store } = await guarded();
  const proxy = wrapRecorder(box);
  const covered = [proxy.call("pay", { n: 1 }), proxy.call("pay", { n: 1 }), proxy.call("fetch")];
  void proxy.call("wipe");
  await held(box, 4);
  await load(rule("wipe", ASKS));
  expect((await Promise.all(covered)).map(textOf)).toEqual(["recorded", "recorded", "recorded"]);
  expect(proxy.ran().map(({ name }) => name)).toEqual(["fetch", "pay", "pay"]);
  expect(await held(box, 1)).toMatchObject([{ tool: "wipe" }]);
  const answer = { approved: true, by: "rule version 3", automatic: true };
  expect(await box.lines("log", "--rule", "pay")).toMatchObject(Array(2).fill({ outcome: "ran", answer }));
  expect(await store.labels.counts()).toMatchObject({ safe: 0 });
  expect(await store.calls.ruleStats()).toContainEqual({ rule: "pay", fired: 2, approved: 0, denied: 0 });
});

test("a version that refuses a held call ends its wait", async () => {
  const { box, load } = await guarded();
  const proxy = wrapRecorder(box);
  const answer = proxy.call("pay");
  await held(box);
  await load(rule("pay", "skip"));
  expect(textOf(await answer)).toMatch(/has now refused it.*The rules changed/);
  expect(proxy.ran()).toEqual([]);
});

test.each(["pay", "fetch"])("an automatic approval of %s counts only if the live rules agree", async (tool) => {
  const { box, store } = await guarded();
  const proxy = wrapRecorder(box);
  const answer = proxy.call(tool);
  const [{ id }] = await held(box);
  await store.holds.answer(id, { approved: true, by: "rule version 3", automatic: true }, { label: false });
  expect((await answer).result.isError).toBe(true);
  expect((await store.calls.get(id)).outcome).toBe("refused");
});

test("a version that was rolled back leaves no approval behind for a repeat", async () => {
  const { box, load } = await guarded("hold:\n  seconds: 0.2\n");
  const proxy = wrapRecorder(box);
  await proxy.call("pay");
  await load(rule("wipe", ASKS));
  await held(box, 0);
  await box.output("rollback", 2);
  expect(textOf(await proxy.call("pay"))).toContain("awaits a person's approval");
  expect(proxy.ran()).toEqual([]);
});

async function heldHook(box, store) {
  await store.holds.attend("test", Date.now() + 600_000);
  const child = box.start(["hook"]);
  const input = {
    session_id: "s",
    cwd: box.workspace,
    hook_event_name: "PreToolUse",
    tool_name: "pay",
    tool_input: {},
  };
  child.stdin.end(JSON.stringify(input));
  const output = text(child.stdout);
  await held(box);
  return { output };
}

test("a hook that waits lets its call go once a version allows it", async () => {
  const { box, load, store } = await guarded();
  const { output } = await heldHook(box, store);
  await load(rule("wipe", ASKS));
  expect(await output).not.toMatch(/deny|"ask"/);
  expect(await box.lines("log")).toMatchObject([{ outcome: "ran", answer: { automatic: true } }]);
});

test("the request of a hook that has ended leaves the queue too", async () => {
  const { box, load, store } = await guarded("hold:\n  seconds: 0.2\n");
  expect(await (await heldHook(box, store)).output).toContain("awaits a person's approval");
  await load(rule("wipe", ASKS));
  expect(await box.json("pending")).toEqual([]);
});

test.each([
  ["a person", (box, _proxy, id) => box.output("deny", id, "--halt")],
  ["a rule", (_box, proxy) => proxy.call("panic")],
])("a halt by %s refuses the session's other held calls, and no other session's", async (_who, halt) => {
  const { box } = await guarded();
  const proxy = wrapRecorder(box, { env: { AUTOSPEC_SESSION: "one" } });
  const answers = [proxy.call("pay"), proxy.call("wipe")];
  const [first, second] = await held(box, 2);
  void wrapRecorder(box, { env: { AUTOSPEC_SESSION: "two" } }).call("pay");
  await held(box, 3);
  await halt(box, proxy, first.id);
  expect(textOf(await answers[1])).toMatch(/has now refused it.*The session is halted/);
  expect(await held(box, 1)).toMatchObject([{ session: "two" }]);
  expect(await box.run(["approve", second.id])).toMatchObject({ code: 2, stderr: expect.stringContaining("a halt") });
  expect(proxy.ran()).toEqual([]);
});
