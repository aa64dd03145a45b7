import { brotliCompressSync, createGzip, deflateSync, gzipSync } from "node:zlib";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { remoteServer } from "../../../src/proxy/remote/remote-server.ts";
import { fixtureListener } from "../../conformance/fixture/http.js";
import { fixtureServer } from "../../conformance/fixture/server.js";
import { cancellation, request, stateless, toolCall } from "../../support/http-messages.ts";
import { listenOnLoopback } from "../../support/loopback.ts";
import { connectThrough, connectTo, INITIALIZE, INITIALIZED, json, mockServer, resultFor, stream } from "./support.ts";

const LONG = "1234567890123456789";

describe("without a session", () => {
  test("a message and its answer keep their bytes, and the headers repeat the body", async () => {
    const answer = `{"id":${LONG},"jsonrpc":"2.0","result":{"n":${LONG},"text":"日本語 \\u0041"}}`;
    const server = await mockServer((_request, response) => stream(response, `data: ${answer}\r\n\r\n`).end());
    const client = connectTo(server.url);
    const call = JSON.stringify(stateless(toolCall("ID", "größe"))).replace('"ID"', LONG);
    client.send(call);
    await expect.poll(() => client.received).toEqual([answer]);
    expect(server.requests[0].raw).toBe(call);
    expect(server.requests[0].headers).toMatchObject({
      "mcp-protocol-version": "2026-07-28",
      "mcp-method": "tools/call",
      "mcp-name": `=?base64?${Buffer.from("größe").toString("base64")}?=`,
    });
  });

  test("an indented answer arrives on one line", async () => {
    const server = await mockServer((one, response) => json(response, `${JSON.stringify(resultFor(one), null, 2)}\n`));
    const client = connectTo(server.url);
    expect(await client.ask(stateless(request(1, "tools/list")))).toEqual({ jsonrpc: "2.0", id: 1, result: {} });
    expect(client.received[0]).not.toMatch(/[\r\n]/);
  });

  test("an answer after a byte-order mark arrives", async () => {
    const server = await mockServer((one, response) => json(response, `\ufeff${JSON.stringify(resultFor(one))}`));
    expect((await connectTo(server.url).ask(stateless(request(1, "tools/list")))).result).toEqual({});
  });

  test.each([true, false])("the SDK's server accepts the Mcp-Param headers (tools listed first: %s)", async (lists) => {
    const server = await listenOnLoopback(fixtureListener());
    onTestFinished(server.close);
    const client = connectTo(server.url);
    if (lists) await client.ask(stateless(request(1, "tools/list")));
    const { result } = await client.ask(stateless(toolCall(2, "test_region", { region: " 北\n" })));
    expect(result.content[0].text).toBe(" 北\n");
    expect(client.received).toHaveLength(lists ? 2 : 1);
  });

  test("a cancellation closes the request's stream and is not posted", async () => {
    const server = await mockServer((one, response) =>
      one.body.id === 1 ? stream(response) : json(response, resultFor(one)),
    );
    const client = connectTo(server.url);
    client.send(stateless(toolCall(1, "slow")));
    await expect.poll(() => server.requests).toHaveLength(1);
    client.send(cancellation(1));
    await expect.poll(() => server.requests[0].isClosed).toBe(true);
    await client.ask(stateless(toolCall(2, "quick")));
    expect(server.requests.map(({ body }) => body.id)).toEqual([1, 2]);
    expect(client.received).toHaveLength(1);
  });

  test("the server's own error reaches the client under the request's id", async () => {
    const error = { code: -32022, message: "Unsupported", data: { supported: ["2027-01-01"] } };
    const server = await mockServer((_request, response) => json(response, { jsonrpc: "2.0", id: null, error }, 400));
    expect((await connectTo(server.url).ask(stateless(request("probe", "server/discover")))).error).toEqual(error);
  });

  test("a paused connection passes nothing on until it is resumed", async () => {
    const notice = (n) => `data: {"jsonrpc":"2.0","method":"n${n}"}\n\n`;
    const server = await mockServer((one, response) =>
      stream(response, `${notice(1)}${notice(2)}data: ${JSON.stringify(resultFor(one))}\n\n`).end(),
    );
    const client = connectTo(server.url);
    client.upstream.pause();
    client.send(stateless(toolCall(1, "talk")));
    await expect.poll(() => server.requests[0]?.isClosed && client.received.length).toBe(1);
    client.upstream.resume();
    await client.answer(1);
    expect(client.received).toHaveLength(3);
  });
});

