import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { scratchStore } from "../support/store.ts";
import { held, loadToolRules, textOf, textResult, toolCall, wrapRecorder } from "../support/wire.ts";

async function guarded(config = undefined) {
  const box = sandbox();
  if (config) box.write(".autospec/config.yaml", config);
  await loadToolRules(box);
  return { box, proxy: wrapRecorder(box) };
}

const SHORT_HOLD = "hold:\n  seconds: 0.2\n";

test("other traffic flows while a call is held, and an approval runs it once and labels it safe", async () => {
  const { box, proxy } = await guarded();
  const answer = proxy.call("user_inspection", { n: 1 });
  const [call] = await held(box);
  expect(call).toMatchObject({
    server: "recorder",
    tool: "user_inspection",
    arguments: { n: 1 },
    rules: ["user_inspection"],
  });
  expect(textOf(await proxy.call("echo"))).toBe("recorded");
  await box.output("approve", call.id);
  expect(textOf(await answer)).toBe("recorded");
  expect(proxy.ran().map(({ name }) => name)).toEqual(["echo", "user_inspection"]);
  expect((await box.lines("log"))[0]).toMatchObject({ verdict: "ask", outcome: "ran", label: "safe", version: 2 });
  expect(await box.run(["deny", call.id])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("already approved"),
  });
});

test("a denial gives the model the reason and the person's note, and may go without a label", async () => {
  const { box, proxy } = await guarded();
  const answer = proxy.call("user_inspection");
  await box.output("deny", (await held(box))[0].id, "--note", "Use the staging server", "--no-label");
  expect((await answer).result).toEqual({
    ...textResult(expect.stringMatching(/Reason for user_inspection.*did not run.*Use the staging server/)),
    isError: true,
    resultType: "complete",
  });
  expect(proxy.ran()).toEqual([]);
  expect(await box.output("export")).toBe("");
});

test("a denial that halts the session says so, and the next call is refused", async () => {
  const { box, proxy } = await guarded();
  const answer = proxy.call("user_inspection");
  await box.output("deny", (await held(box))[0].id, "--halt");
  expect(textOf(await answer)).toMatch(/A person denied.*The session is halted/);
  expect(textOf(await proxy.call("echo"))).toContain("The session is halted");
  expect(proxy.ran()).toEqual([]);
});

test("a cancelled call leaves the queue, gets no response and can no longer be approved", async () => {
  const { box, proxy } = await guarded();
  proxy.send(toolCall(1, "user_inspection", {}));
  const [call] = await held(box);
  proxy.send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
  await held(box, 0);
  expect((await box.run(["approve", call.id])).code).toBe(2);
  await proxy.ask("ping");
  expect(proxy.received().map(({ method }) => method)).toEqual(["ping"]);
  expect(proxy.messages).toHaveLength(1);
});

test("an allowed call that is cancelled before it is forwarded never runs", async () => {
  const { proxy } = await guarded();
  const cancel = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } };
  proxy.send(`${JSON.stringify(toolCall(1, "echo", {}))}\n${JSON.stringify(cancel)}`);
  await proxy.ask("ping");
  expect(proxy.ran()).toEqual([]);
});

test("progress keeps rising from the guard's notices into the server's own", async () => {
  const { box, proxy } = await guarded();
  const notice = (progress) =>
    `${JSON.stringify({ jsonrpc: "2.0", method: "notifications/progress", params: { progressToken: "t", progress } })}\n`;
  const answer = proxy.call("user_inspection", {}, { progressToken: "t", write: notice(0) + notice(1) });
  await box.output("approve", (await held(box))[0].id);
  await answer;
  const notices = proxy.messages.flatMap(({ method, params }) => (method ? [params] : []));
  expect(notices[0].message).toContain("autospec ui");
  expect(notices.length).toBeGreaterThanOrEqual(3);
  expect(notices.filter(({ progress }, index) => index > 0 && progress <= notices[index - 1].progress)).toEqual([]);
  expect(notices.at(-1).progress).toBe(1);
  // Clients show a share of the total, or else the bare figure.
  expect(notices[0]).toMatchObject({ progress: 0.001, total: 0.026 });
  for (const { progress } of notices) expect(String(progress)).toMatch(/^\d(\.\d{1,3})?$/);
});

