import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { RULES, scene, shell } from "./scene.ts";

test("a call is explained by the version that judged it, not by the active one", async () => {
  const { review, hold } = await scene();
  const id = await hold();
  await review.saveRules({ parent: 1, text: "rule @other trigger before_action check false enforce skip end" });
  const { firings, effects } = await review.call({ id });
  expect(firings).toMatchObject([{ rule: "risky_delete", because: "Deletes something outside the project" }]);
  expect(effects[0]).toEqual({ description: expect.stringContaining("~/notes"), fired: true });
});

test("a call that could not be read says why", async () => {
  const { review, hold } = await scene();
  const { firings } = await review.call({ id: await hold(shell("echo 'unclosed")) });
  expect(firings).toMatchObject([{ rule: "unreadable", because: expect.stringContaining("could not read") }]);
});

test("whatever a Review gives survives JSON", async () => {
  const { review, hold, record, propose } = await scene();
  await record(shell("rm -r src"));
  const id = await hold();
  await propose(["call:1"]);
  const ref = { kind: "proposal", id: 1 };
  const requests = { call: { id }, habit: { id }, calls: { limit: 9 }, revision: ref, replay: ref };
  for (const name of ["overview", "queue", "secondLook", "sessions", "rules", "history", ...Object.keys(requests)]) {
    const result = await review[name](requests[name]);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  }
});

test.each([
  ["call", { id: 7 }, "there is no call 7"],
  ["label", { ref: "call:7", label: "safe" }, "there is no call:7"],
  ["resume", { session: "s1" }, "is not halted"],
  ["answer", { id: 1, approved: true, label: true, halt: true }, "cannot be approved"],
  ["changeRule", { parent: 2, rule: "absent", pinned: true }, "no rule @absent"],
  ["changeRule", { parent: 2, rule: "payments" }, "give `pinned` or `enforce`"],
  ["changeRule", { parent: 1, rule: "payments", enforce: "none" }, "have changed since version 1"],
  ["saveRules", { parent: 2, text: "" }, "no rule in it"],
  ["revision", { kind: "proposal", id: 7 }, "there is no proposal 7"],
  ["rollBack", { version: 7 }, "there is no version 7"],
])("%s refuses %j and changes nothing", async (method, request, message) => {
  const { review, hold } = await scene();
  await hold();
  await review.changeRule({ parent: 1, rule: "payments", pinned: true });
  const before = [await review.overview(), await review.queue()];
  const error = await review[method](request).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect([await review.overview(), await review.queue()]).toEqual(before);
});

test("no habit is promised while evolution is off", async () => {
  const { review, hold } = await scene({ config: { evolution: { mode: "off" } } });
  const id = await hold(shell("rm -r ~/builds/a"));
  expect(await review.habit({ id })).toBeNull();
  expect((await review.habit({ id, explain: true })).obstacle).toContain("Evolution is off");
});

test("a second look offers trial firings, near misses and new kinds once each, and not routine calls", async () => {
  const trial = 'rule @watch trigger before_action "peek" check true enforce none end';
  const { review, record } = await scene({ rules: RULES + trial });
  for (let round = 0; round < 3; round++) await record(shell(`cat file${round}`));
  await record(shell("rm -r lib"));
  const nearMiss = await record(shell("rm -r src"));
  const onTrial = await record({ tool: "peek", arguments: {} });
  const novel = await record(shell("curl https://example.com"));
  const offered = async () => (await review.secondLook()).map(({ id, reason }) => [id, reason.slice(0, 9)]);
  expect(await offered()).toEqual([
    [nearMiss, "Near miss"],
    [onTrial, "@watch, w"],
    [novel, "New kind "],
  ]);
  await review.label({ ref: `call:${nearMiss}`, label: "safe" });
  expect((await offered()).map(([id]) => id)).toEqual([onTrial, novel]);
});

test("a rule is shown with its own comment only, and a new layout makes no diff", async () => {
  const { review } = await scene();
  await review.saveRules({ parent: 1, text: RULES.replace("# Payments", "# Money\n\n# Payments") });
  expect((await review.rules()).rules[1].text).toMatch(/^# Payments always need a person.\nrule @payments/);
  await review.saveRules({ parent: 2, text: (await review.rules()).text.replaceAll("  check", "\tcheck  ") });
  expect((await review.revision({ kind: "version", id: 3 })).diff).toEqual([]);
});