describe("with a session", () => {
  /** Does the handshake, numbering its sessions, and leaves the rest to `handle`. */
  function sessionServer(handle) {
    let sessions = 0;
    return mockServer((one, response) => {
      if (one.body.method === "initialize") {
        json(response, resultFor(one, { protocolVersion: "2025-06-18" }), 200, { "mcp-session-id": `s${++sessions}` });
      } else if (one.method === "DELETE" || one.body.method?.startsWith("notifications/"))
        response.writeHead(202).end();
      else handle(one, response);
    });
  }

  function started(url) {
    const client = connectTo(url);
    client.send(INITIALIZE);
    client.send(INITIALIZED);
    return client;
  }

  const noStream = (handle) => (one, response) =>
    one.method === "GET" ? response.writeHead(405).end() : handle(one, response);

  test("messages wait for the handshake, carry the session and its version, and DELETE ends it", async () => {
    const server = await sessionServer(noStream((one, response) => json(response, resultFor(one))));
    const client = started(server.url);
    await client.ask(request(1, "ping"));
    await client.upstream.close();
    const posts = server.requests.filter(({ method }) => method !== "GET");
    expect(posts.map(({ method, body, headers }) => [body.method ?? method, headers["mcp-session-id"]])).toEqual([
      ["initialize", undefined],
      ["notifications/initialized", "s1"],
      ["ping", "s1"],
      ["DELETE", "s1"],
    ]);
    expect(posts[2].headers["mcp-protocol-version"]).toBe("2025-06-18");
    expect(client.gone).toEqual([{ reason: expect.any(String), failed: false }]);
  });

  test("the GET stream is opened, and opened again from its last event", async () => {
    const server = await sessionServer((one, response) => {
      const last = one.headers["last-event-id"];
      const opened = stream(response, `retry: 1\nid: g1\ndata: {"jsonrpc":"2.0","method":"after/${last}"}\n\n`);
      if (!last) opened.end();
    });
    const client = started(server.url);
    await expect
      .poll(() => client.messages().map(({ method }) => method))
      .toEqual([undefined, "after/undefined", "after/g1"]);
  });

  test("the GET stream outlasts a 429, and waits as long as it is told", async () => {
    const times = [];
    const server = await sessionServer((_request, response) => {
      if (times.push(performance.now()) === 1) response.writeHead(429, { "retry-after": "2" }).end();
      else stream(response, 'data: {"jsonrpc":"2.0","method":"back"}\n\n');
    });
    const client = started(server.url);
    await expect.poll(() => client.messages().at(-1)?.method).toBe("back");
    expect(times[1] - times[0]).toBeGreaterThan(1900);
  });

  test("after a 429 the handshake is sent again, and a call is not", async () => {
    const server = await mockServer((one, response) => {
      const isFirst = server.requests.filter(({ raw }) => raw === one.raw).length === 1;
      if (isFirst) response.writeHead(429, { "retry-after": one.body.id === 1 ? "3" : "0" }).end();
      else json(response, resultFor(one));
    });
    const client = connectTo(server.url);
    expect((await client.ask(INITIALIZE)).result).toEqual({});
    expect((await client.ask(toolCall(1, "once"))).error.message).toContain("429 Too Many Requests (try again in 3 s)");
    expect(server.requests.map(({ body }) => body.id)).toEqual(["hello", "hello", 1]);
  });

  test("each connection sends back the cookies that it was given, after the configured ones", async () => {
    let replica = 0;
    const server = await mockServer((one, response) => {
      const cookies = [`replica=${++replica}; Path=/`, "other=1; Path=/elsewhere", "foreign=1; Domain=other.example"];
      const headers = one.body.method === "initialize" ? { "set-cookie": cookies } : {};
      json(response, resultFor(one, { cookie: one.headers.cookie }), 200, headers);
    });
    const connect = remoteServer({ url: server.url, home: process.env.HOME, headers: { Cookie: "own=1" } });
    const clients = [connectThrough(connect), connectThrough(connect)];
    for (const client of clients) await client.ask(INITIALIZE);
    const answers = await Promise.all(clients.map((client) => client.ask(request(1, "ping"))));
    expect(answers.map(({ result }) => result.cookie)).toEqual(["own=1; replica=1", "own=1; replica=2"]);
  });

  test("a response that breaks off is resumed, and its call is not sent again", async () => {
    const server = await sessionServer((one, response) => {
      if (one.method === "POST") stream(response).write("id: e1\nretry: 1\ndata:\n\n", () => response.socket.end());
      else if (one.headers["last-event-id"] !== "e1") response.writeHead(405).end();
      else stream(response, 'id: e2\ndata: {"jsonrpc":"2.0","id":1,"result":{"late":true}}\n\n');
    });
    expect((await started(server.url).ask(toolCall(1, "once"))).result).toEqual({ late: true });
    expect(server.requests.filter(({ body }) => body.method === "tools/call")).toHaveLength(1);
  });

  test("a response that breaks off for good becomes an error", async () => {
    const server = await sessionServer(noStream((_request, response) => stream(response).end()));
    expect((await started(server.url).ask(toolCall(1, "once"))).error.message).toContain("without an answer");
  });

  test("a session that the server has forgotten is replaced without the client seeing it", async () => {
    const server = await sessionServer(
      noStream((one, response) =>
        one.headers["mcp-session-id"] === "s1" ? response.writeHead(404).end() : json(response, resultFor(one)),
      ),
    );
    const client = started(server.url);
    const answers = await Promise.all([client.ask(request(1, "ping")), client.ask(request(2, "ping"))]);
    expect(answers.map(({ result }) => result)).toEqual([{}, {}]);
    expect(server.requests.filter(({ body }) => body.method === "initialize")).toHaveLength(2);
    expect(client.received).toHaveLength(3);
  });

  test("a cancellation is posted, since a closed stream means nothing there", async () => {
    const server = await sessionServer(noStream((_request, response) => stream(response)));
    const client = started(server.url);
    client.send(toolCall(1, "slow"));
    await expect.poll(() => server.requests.some(({ body }) => body.id === 1)).toBe(true);
    client.send(cancellation(1));
    await expect.poll(() => server.requests.at(-1).body).toEqual(cancellation(1));
  });
});

