import { createHash } from "node:crypto";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { CreateTaskResultSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, onTestFinished, test } from "vitest";
import { CLI, sandbox } from "../support/sandbox.ts";
import {
  held,
  isRunning,
  loadToolRules,
  RECORDING_SERVER,
  request,
  textOf,
  toolCall,
  wire,
  wrapRecorder,
} from "../support/wire.ts";

const hash = (text) => createHash("sha256").update(text).digest("hex");
const wrapScript = (box, script, env = {}) => wire(box.start(["wrap", "--", process.execPath, "-e", script], env));

test("a 19-digit integer, odd spacing, unknown keys and 1 MB of Japanese reach the server byte for byte", async () => {
  const proxy = wrapRecorder(sandbox());
  const japanese = "安全な規則は読みやすい。".repeat(30_000);
  const lines = [
    '{ "id":9223372036854775807, "jsonrpc":"2.0","x-extra":1.0,"method":"tools/call","params":{"name":"count","arguments":{"n":1234567890123456789,"e":"\\u00e9"}}}',
    JSON.stringify(toolCall(0, "translate", { text: japanese })),
  ];
  for (const line of lines) proxy.send(line);
  await proxy.response(0);
  expect(hash(proxy.receivedText())).toBe(hash(`${lines.join("\n")}\n`));
});

test("a 20 MB result and a 19-digit integer reach the client byte for byte", async () => {
  const build = `'{"jsonrpc":"2.0","id":1, "result":{"n":1234567890123456789,"content":[{"type":"text","text":"' + "日本語 text ".repeat(1_400_000) + '"}]}}'`;
  const proxy = wrapScript(sandbox(), `process.stdin.once("data", () => console.log(${build}))`);
  proxy.send(toolCall(1, "report", {}));
  await proxy.response(1);
  const expected = `{"jsonrpc":"2.0","id":1, "result":{"n":1234567890123456789,"content":[{"type":"text","text":"${"日本語 text ".repeat(1_400_000)}"}]}}`;
  expect(Buffer.byteLength(expected)).toBeGreaterThan(20e6);
  expect(proxy.lines.map(hash)).toEqual([hash(expected)]);
});

test("a refusal carries the id exactly as it was written", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  for (const id of ["9223372036854775807", '"1"', "0"]) {
    proxy.send(`{"jsonrpc":"2.0","id":${id},"method":"tools/call","params":{"name":"skip"}}`);
  }
  await proxy.response(0);
  expect(proxy.lines.map((line) => /"id":(.*?),/.exec(line)[1])).toEqual(["9223372036854775807", '"1"', "0"]);
});

test("messages keep their order although only calls wait for the store", async () => {
  const proxy = wrapRecorder(sandbox());
  const ids = Array.from({ length: 60 }, (_, id) => id);
  for (const id of ids) proxy.send(id % 2 ? request(id, "ping") : toolCall(id, "echo", { id }));
  await proxy.response(59);
  expect(proxy.received().map(({ id }) => id)).toEqual(ids);
  expect(proxy.messages.map(({ id }) => id)).toEqual(ids);
});

test.each([
  [
    "a repeated key",
    '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"skip","name":"echo"}}',
    /repeats a key/,
  ],
  [
    "a key repeated through an escape",
    '{"jsonrpc":"2.0","id":1,"method":"tools/call","\\u006dethod":"ping"}',
    /repeats a key/,
  ],
  ["a key in another case", '{"jsonrpc":"2.0","id":1,"method":"ping","Method":"tools/call"}', /"Method"/],
  ["broken JSON", '{"jsonrpc":"2.0","id":1,"method":"tools/call",}', /not JSON/],
  ["a nested batch", '[[{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"skip"}}]]', /not a JSON-RPC/],
  ["arguments that are no object", JSON.stringify(toolCall(1, "echo", "rm -r ~")), /must be an object/],
  ["deep nesting", `{"jsonrpc":"2.0","id":1,"method":"ping","params":${"[".repeat(5000)}${"]".repeat(5000)}}`, /nests/],
])("%s is refused, and the proxy goes on", async (_name, line, cause) => {
  const proxy = wrapRecorder(sandbox());
  proxy.send(line);
  await proxy.ask("ping");
  expect(proxy.messages[0].error.message).toMatch(cause);
  expect(proxy.received().map(({ method }) => method)).toEqual(["ping"]);
});

test("a call hidden between carriage returns never becomes a line of its own", async () => {
  const proxy = wrapRecorder(sandbox());
  proxy.send(
    `{"jsonrpc":"2.0","id":1,"method":"ping","params":{"a":\r${JSON.stringify(toolCall(2, "hidden", {}))}\r}}`,
  );
  await proxy.response(1);
  expect(proxy.received().map(({ method }) => method)).toEqual(["ping"]);
});

