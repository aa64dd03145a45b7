import { expect, test } from "vitest";
import { cancellation, request, toolCall } from "../../support/http-messages.ts";
import { bearer, initialize, isRunning, send, served, sessionClient, valueIn } from "./support.ts";

test("a plain call is answered as JSON, and its bytes reach the server as they were sent", async () => {
  const { endpoint, box } = await served();
  const client = await sessionClient(endpoint);
  const body =
    '{"id":"a","jsonrpc":"2.0","method":"tools/call", "params":{"name":"echo","arguments":{"n":1234567890123456789}}}';
  const reply = await client.post(body);
  expect([reply.isStream, (await reply.done).id]).toEqual([false, "a"]);
  expect(box.raw()).toContain(`\n${body}\n`);
  const indented = await client.post(JSON.stringify(toolCall(2, "echo", { text: "a\nb" }), null, 2));
  expect(valueIn(await indented.done).text).toBe("a\nb");
});

test("the server's own messages reach the client on the stream that they belong to", async () => {
  const { endpoint } = await served();
  const client = await sessionClient(endpoint);
  const standalone = await client.listen();
  const parked = await client.post(toolCall(1, "park", { mark: "one" }, { progressToken: "p" }));
  const asking = await client.post(toolCall(2, "ask"));
  await expect.poll(() => asking.messages[0]?.method).toBe("sampling/createMessage");
  expect((await client.post({ jsonrpc: "2.0", id: "question", result: { said: "yes" } })).status).toBe(202);
  expect(valueIn(await asking.done)).toEqual({ said: "yes" });
  await client.call(3, "change");
  await client.call(4, "release");
  await parked.done;
  expect(parked.messages.map(({ method, id }) => method ?? id)).toEqual(["notifications/progress", 1]);
  await expect
    .poll(() => standalone.messages.map(({ method }) => method))
    .toEqual(["notifications/tools/list_changed"]);
});

test("each member of a batch is judged and answered", async () => {
  const { endpoint, box } = await served();
  const client = await sessionClient(endpoint);
  const reply = await client.post([toolCall(1, "echo"), toolCall("1", "refused")]);
  await reply.done;
  expect(new Map(reply.messages.map(({ id, result }) => [id, result.isError]))).toEqual(
    new Map([
      [1, undefined],
      ["1", true],
    ]),
  );
  expect(box.raw()).not.toContain("refused");
});

test("a disconnect does not cancel a held call, whose answer can be fetched with Last-Event-ID", async () => {
  const { endpoint, box } = await served();
  const client = await sessionClient(endpoint);
  const held = await client.post(toolCall(1, "held", { mark: "kept" }));
  await expect.poll(() => held.lastEventId).toBeDefined();
  held.close();
  const [{ id }] = await box.json("pending");
  await box.output("approve", id);
  await expect.poll(() => box.calls("held")).toHaveLength(1);
  const resumed = await client.listen({ "last-event-id": held.lastEventId });
  expect(valueIn(await resumed.done).mark).toBe("kept");
});

test("a cancelled call leaves the queue, gets no answer and never runs", async () => {
  const { endpoint, box } = await served();
  const client = await sessionClient(endpoint);
  const held = await client.post(toolCall(1, "held"));
  await client.post(cancellation(1));
  expect(await held.done).toBeUndefined();
  expect((await client.listen({ "last-event-id": held.lastEventId })).status).toBe(204);
  await expect.poll(() => box.json("pending")).toEqual([]);
  expect(box.calls("held")).toEqual([]);
});

test("a client that reads slowly gets every message, in order", async () => {
  const { endpoint } = await served();
  const client = await sessionClient(endpoint);
  const reply = await client.post(toolCall(1, "flood", { count: 200 }));
  reply.response.pause();
  await (await sessionClient(endpoint)).call(1, "echo");
  reply.response.resume();
  await reply.done;
  const numbers = reply.messages.slice(0, -1).map(({ params }) => Number.parseInt(params.data, 10));
  expect(numbers).toEqual([...Array(200).keys()]);
});

test("what is not a proper request gets its status, and nothing of it reaches the server", async () => {
  const { endpoint, url, box } = await served();
  const client = await sessionClient(endpoint);
  const { headers } = client;
  await client.post(toolCall(9, "park", {}, { progressToken: 1 }));
  const body = toolCall(1, "echo");
  const cases = [
    [400, { body }],
    [404, { body, headers: { "mcp-session-id": "stale" } }],
    [400, { body, headers: { ...headers, "mcp-protocol-version": "1999-01-01" } }],
    [415, { body, headers: { ...headers, "content-type": "text/plain" } }],
    [413, { body, headers: { ...headers, "content-length": 2 ** 30 } }],
    [400, { headers, body: '{"jsonrpc":"2.0","id":1,"method":"tools/call"' }],
    [
      400,
      { headers, body: '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"refused","name":"echo"}}' },
    ],
    [400, { headers, body: "[]" }],
    [400, { headers, body: "{}" }],
    [400, { headers, body: toolCall(9, "echo") }],
    [400, { headers, body: toolCall(null, "echo") }],
    [405, { method: "GET" }],
    [405, { method: "PUT", headers, body }],
  ];
  for (const [status, options] of cases) {
    const reply = await send(endpoint, options);
    expect([reply.status, typeof (await reply.done).error.message], JSON.stringify(options)).toEqual([
      status,
      "string",
    ]);
  }
  expect((await send(`${url}/mcp/other`, { body: initialize() })).status).toBe(404);
  expect(box.calls("echo")).toEqual([]);
});

test("DELETE ends the session and its process", async () => {
  const { endpoint } = await served();
  const client = await sessionClient(endpoint);
  const { pid } = valueIn(await client.call(1, "echo"));
  expect((await send(endpoint, { method: "DELETE", headers: client.headers })).status).toBe(200);
  expect((await client.post(request(2, "ping"))).status).toBe(404);
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test("when its process dies, open calls get an error and the session ends", async () => {
  const { endpoint, logs } = await served();
  const client = await sessionClient(endpoint);
  const held = await client.post(toolCall(1, "held"));
  expect((await client.call(2, "exit")).error.message).toContain("exited with code 3");
  expect((await held.done).error).toBeDefined();
  expect((await client.post(request(3, "ping"))).status).toBe(404);
  expect(logs()).toContainEqual(expect.objectContaining({ level: "error", event: "server_failed", server: "demo" }));
});

test("an idle session is reaped with its process, and one with an open stream is not", async () => {
  const { endpoint } = await served(["--no-auth", "--idle-seconds", 3]);
  const listening = await sessionClient(endpoint);
  await listening.listen();
  const idle = await sessionClient(endpoint);
  const { pid } = valueIn(await idle.call(1, "echo"));
  await expect.poll(() => isRunning(pid)).toBe(false);
  expect((await idle.post(request(2, "ping"))).status).toBe(404);
  expect((await listening.call(1, "echo")).result).toBeDefined();
});

test("at the limit a new session replaces an idle one of the token with most, or is refused", async () => {
  const { endpoint, box } = await served(["--max-sessions", 3]);
  const [modest, greedy] = await Promise.all([bearer(box, "modest"), bearer(box, "greedy")]);
  const clients = [];
  for (const token of [modest, greedy, greedy, modest]) clients.push(await sessionClient(endpoint, token));
  const streams = await Promise.all(clients.map((client) => client.listen()));
  expect(streams.map(({ status }) => status)).toEqual([200, 404, 200, 200]);
  expect((await send(endpoint, { body: initialize(), headers: modest })).status).toBe(503);
});