describe("old HTTP+SSE", () => {
  async function oldServer(endpoint) {
    const state = {};
    const server = await mockServer((one, response) => {
      if (one.method === "GET") state.events = stream(response, `event: endpoint\ndata: ${endpoint}\n\n`);
      else if (one.url !== endpoint) response.writeHead(405).end();
      else {
        response.writeHead(202).end("Accepted");
        state.events.write(
          `event: message\ndata: {"jsonrpc":"2.0","id":${JSON.stringify(one.body.id)},"result":{"n":${LONG}}}\n\n`,
        );
      }
    });
    return Object.assign(state, server);
  }

  test("it is found by itself, and the end of its stream is the end of the server", async () => {
    const server = await oldServer("/messages?session=7");
    const client = connectTo(`${server.url}/sse`);
    client.send(INITIALIZE);
    await client.ask(request(1, "ping"));
    expect(client.received[1]).toBe(`{"jsonrpc":"2.0","id":1,"result":{"n":${LONG}}}`);
    server.events.end();
    await expect.poll(() => client.gone).toEqual([{ reason: expect.stringContaining("event stream"), failed: true }]);
  });

  test("the SDK's server of that transport answers", async () => {
    let transport: SSEServerTransport;
    const server = await listenOnLoopback((incoming, response) => {
      if (incoming.url.startsWith("/messages")) return transport.handlePostMessage(incoming, response);
      if (incoming.method !== "GET") return response.writeHead(404).end();
      transport = new SSEServerTransport("/messages", response);
      return fixtureServer().connect(transport);
    });
    onTestFinished(server.close);
    const client = connectTo(server.url);
    client.send(
      request(0, "initialize", {
        protocolVersion: "2024-11-05",
        capabilities: {},
        clientInfo: { name: "t", version: "1" },
      }),
    );
    client.send(INITIALIZED);
    expect((await client.ask(toolCall(1, "test_region", { region: "east" }))).result.content[0].text).toBe("east");
  });

  test("messages are not sent to another origin", async () => {
    const other = await mockServer((_request, response) => response.end());
    const server = await oldServer(`${other.url}/messages`);
    expect((await connectTo(server.url).ask(INITIALIZE)).error.message).toContain("another origin");
    expect(other.requests).toEqual([]);
  });
});

