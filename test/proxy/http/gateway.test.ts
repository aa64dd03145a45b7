import { describe, expect, test } from "vitest";
import { toolCall } from "../../support/http-messages.ts";
import { sandbox } from "../../support/sandbox.ts";
import { startServe } from "../../support/serve.ts";
import {
  bearer,
  CLIENTS,
  guardedBox,
  initialize,
  send,
  served,
  sessionClient,
  statelessClient,
  textOf,
  valueIn,
} from "./support.ts";

const isRefused = async (client) => (await client.call(1, "echo")).result.isError === true;

describe.each(CLIENTS)("%s", (_era, connect) => {
  test("a held call opens its stream at once, lets other calls pass, and runs once when approved", async () => {
    const { endpoint, box } = await served();
    const client = await connect(endpoint);
    const held = await client.post(toolCall(1, "held", { mark: "m" }));
    expect([held.status, held.isStream]).toEqual([200, true]);
    expect(textOf(await client.call(2, "refused"))).toContain("Never this tool");
    const [pending] = await box.json("pending");
    expect(pending).toMatchObject({ server: "demo", tool: "held", arguments: { mark: "m" } });
    await box.output("approve", pending.id);
    expect(valueIn(await held.done).mark).toBe("m");
    expect(box.calls("held")).toHaveLength(1);
  });

  test("a message of 20 MB arrives whole in both directions", async () => {
    const { endpoint } = await served();
    const text = "日本語 ".repeat(2_000_000);
    const answer = await (await connect(endpoint)).call(1, "echo", { blob: [text] });
    expect(valueIn(answer).blob[0] === text).toBe(true);
  });

  test("output without a line end does not swallow the answer after it", async () => {
    const client = await connect((await served()).endpoint);
    for (const text of ["\ufeff", "[1/3] loading", '{"level":"info"}']) {
      expect((await client.call(1, "mumble", { text })).result).toBeDefined();
    }
  });

  test("a server that cannot be started gives an error that says why", async () => {
    const { url } = await startServe(sandbox(), ["--no-auth", "--name", "none", "--", "autospec-no-such-program"]);
    const endpoint = `${url}/mcp/none`;
    const reply = await (connect === sessionClient
      ? send(endpoint, { body: initialize() })
      : connect(endpoint).post(toolCall(1, "echo")));
    expect((await reply.done).error.message).toContain("`autospec-no-such-program` was not found");
  });

  test("a late approval serves only the client that was held, even where others share its session", async () => {
    const { endpoint, box } = await served([], { hold: { seconds: 1 } }, { AUTOSPEC_SESSION: "all" });
    const [one, two] = await Promise.all([bearer(box, "one"), bearer(box, "two")]);
    const asker = await connect(endpoint, one, "editor");
    await asker.call(1, "held");
    await box.output("approve", (await box.json("pending"))[0].id);
    const others = await Promise.all([connect(endpoint, two, "editor"), connect(endpoint, one, "terminal")]);
    await Promise.all(others.map((other) => other.call(1, "held")));
    expect(box.calls("held")).toEqual([]);
    expect((await asker.call(2, "held")).result.isError).toBeUndefined();
    expect(new Set((await box.lines("log")).map(({ session }) => session))).toEqual(new Set(["all"]));
  });

  test("without tokens, halting one client leaves another alone", async () => {
    const { endpoint } = await served();
    const [halted, other] = await Promise.all([connect(endpoint, {}, "a"), connect(endpoint, {}, "b")]);
    await halted.call(1, "halting");
    expect([await isRefused(halted), await isRefused(other)]).toEqual([true, false]);
  });
});

test("a token has one session across servers, eras and replicas, which Autospec-Session divides", async () => {
  const box = await guardedBox(([command, ...args]) => ({ servers: { a: { command, args }, b: { command, args } } }));
  const [one, two] = await Promise.all([bearer(box, "one"), bearer(box, "two")]);
  const [first, second] = await Promise.all([startServe(box, []), startServe(box, [])]);
  const elsewhere = (headers) => statelessClient(`${second.url}/mcp/b`, headers, "other");
  const job = { "autospec-session": "job-1" };

  await (await sessionClient(`${first.url}/mcp/a`, one)).call(1, "halting");
  expect(await isRefused(elsewhere(one))).toBe(true);
  expect(await isRefused(elsewhere(two))).toBe(false);
  expect(await isRefused(elsewhere({ ...one, ...job }))).toBe(false);

  await statelessClient(`${first.url}/mcp/a`, { ...one, ...job }).call(1, "halting");
  expect(await isRefused(elsewhere({ ...one, ...job }))).toBe(true);
  expect(await isRefused(elsewhere({ ...two, ...job }))).toBe(false);
});

test("a token reaches neither the sessions nor the processes of another", async () => {
  const { endpoint, box } = await served([]);
  const [one, two] = await Promise.all([bearer(box, "one"), bearer(box, "two")]);
  const owner = await sessionClient(endpoint, one);
  for (const method of ["POST", "GET", "DELETE"]) {
    const body = method === "POST" ? toolCall(1, "echo") : undefined;
    expect((await send(endpoint, { method, body, headers: { ...owner.headers, ...two } })).status).toBe(404);
  }
  const clients = [owner, statelessClient(endpoint, one), statelessClient(endpoint, two)];
  const pids = await Promise.all(clients.map(async (client) => valueIn(await client.call(1, "echo")).pid));
  expect(new Set(pids).size).toBe(3);
  expect((await box.lines("log")).map(({ client }) => client).sort()).toEqual([
    "test (one)",
    "test (one)",
    "test (two)",
  ]);
});
