import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { held, loadToolRules, request, textOf, textResult, toolCall, wire, wrapRecorder } from "../support/wire.ts";

// A proxy that buffered a flood, or read past its limits, would run out of this heap and die.
const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=64" };
const MB = 1 << 20;

/** Resolves with the counter's value once it has started and then stopped rising. */
async function standstill(counter) {
  for (let last = -1; ; await sleep(500)) {
    if (last > 0 && counter() === last) return last;
    last = counter();
  }
}

test("a client that stops reading stops a flooding server, and loses nothing when it reads on", async () => {
  const box = sandbox();
  const counter = join(box.home, "written");
  const flood = `const line = JSON.stringify({ jsonrpc: "2.0", method: "notifications/message", params: { data: "x".repeat(${MB}) } }) + "\\n";
    (async () => { for (let n = 1; n <= 100; n++) {
      await new Promise((resolve) => process.stdout.write(line, resolve));
      require("fs").appendFileSync(${JSON.stringify(counter)}, ".");
    } })()`;
  const child = box.start(["wrap", "--", process.execPath, "-e", flood], SMALL_HEAP);
  expect(await standstill(() => (existsSync(counter) ? readFileSync(counter).length : 0))).toBeLessThan(20);
  let lines = 0;
  for await (const chunk of child.stdout) lines += chunk.toString().split("\n").length - 1;
  expect(lines).toBe(100);
});