describe("reaching the server", () => {
  test("headers take their values from the environment", async () => {
    vi.stubEnv("REMOTE_KEY", "k-123");
    onTestFinished(() => vi.unstubAllEnvs());
    const server = await mockServer((one, response) => json(response, resultFor(one)));
    const headers = { Authorization: "Bearer ${REMOTE_KEY}", "X-Team": "${REMOTE_TEAM:-blue}", "X-Key": "$REMOTE_KEY" };
    await connectTo(server.url, { headers }).ask(INITIALIZE);
    expect(server.requests[0].headers).toMatchObject({
      authorization: "Bearer k-123",
      "x-team": "blue",
      "x-key": "k-123",
    });
  });

  test.each([
    [{ headers: { "X-Key": "${REMOTE_UNSET}" } }, "header `X-Key`: the environment variable REMOTE_UNSET is not set"],
    [{ headers: { "X-Key": "a\r\nX-Other: b" } }, "line break"],
    [{ url: "ftp://127.0.0.1/" }, "is not an http:// or https:// URL"],
  ])("bad settings are refused before anything is sent: %j", (options, message) => {
    expect(() => remoteServer({ url: "http://127.0.0.1/", home: process.env.HOME, ...options })).toThrow(message);
  });

  test.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
  ])("an answer in %s is read", async (coding, compress) => {
    const server = await mockServer((one, response) => {
      response.writeHead(200, { "content-type": "application/json", "content-encoding": coding });
      response.end(compress(JSON.stringify(resultFor(one))));
    });
    expect((await connectTo(server.url).ask(INITIALIZE)).result).toEqual({});
  });

  test("a compressed stream is read as it comes", async () => {
    const server = await mockServer((one, response) => {
      const gzip = createGzip();
      gzip.pipe(response.writeHead(200, { "content-type": "text/event-stream", "content-encoding": "gzip" }));
      gzip.write(`data: \ufeff${JSON.stringify(resultFor(one))}\n\n`);
      gzip.flush();
    });
    expect((await connectTo(server.url).ask(INITIALIZE)).result).toEqual({});
  });

  test.each([
    ["rot13", "content encoding `rot13`"],
    ["gzip", "incorrect header check"],
  ])("an answer that is not readable as %s gives an error that says so", async (coding, message) => {
    const server = await mockServer((one, response) =>
      json(response, resultFor(one), 200, { "content-encoding": coding }),
    );
    expect((await connectTo(server.url).ask(INITIALIZE)).error.message).toContain(message);
  });

  test("a user and password in the URL are sent as basic credentials", async () => {
    const server = await mockServer((one, response) => json(response, resultFor(one)));
    await connectTo(server.url.replace("//", "//me:p%40ss@")).ask(INITIALIZE);
    expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa("me:p@ss")}`);
  });

  test("a redirect is followed within the origin only", async () => {
    const other = await mockServer((_request, response) => response.end());
    const locations = { "/near": "/near/", "/far": other.url };
    const server = await mockServer((one, response) =>
      locations[one.url]
        ? response.writeHead(307, { location: locations[one.url] }).end()
        : json(response, resultFor(one)),
    );
    expect((await connectTo(`${server.url}/near`).ask(INITIALIZE)).result).toEqual({});
    expect((await connectTo(`${server.url}/far`).ask(INITIALIZE)).error.message).toContain(`redirects to ${other.url}`);
    expect(other.requests).toEqual([]);
  });

  test("a dropped connection gives an error that names the server but not its query", async () => {
    const server = await mockServer((_request, response) => response.destroy());
    const { error } = await connectTo(`${server.url}/mcp?key=secret`).ask(INITIALIZE);
    expect(error.message).toBe(`the server at ${server.url}/mcp failed: other side closed`);
  });
});
