import { expect, test } from "vitest";
import { request, stateless, toolCall } from "../../support/http-messages.ts";
import { projectFile } from "../../support/sandbox.ts";
import { startServe } from "../../support/serve.ts";
import { json, mockServer, resultFor, stream } from "../remote/support.ts";
import {
  bearer,
  guardedBox,
  isRunning,
  send,
  served,
  sessionClient,
  statelessClient,
  textOf,
  valueIn,
} from "./support.ts";

const SUBSCRIPTION = "io.modelcontextprotocol/subscriptionId";

test("requests with the same id and progress token share one process and never each other's messages", async () => {
  const { endpoint } = await served();
  const marks = ["a", "b", "c", "d"];
  const clients = marks.map((mark) => statelessClient(endpoint, {}, mark));
  const replies = await Promise.all(
    clients.map((client, index) => client.post(toolCall(1, "park", { mark: marks[index] }, { progressToken: 1 }))),
  );
  await clients[0].call(1, "release");
  for (const [index, reply] of replies.entries()) {
    expect(valueIn(await reply.done)).toEqual({ mark: marks[index] });
    expect(reply.messages).toMatchObject([{ params: { progressToken: 1, message: marks[index] } }, { id: 1 }]);
  }
  const pids = await Promise.all(clients.map(async (client) => valueIn(await client.call(1, "echo")).pid));
  expect(new Set(pids).size).toBe(1);
});

test("a subscription's notifications carry the id that its client chose", async () => {
  const { endpoint } = await served();
  const client = statelessClient(endpoint);
  const listeners = await Promise.all(["x", 7].map((id) => client.post(request(id, "subscriptions/listen"))));
  await client.call(1, "change");
  const ids = () => listeners.map(({ messages }) => messages.map(({ params }) => params._meta[SUBSCRIPTION]));
  await expect.poll(ids).toEqual([
    ["x", "x"],
    [7, 7],
  ]);
});

test("a log message is passed on only where it is clear whose it is", async () => {
  const { endpoint } = await served();
  const client = statelessClient(endpoint);
  const meta = { "io.modelcontextprotocol/logLevel": "info", progressToken: 1 };
  const alone = await client.post(toolCall(1, "log", { mark: "mine" }, meta));
  await alone.done;
  expect(alone.messages[0].params.data).toBe("mine");
  const parked = await client.post(toolCall(1, "park", {}, meta));
  await client.call(2, "log", { mark: "whose" }, meta);
  await client.call(3, "release");
  await parked.done;
  expect(parked.text).not.toContain("whose");
});

test("closing the stream cancels a running call and a held one", async () => {
  const { endpoint, box } = await served();
  const client = statelessClient(endpoint);
  (await client.post(toolCall("mine", "park", {}, { progressToken: 1 }))).close();
  const cancelled = () => box.received().find(({ method }) => method === "notifications/cancelled")?.params.requestId;
  await expect.poll(cancelled).toBe(box.calls("park")[0].id);

  const held = await client.post(toolCall(1, "held"));
  expect(await box.json("pending")).toHaveLength(1);
  held.close();
  await expect.poll(() => box.json("pending")).toEqual([]);
  expect(box.calls("held")).toEqual([]);
});

test("headers that disagree with the body are refused, as are unknown methods and versions", async () => {
  const box = await guardedBox();
  const fixture = projectFile("test/conformance/fixture/stdio.js");
  const { url } = await startServe(box, ["--no-auth", "--name", "demo", "--", process.execPath, fixture]);
  const client = statelessClient(`${url}/mcp/demo`);
  await (await client.post(request(1, "tools/list"))).done;
  const call = toolCall(2, "test_region", { region: "é" });
  const right = { "mcp-param-region": "=?base64?w6k=?=" };
  for (const headers of [
    {},
    { "mcp-param-region": "other" },
    { "mcp-param-region": "=?base64?w6k?=" },
    { ...right, "mcp-name": "test_simple_text" },
    { ...right, "mcp-method": "tools/list" },
    { ...right, "mcp-protocol-version": "2025-11-25" },
  ]) {
    const reply = await client.post(call, headers);
    expect([reply.status, await reply.done], JSON.stringify(headers)).toMatchObject([
      400,
      { id: 2, error: { code: -32020 } },
    ]);
  }
  expect(textOf(await (await client.post(call, right)).done)).toBe("é");
  expect((await client.post(request(3, "no/such"))).status).toBe(404);

  await (await client.post(request(4, "server/discover"))).done;
  const future = await send(`${url}/mcp/demo`, {
    body: stateless(request(5, "tools/list"), { "io.modelcontextprotocol/protocolVersion": "2099-01-01" }),
    headers: { "mcp-protocol-version": "2099-01-01", "mcp-method": "tools/list" },
  });
  expect([future.status, (await future.done).error.data.supported]).toEqual([400, ["2026-07-28"]]);
});

test("the shared process is started again after it dies, and reaped when idle", async () => {
  const { endpoint } = await served(["--no-auth", "--idle-seconds", 1]);
  const client = statelessClient(endpoint);
  expect((await client.call(1, "exit")).error.message).toContain("exited with code 3");
  const { pid } = valueIn(await client.call(1, "echo"));
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test("an HTTP server gets its own credentials and never the client's", async () => {
  const server = await mockServer((one, response) => {
    const name = one.body.params?.name;
    if (name === "forbidden") response.writeHead(403).end();
    else if (name === "slow") stream(response, 'data: {"jsonrpc":"2.0","method":"notifications/message"}\n\n');
    else if (one.body.id === undefined) response.writeHead(one.method === "GET" ? 405 : 202).end();
    else json(response, resultFor(one, { content: [] }));
  });
  const box = await guardedBox();
  const headers = { ...(await bearer(box, "one")), cookie: "private", "autospec-session": "mine" };
  const args = ["--name", "far", "--url", server.url, "--header", "X-Key: ${FAR_KEY}"];
  const endpoint = `${(await startServe(box, args, { FAR_KEY: "k" })).url}/mcp/far`;
  const client = statelessClient(endpoint, headers);
  await (await client.post(toolCall(1, "echo"), { "mcp-param-zone": "z" })).done;
  await (await sessionClient(endpoint, headers)).call(1, "echo");
  expect(server.requests[0].headers["mcp-param-zone"]).toBe("z");
  for (const sent of server.requests) {
    expect(sent.headers["x-key"]).toBe("k");
    expect(Object.keys(headers).filter((name) => name in sent.headers)).toEqual([]);
  }
  expect((await client.post(toolCall(2, "forbidden"))).status).toBe(502);
  (await client.post(toolCall(3, "slow"))).close();
  await expect.poll(() => server.requests.find(({ body }) => body.id === 3).isClosed).toBe(true);
});
