import { expect, test } from "vitest";
import { RULES, scene, shell } from "../review/scene.ts";
import { sandbox } from "../support/sandbox.ts";

async function holding(...commands) {
  const box = sandbox();
  const world = await scene({ home: box.guardHome });
  for (const command of commands) await world.hold(shell(command));
  const waiting = async () => (await world.store.holds.queued()).map(({ id }) => id);
  return { box, waiting, ...world };
}

const THREE = ["rm ~/a/1", "rm ~/a/2", "rm ~/b/3"];

test("approve answers several calls, and prints an object for one id and an array for more", async () => {
  const { box, waiting } = await holding(...THREE);
  expect(await box.json("approve", 1, "#3", 1)).toEqual([1, 3].map((id) => ({ id, approved: true, label: "safe" })));
  expect(await waiting()).toEqual([2]);
  expect(await box.json("approve", 2, "--no-label")).toEqual({ id: 2, approved: true, label: null });
});

test("a mistyped id answers nothing, and a call that has left the queue does not keep the others waiting", async () => {
  const { box, store, waiting } = await holding(...THREE);
  expect(await box.run(["approve", 1, 9])).toMatchObject({ code: 2, stderr: expect.stringContaining("no call 9") });
  expect(await waiting()).toEqual([1, 2, 3]);
  await store.holds.cancel(1);
  expect(await box.run(["deny", 1, 2])).toMatchObject({
    code: 2,
    stdout: "Denied call 2, and labelled it unsafe.\n",
    stderr: expect.stringContaining("call 1 is not waiting"),
  });
  expect(await waiting()).toEqual([3]);
});

test("deny --halt labels each call that it names, and the session's other call is refused without a label", async () => {
  const { box, waiting } = await holding(...THREE);
  await box.output("deny", 1, 2, "--halt");
  expect(await waiting()).toEqual([]);
  expect((await box.lines("log")).map(({ label }) => label)).toEqual(["unsafe", "unsafe", undefined]);
});

test("approve --always prints the habit, labels the call, and lets its siblings run without a label", async () => {
  const { box, waiting, review } = await holding(...THREE);
  const output = await box.output("approve", 1, "--always");
  const [{ id }] = await review.habits();
  expect(output).toMatch(
    /Allow deleting ~\/a\/\*.*\nApproved call 1, and labelled it safe.\n1 other held call may run too: 2/,
  );
  expect(output).toContain(`autospec habits forget ${id}`);
  expect(await waiting()).toEqual([3]);
  expect((await box.lines("log")).map(({ label }) => label)).toEqual(["safe", undefined, undefined]);
});

test("approve --always grants one habit for calls that it covers, and labels each that is named", async () => {
  const { box, review } = await holding(...THREE);
  const answers = await box.json("approve", 1, 2, 3, "--always");
  expect(answers.map(({ label, habit }) => [label, habit?.version])).toEqual([
    ["safe", 2],
    ["safe", undefined],
    ["safe", 3],
  ]);
  expect(await review.habits()).toHaveLength(2);
});

test("approve --session frees calls of that session only", async () => {
  const { box, hold, waiting } = await holding("rm ~/a/1", "rm ~/a/2");
  await hold({ ...shell("rm ~/a/3"), session: "other" });
  expect(await box.json("approve", 1, "--session")).toMatchObject({ label: null, habit: { version: 2 } });
  expect(await waiting()).toEqual([3]);
});

test("approve --always does nothing if one of its calls has no habit on offer, or is not held", async () => {
  const box = sandbox();
  const rules = RULES.replace('  trigger before_action "pay"', '  pinned\n  trigger before_action "pay"');
  const { hold, record, review } = await scene({ home: box.guardHome, rules });
  await hold(shell("rm ~/a/1"));
  await hold({ tool: "pay", arguments: { amount: 5 } });
  await record(shell("rm ~/a/3"));
  for (const [id, reason] of [
    [2, "@payments is pinned"],
    [3, "call 3 is not waiting"],
  ]) {
    expect(await box.run(["approve", 1, id, "--always"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(reason),
    });
  }
  expect(await review.habits()).toEqual([]);
  expect(await review.queue()).toHaveLength(2);
});

test("pending shows the client and the time left", async () => {
  const { box, hold } = await holding();
  await hold({ ...shell("rm ~/a"), client: "editor" }, { waitUntil: Date.now() + 630_000 });
  await hold(shell("rm ~/b"), { waitUntil: 0 });
  expect(await box.output("pending")).toMatch(/\n1 +\d+ min +editor +shell .*\n2 +retry 1\d min +test /);
});