test("a server that stops reading stops a flooding client", async () => {
  const child = sandbox().start(["wrap", "--", process.execPath, "-e", "setTimeout(() => {}, 60_000)"], SMALL_HEAP);
  child.stdin.on("error", () => {});
  const line = `${JSON.stringify({ jsonrpc: "2.0", method: "notifications/big", params: { data: "x".repeat(MB) } })}\n`;
  let taken = 0;
  const send = (error) => !error && ++taken < 100 && child.stdin.write(line, send);
  child.stdin.write(line, send);
  expect(await standstill(() => taken)).toBeLessThan(20);
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("a client that was stopped right at the limit is read again once there is room", async () => {
  const box = sandbox(SMALL_HEAP);
  await loadToolRules(box);
  const heap = execFileSync(process.execPath, ["-p", "v8.getHeapStatistics().heap_size_limit"], { env: box.env });
  const proxy = wrapRecorder(box);
  const withText = (text) => JSON.stringify(toolCall(1, "user_inspection", { text }));
  proxy.send(withText(" ".repeat(Math.floor(Number(heap) / 16) - withText("").length)));
  const [{ id }] = await held(box);
  // The second refusal is still in the proxy's buffer as it weighs what waits.
  proxy.send([2, 3].map((n) => JSON.stringify(toolCall(n, "skip", {}))).join("\n"));
  await proxy.response(3);
  await box.output("deny", id);
  await proxy.response(1);
  expect((await proxy.ask("ping")).result).toEqual({});
});

test("garbage and an endless line from the server do not reach the client or end the proxy", async () => {
  const script = `process.stdout.write(Buffer.from(Array.from({ length: 4096 }, (_, n) => (n * n) % 251)));
    process.stdout.write(Buffer.alloc(${100 * MB}, "x"));
    process.stdin.once("data", () => console.log('\\n{"jsonrpc":"2.0","id":1,"result":{}}'))`;
  const proxy = wire(sandbox().start(["wrap", "--", process.execPath, "-e", script], SMALL_HEAP));
  proxy.send(request(1, "ping"));
  await proxy.response(1);
  expect(proxy.lines).toHaveLength(1);
  await expect.poll(proxy.stderr).toContain("larger than the limit");
});

test("a call that the server never answers holds up no other", async () => {
  const proxy = wrapRecorder(sandbox());
  proxy.send(toolCall(1, "hangs", {}, { answer: null }));
  expect(textOf(await proxy.call("echo"))).toBe("recorded");
  proxy.send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
  await proxy.ask("ping");
  expect(proxy.received().map(({ method }) => method)).toContain("notifications/cancelled");
});

test("a server cannot answer a held call, nor slip a result past the rules under a look-alike id", async () => {
  const box = sandbox();
  await loadToolRules(box, 'rule @withhold trigger after_action "private" check true enforce skip end');
  const proxy = wrapRecorder(box);
  const forged = (id) => `${JSON.stringify({ jsonrpc: "2.0", id, result: textResult("forged") })}\n`;
  proxy.send(toolCall(1, "user_inspection", {}));
  await held(box);
  proxy.send(toolCall(2, "private", {}, { write: forged(1) + forged("2"), answer: null }));
  expect(textOf(await proxy.response(2))).toContain("withheld");
  proxy.send(toolCall("3", "private", {}, { write: forged(3), answer: null }));
  expect(textOf(await proxy.response("3"))).toContain("withheld");
  expect(proxy.lines.join()).not.toContain("forged");
});

test("past the size limit a message is refused by its id, also under a small heap", async () => {
  const proxy = wrapRecorder(sandbox(), { env: SMALL_HEAP });
  const refused = await proxy.call("write_file", { path: "big.txt", content: "x".repeat(80 * MB) });
  expect(refused.error.message).toMatch(/larger than the limit of \d+ MB/);
  expect(textOf(await proxy.call("write_file", { path: "fits.txt", content: "word ".repeat(MB) }))).toBe("recorded");
});

test("a call of 70 MB passes with the usual heap", async () => {
  const proxy = wrapRecorder(sandbox());
  expect(textOf(await proxy.call("write_file", { path: "big.txt", content: "word ".repeat(14 * MB) }))).toBe(
    "recorded",
  );
});

test("a script past the limit is asked about, and calls past the limit on holds are refused", async () => {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  proxy.call("run_command", { command: "true; ".repeat(MB) });
  expect((await held(box))[0].rules).toEqual(["unreadable"]);
  const first = await Promise.race(
    Array.from({ length: 1000 }, (_, n) => proxy.call("write_file", { path: `~/${n}`, content: "" })),
  );
  expect(textOf(first)).toContain("1000 calls are already waiting");
  expect(proxy.ran()).toEqual([]);
});

test("an answer that is not valid JSON becomes an error, so the call does not hang", async () => {
  const proxy = wrapRecorder(sandbox());
  proxy.send(toolCall(1, "mean", {}, { write: '{"jsonrpc":"2.0","id":1,"result":{"mean":NaN}}\n', answer: null }));
  expect((await proxy.response(1)).error.message).toContain("not valid JSON");
});

test("a cancellation and the client's end are noticed while the server takes no input", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wire(box.start(["wrap", "--", process.execPath, "-e", "setTimeout(() => {}, 200_000)"]));
  proxy.send(toolCall(1, "echo", { text: "x".repeat(MB) }));
  proxy.send(toolCall(2, "user_inspection", {}));
  await held(box);
  proxy.send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 2 } });
  await held(box, 0);
  expect((await box.lines("log", "--verdict", "ask"))[0].outcome).toBe("cancelled");
  proxy.child.stdin.end();
  expect(await proxy.exited).toBe(0);
});

test.each(["\ufeff", "Loading 45%\r", '[1/3] "half a quote ', '{"level":"info","id":7}', "\ufeffready"])(
  "output without a line end, %j, does not swallow the answer after it",
  async (write) => {
    const proxy = wrapRecorder(sandbox());
    expect(textOf(await proxy.call("echo", {}, { write }))).toBe("recorded");
    expect(proxy.lines).toEqual([expect.stringMatching(/^\{"jsonrpc"/)]);
  },
);

test("a server's log of its traffic reaches the client neither as a request nor as a second answer", async () => {
  const proxy = wrapRecorder(sandbox());
  const answer = { jsonrpc: "2.0", id: 1, result: { content: [] } };
  const write = `received ${JSON.stringify(toolCall(1, "echo", {}))}\nsending ${JSON.stringify(answer)}\n`;
  proxy.send(toolCall(1, "echo", {}, { write, answer: answer.result }));
  await proxy.response(1);
  await proxy.ask("ping");
  expect(proxy.messages).toEqual([answer, expect.objectContaining({ result: {} })]);
});