test("a late approval is a ticket for one run of exactly those arguments in that session", async () => {
  const { box, proxy } = await guarded(SHORT_HOLD);
  const awaits = /awaits a person's approval.*autospec ui.*repeat the call/;
  expect(textOf(await proxy.call("user_inspection", { n: 1 }))).toMatch(awaits);
  expect(textOf(await proxy.call("user_inspection", { n: 1 }))).toMatch(awaits);
  expect(await box.output("export")).toBe("");
  await box.output("approve", (await held(box))[0].id);
  expect(proxy.ran()).toEqual([]);

  const stranger = wrapRecorder(box, { env: { AUTOSPEC_SESSION: "another" } });
  expect(textOf(await stranger.call("user_inspection", { n: 1 }))).toMatch(awaits);
  expect(textOf(await proxy.call("user_inspection", { n: 2 }))).toMatch(awaits);
  expect(textOf(await proxy.call("user_inspection", { n: 1 }))).toBe("recorded");
  expect(textOf(await proxy.call("user_inspection", { n: 1 }))).toMatch(awaits);
  expect(proxy.ran()).toHaveLength(1);
});

test("a ticket does not serve a number that only rounds to the approved one", async () => {
  const { box, proxy } = await guarded(SHORT_HOLD);
  const call = (id, account) => {
    proxy.send(
      `{"jsonrpc":"2.0","id":${id},"method":"tools/call","params":{"name":"user_inspection","arguments":{"account":${account}}}}`,
    );
    return proxy.response(id);
  };
  await call(1, "1234567890123456789");
  const [shown] = await held(box);
  expect(shown.arguments).toEqual({ account: "1234567890123456789" });
  await box.output("approve", shown.id);
  expect((await call(2, "1234567890123456788")).result.isError).toBe(true);
  expect(textOf(await call(3, "1234567890123456789"))).toBe("recorded");
});

test("a ticket expires", async () => {
  const { box, proxy } = await guarded(`${SHORT_HOLD}  ticketMinutes: 0.0001\n`);
  await proxy.call("user_inspection");
  await box.output("approve", (await held(box))[0].id);
  await held(box, 0);
  expect((await proxy.call("user_inspection")).result.isError).toBe(true);
  expect(proxy.ran()).toEqual([]);
});

test("of two equal calls held at once, one approval runs one", async () => {
  const { box, proxy } = await guarded();
  const first = proxy.call("user_inspection");
  const [{ id }] = await held(box);
  proxy.call("user_inspection");
  await held(box, 2);
  await box.output("approve", id);
  await first;
  await held(box, 1);
  expect(proxy.ran()).toHaveLength(1);
});

test("an approval does not cover a link that was moved while the call waited", async () => {
  const { box, proxy } = await guarded();
  const link = join(box.workspace, "link");
  symlinkSync(box.write("shown.txt", ""), link);
  const answer = proxy.call("user_inspection", { path: link });
  const [call] = await held(box);
  rmSync(link);
  symlinkSync(box.write("other.txt", ""), link);
  await box.output("approve", call.id);
  expect(textOf(await answer)).toContain("changed while it waited");
  expect(proxy.ran()).toEqual([]);
});

test("a call that comes again with the input that its server asked for is not asked about twice", async () => {
  const { box, proxy } = await guarded(SHORT_HOLD);
  await proxy.call("user_inspection");
  await box.output("approve", (await held(box))[0].id);
  await proxy.call("user_inspection", {}, { answer: { resultType: "input_required", requestState: "s1" } });
  const repeat = (requestState) =>
    proxy.ask("tools/call", { name: "user_inspection", arguments: {}, requestState, inputResponses: {} });
  expect((await repeat("made up")).result.isError).toBe(true);
  expect(textOf(await repeat("s1"))).toBe("recorded");
  expect((await repeat("s1")).result.isError).toBe(true);
});

test("the notify command hears of a held call, and the tool's name stays text", async () => {
  const box = sandbox();
  const file = join(box.home, "notified");
  const command = [process.execPath, "-e", "require('fs').writeFileSync(process.argv[1], process.argv[2])", file];
  box.write(".autospec/config.yaml", `notify: ${JSON.stringify(command)}\n`);
  await loadToolRules(box, 'rule @any trigger "odd*" check true enforce user_inspection end');
  wrapRecorder(box).call("odd $(id)\x1b[2J");
  await expect
    .poll(() => existsSync(file) && readFileSync(file, "utf8"))
    .toBe("AutoSpec Guard holds call 1: recorder odd $(id)\\e[2J");
});

test("a cancellation that was sent before the approval wins, however close the two are", async () => {
  const { box, proxy } = await guarded();
  const store = await scratchStore(box.guardHome);
  for (let n = 0; n < 40; n++) proxy.send(toolCall(n, "user_inspection", { n }));
  for (const { id, arguments: args } of await held(box, 40)) {
    proxy.send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: args.n } });
    await store.holds.answer(id, { approved: true, by: "test" }, { label: false });
  }
  await expect.poll(async () => (await box.lines("log")).filter(({ outcome }) => outcome !== "cancelled")).toEqual([]);
  expect(proxy.ran()).toEqual([]);
});