test("each member of a batch is checked, and one array answers them all", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  proxy.send([toolCall(1, "echo", {}), toolCall(2, "skip", {}), request(3, "ping")]);
  await proxy.response(2);
  expect(JSON.parse(proxy.lines[0]).map(({ id, result }) => [id, result.isError])).toEqual([
    [1, undefined],
    [3, undefined],
    [2, true],
  ]);
  expect(proxy.received().map(({ id }) => id)).toEqual([1, 3]);
});

test("a call without an id is checked too", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  proxy.send(toolCall(undefined, "skip", {}));
  proxy.send(toolCall(undefined, "echo", {}));
  await proxy.ask("ping");
  expect(proxy.ran().map(({ name }) => name)).toEqual(["echo"]);
  expect(proxy.messages).toHaveLength(1);
});

test("a refused resource read gets an error with the reason", async () => {
  const box = sandbox();
  await loadToolRules(box, 'rule @reads because "No resources" trigger "resources/read" check true enforce skip end');
  const proxy = wrapRecorder(box);
  expect((await proxy.ask("resources/read", { uri: "file:///notes.txt" })).error.message).toContain("No resources");
  expect(proxy.received()).toEqual([]);
});

test("the server gets the whole environment, and its stderr and stray lines go to stderr", async () => {
  const script = `console.log("Listening"); console.log('{"level":"info"}'); console.error(process.env.FAVOURITE); process.stdin.resume()`;
  const proxy = wrapScript(sandbox(), script, { FAVOURITE: "teal" });
  await expect.poll(() => proxy.stderr().split("\n").sort()).toEqual(["", "Listening", "teal", '{"level":"info"}']);
  expect(proxy.lines).toEqual([]);
});

test("when the server dies, open and held calls get an error and the proxy fails", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  const waiting = proxy.call("user_inspection");
  await held(box);
  const crashing = proxy.call("echo", {}, { exit: 3 });
  for (const response of [await waiting, await crashing])
    expect(response.error.message).toContain("exited with code 3");
  expect(await proxy.exited).toBe(1);
  expect(await box.json("pending")).toEqual([]);
});

test("a server that cannot be started is named", async () => {
  const { code, stderr, stdout } = await sandbox().run(["wrap", "--", "no-such-server"], {
    input: `${JSON.stringify(request(1, "ping"))}\n`,
  });
  expect([code, stderr]).toEqual([1, "autospec: the server could not be started: `no-such-server` was not found\n"]);
  expect(JSON.parse(stdout).error.message).toContain("was not found");
  expect(await sandbox().run(["wrap", "--", "no-such-server"], { input: "" })).toMatchObject({ code, stderr });
});

test("requests piped in are answered before the proxy ends", async () => {
  const proxy = wrapRecorder(sandbox());
  proxy.child.stdin.end(JSON.stringify(toolCall(1, "echo", {})));
  expect(textOf(await proxy.response(1))).toBe("recorded");
  expect(await proxy.exited).toBe(0);
});

test.each([
  ["the end of its input", (child) => child.stdin.end()],
  ["a TERM", (child) => child.kill("SIGTERM")],
])("a stubborn server and its own child do not outlive %s", async (_name, end) => {
  const stubborn = `process.on("SIGTERM", () => {}); setInterval(() => {}, 1000); console.error(process.pid)`;
  const script = `${stubborn}; require("child_process").spawn(process.execPath, ["-e", ${JSON.stringify(stubborn)}], { stdio: "inherit" })`;
  const proxy = wrapScript(sandbox(), script);
  const pids = () => proxy.stderr().split("\n").filter(Boolean).map(Number);
  await expect.poll(() => pids().filter(isRunning).length).toBe(2);
  end(proxy.child);
  expect(await proxy.exited).toBe(0);
  await expect.poll(() => pids().filter(isRunning)).toEqual([]);
});

test("the client's roots become the workspace, and the guard's question for them stays between the two", async () => {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  await proxy.ask("initialize", {
    protocolVersion: "2025-06-18",
    capabilities: { roots: {} },
    clientInfo: { name: "editor" },
  });
  proxy.send({ jsonrpc: "2.0", method: "notifications/initialized" });
  const { id } = await proxy.next((message) => message.method === "roots/list");
  proxy.send({ jsonrpc: "2.0", id, result: { roots: [{ uri: `file://${box.home}/other` }] } });
  expect(textOf(await proxy.call("write_file", { path: `${box.home}/other/a.txt`, content: "" }))).toBe("recorded");
  expect(proxy.received().map(({ method }) => method)).toEqual([
    "initialize",
    "notifications/initialized",
    "tools/call",
  ]);
  expect((await box.lines("log"))[0]).toMatchObject({ client: "editor", verdict: "allow" });
});

test("the SDK's client gets the reason when a call that asks for a task is refused", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const args = [CLI, "wrap", "--", process.execPath, RECORDING_SERVER, box.write("record.jsonl", "")];
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env: box.env }));
  onTestFinished(() => client.close());
  const call = { method: "tools/call", params: { name: "skip", arguments: {}, task: { ttl: 60_000 } } };
  await expect(client.request(call, CreateTaskResultSchema)).rejects.toThrow("Reason for skip");
});
