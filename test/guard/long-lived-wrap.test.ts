import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { held, loadToolRules, textOf, wrapRecorder } from "../support/wire.ts";

async function wrapFor(box, name, env = {}) {
  const proxy = wrapRecorder(box, { env });
  const params = { protocolVersion: "2025-11-25", capabilities: { elicitation: {} }, clientInfo: { name } };
  await proxy.ask("initialize", params);
  return proxy;
}

describe("a headless client", () => {
  const HEADLESS = { CLAUDE_CODE_SESSION_ATTENDED: "0" };

  test("is told at once that nobody is there, and its next run uses a later approval once", async () => {
    const box = sandbox();
    box.write(".autospec/config.yaml", "hold: { seconds: 600 }");
    await loadToolRules(box);
    const first = await wrapFor(box, "claude-code", { ...HEADLESS, AUTOSPEC_SESSION: "first" });
    expect(textOf(await first.call("user_inspection"))).toMatch(/did not run.*Nobody is there.*another way/);
    expect(first.messages.filter(({ method }) => method)).toEqual([]);
    first.child.stdin.end();
    await first.exited;

    await box.output("approve", (await held(box))[0].id);
    const second = await wrapFor(box, "claude-code", { ...HEADLESS, AUTOSPEC_SESSION: "second" });
    expect(textOf(await second.call("user_inspection"))).toBe("recorded");
    expect(textOf(await second.call("user_inspection"))).toContain("Nobody is there");
  });

  test("does not pass its state on to another client that it starts", async () => {
    const box = sandbox();
    await loadToolRules(box);
    const proxy = await wrapFor(box, "editor", HEADLESS);
    void proxy.call("user_inspection");
    expect((await proxy.next(({ method }) => method)).method).toBe("elicitation/create");
  });
});

test.each([
  ["codex-mcp-client", "recorded"],
  ["editor", "halted"],
])("after a halt in one thread of %s, a call in another is %s", async (client, outcome) => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = await wrapFor(box, client, { AUTOSPEC_SESSION: "" });
  await proxy.call("stop", {}, { threadId: "one" });
  expect(textOf(await proxy.call("echo", {}, { threadId: "child", sessionId: "one" }))).toContain("halted");
  expect(textOf(await proxy.call("echo", {}, { threadId: "two" }))).toContain(outcome);
});

test("an edit to the config reaches a running `wrap`, and a bad one refuses calls until it is mended", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  const answer = () => expect.poll(async () => textOf(await proxy.call("skip")), { interval: 200 });
  await answer().toContain("@skip");
  const file = box.write(".autospec/config.yaml", "shadow: true");
  await answer().toBe("recorded");
  box.write(".autospec/config.yaml", "shadwo: false");
  await answer().toMatch(/could not check.*config\.yaml:1:1: `shadwo` is not a known key/s);
  rmSync(file);
  await answer().toContain("@skip");
});
