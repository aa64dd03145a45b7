import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { CLIENTS, isRunning, send, served, sessionClient, statelessClient, valueIn } from "../proxy/http/support.ts";
import { json, mockServer, resultFor } from "../proxy/remote/support.ts";
import { toolCall } from "../support/http-messages.ts";
import { sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";

const statusOf = async (url) => (await fetch(url)).status;

test("metrics count verdicts, decisions, held calls and their waits", async () => {
  const { url, endpoint, box } = await served();
  const client = await sessionClient(endpoint);
  const metrics = async () => (await (await fetch(`${url}/metrics`)).text()).split("\n");
  await client.call(1, "echo");
  await client.call(2, "refused");
  const held = await client.post(toolCall(3, "held"));
  expect(await metrics()).toContain("autospec_held_calls 1");
  await box.output("deny", (await box.json("pending"))[0].id);
  await held.done;
  const [{ version }] = await box.lines("log");
  expect(await metrics()).toEqual(
    expect.arrayContaining([
      ...["allow", "ask", "deny"].map((verdict) => `autospec_verdicts_total{server="demo",verdict="${verdict}"} 1`),
      'autospec_decision_seconds_bucket{server="demo",le="+Inf"} 3',
      'autospec_hold_wait_seconds_count{server="demo",end="denied"} 1',
      'autospec_evolution_runs_total{outcome="applied"} 0',
      "autospec_held_calls 0",
      "autospec_mcp_sessions 1",
      `autospec_rule_version ${version}`,
    ]),
  );
});

test("stderr holds only JSON lines, with the server's output but no arguments", async () => {
  const { endpoint, logs } = await served();
  const client = statelessClient(endpoint);
  await client.call(1, "refused", { text: "private" });
  expect((await fetch(endpoint, { method: "HEAD" })).status).toBe(405);
  await client.call(2, "chatter");
  const output = () =>
    logs()
      .filter(({ event }) => event === "server_output")
      .map(({ message }) => message)
      .sort();
  await expect.poll(output).toEqual(["not JSON", "on stderr"]);
  expect(logs()).toContainEqual(expect.objectContaining({ event: "verdict", tool: "refused", rules: ["refuse"] }));
  expect(JSON.stringify(logs())).not.toContain("private");
});

test("a secret that a server prints is masked in the log", async () => {
  const { endpoint, logs } = await served();
  const token = `ghp_${"aB3dE6gH9jK2".repeat(3)}`;
  await statelessClient(endpoint).call(1, "chatter", { text: `signing in with ${token}` });
  await expect.poll(() => JSON.stringify(logs())).toContain("signing in with masked_");
  expect(JSON.stringify(logs())).not.toContain(token);
});

test("a server does not get the store's address", async () => {
  const { endpoint } = await served(["--no-auth"], {}, { AUTOSPEC_STORE: "", OTHER_SETTING: "1" });
  const names = valueIn(await statelessClient(endpoint).call(1, "environment"));
  expect([names.includes("OTHER_SETTING"), names.includes("AUTOSPEC_STORE")]).toEqual([true, false]);
});

test("in shadow mode a call that would be held runs, and is recorded", async () => {
  const { endpoint, box } = await served(["--no-auth", "--shadow"]);
  await statelessClient(endpoint).call(1, "held");
  expect(box.calls("held")).toHaveLength(1);
  expect(await box.lines("log")).toMatchObject([{ tool: "held", verdict: "ask" }]);
});

test.each(CLIENTS)("on TERM a running call finishes and a new one is refused (%s)", async (_era, connect) => {
  let finish: () => void;
  const server = await mockServer((one, response) => {
    if (one.body.id === undefined) response.writeHead(one.method === "GET" ? 405 : 202).end();
    else if (one.body.method === "initialize") json(response, resultFor(one));
    else finish = () => json(response, resultFor(one, { content: [], finished: true }));
  });
  const { url, stop } = await startServe(sandbox(), ["--no-auth", "--name", "far", "--url", server.url]);
  const client = await connect(`${url}/mcp/far`);
  const running = client.call(1, "slow");
  await expect.poll(() => finish).toBeDefined();
  const exited = stop();
  await expect.poll(() => statusOf(`${url}/readyz`)).toBe(503);
  expect([await statusOf(`${url}/healthz`), (await client.post(toolCall(2, "late"))).status]).toEqual([200, 503]);
  finish();
  expect([(await running).result.finished, await exited]).toEqual([true, 0]);
});

test.each(CLIENTS)("after TERM nothing is held or left running, and all are answered (%s)", async (_era, connect) => {
  const { endpoint, box, stop } = await served(["--no-auth", "--drain-seconds", 1]);
  const client = await connect(endpoint);
  const { pid } = valueIn(await client.call(1, "echo"));
  const open = [
    await client.post(toolCall(2, "held")),
    await client.post(toolCall(3, "park", {}, { progressToken: 1 })),
  ];
  expect(await stop()).toBe(0);
  for (const reply of open) expect((await reply.done).error.message).toContain("shutting down");
  expect([isRunning(pid), await box.json("pending"), box.calls("held")]).toEqual([false, [], []]);
});

test("while the store is away it is not ready and forwards nothing, and then it resumes by itself", async () => {
  const box = sandbox();
  const server = await mockServer((one, response) => json(response, resultFor(one, { content: [] })));
  const obstacle = box.write(".autospec/store.db/obstacle", "");
  const { url } = await startServe(box, ["--no-auth", "--name", "far", "--url", server.url]);
  const client = statelessClient(`${url}/mcp/far`);
  expect([await statusOf(`${url}/healthz`), await statusOf(`${url}/readyz`)]).toEqual([200, 503]);
  expect((await client.call(1, "echo")).result.isError).toBe(true);
  expect((await send(`${url}/api/pending`, { method: "GET", headers: { authorization: "Bearer any" } })).status).toBe(
    503,
  );
  expect(await (await fetch(`${url}/metrics`)).text()).toContain("autospec_store_up 0");
  expect(server.requests).toEqual([]);
  rmSync(dirname(obstacle), { recursive: true });
  await expect.poll(() => statusOf(`${url}/readyz`)).toBe(200);
  expect((await client.call(2, "echo")).result).toEqual({ content: [] });
});

test("a port that is in use is named", async () => {
  const { url } = await mockServer((_request, response) => response.end());
  const { code, stderr } = await sandbox().run(["serve", "--no-auth", "--port", new URL(url).port, "--url", url]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("the port is in use")]);
});
