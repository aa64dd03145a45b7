import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  bearer,
  CLIENTS,
  initialize,
  isRunning,
  send,
  served,
  statelessClient,
  valueIn,
} from "../proxy/http/support.ts";
import { toolCall } from "../support/http-messages.ts";
import { sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";

test("the first start makes one token, for its owner's eyes only", async () => {
  const { endpoint, box, logs, stop } = await served([]);
  const file = join(box.guardHome, "token");
  const token = readFileSync(file, "utf8").trim();
  if (process.platform !== "win32") expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await statelessClient(endpoint, { authorization: `Bearer ${token}` }).call(1, "echo")).result).toBeDefined();
  expect(logs()).toContainEqual(expect.objectContaining({ event: "token_made", file }));
  expect(JSON.stringify(logs())).not.toContain(token);
  await stop();
  await startServe(box, ["--", ...box.command]);
  expect(await box.json("token", "list")).toMatchObject([{ name: "default", role: "agent" }]);
});

test("each route takes the roles that it is for, and no missing, unknown or revoked token", async () => {
  const { url, box } = await served([]);
  const [agent, reviewer, admin, revoked] = await Promise.all(
    ["agent", "reviewer", "admin", "agent"].map((role, index) => bearer(box, `t${index}`, role)),
  );
  await box.output("token", "revoke", "t3");
  const callers = [{}, { authorization: "Bearer asg_unknown" }, revoked, agent, reviewer, admin];
  const expected = {
    "POST /mcp/demo": [401, 401, 401, 200, 403, 403],
    "GET /mcp/demo": [401, 401, 401, 405, 403, 403],
    "DELETE /mcp/demo": [401, 401, 401, 405, 403, 403],
    "POST /mcp/unknown": [401, 401, 401, 404, 403, 403],
    "GET /api/unknown": [401, 401, 401, 403, 404, 404],
    "GET /metrics": [401, 401, 401, 200, 200, 200],
    "GET /healthz": [200, 200, 200, 200, 200, 200],
    "GET /readyz": [200, 200, 200, 200, 200, 200],
  };
  for (const [route, statuses] of Object.entries(expected)) {
    const [method, path] = route.split(" ");
    const body = method === "POST" ? initialize() : undefined;
    const replies = await Promise.all(callers.map((headers) => send(url + path, { method, headers, body })));
    expect(
      replies.map(({ status }) => status),
      route,
    ).toEqual(statuses);
  }
  expect((await send(`${url}/mcp/demo`)).headers["www-authenticate"]).toMatch(/^Bearer/);
});

test.each(CLIENTS)("revoking a token ends its held calls and its processes (%s)", async (_era, connect) => {
  const { endpoint, box } = await served([]);
  const client = await connect(endpoint, await bearer(box, "leaver"));
  const { pid } = valueIn(await client.call(1, "echo"));
  const held = await client.post(toolCall(2, "held"));
  await box.output("token", "revoke", "leaver");
  expect((await held.done).error.message).toContain("revoked");
  await expect.poll(() => box.json("pending")).toEqual([]);
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test("a foreign Host or Origin is refused, and a public host is not", async () => {
  const { url, box } = await served(["--public-host", "Guard.example"]);
  const token = await bearer(box, "one");
  for (const [headers, status] of [
    [{ host: "localhost:1", origin: "http://localhost:6274" }, 200],
    [{ host: "guard.example", origin: "https://guard.example" }, 200],
    [{ host: "192.0.2.7:7377" }, 200],
    [{ host: "rebound.example" }, 403],
    [{ host: "localhost.rebound.example" }, 403],
    [{ host: "127.0.0.1.rebound.example" }, 403],
    [{ origin: "https://page.example" }, 403],
    [{ origin: "http://192.0.2.7" }, 403],
    [{ origin: "null" }, 403],
  ]) {
    const reply = await send(`${url}/metrics`, { method: "GET", headers: { ...token, ...headers } });
    expect(reply.status, JSON.stringify(headers)).toBe(status);
  }
});

test("--no-auth opens neither the review API nor the door to web pages", async () => {
  const { url, endpoint } = await served();
  expect((await send(`${url}/api/pending`, { method: "GET" })).status).toBe(401);
  expect((await send(endpoint, { body: initialize(), headers: { origin: "https://page.example" } })).status).toBe(403);
});

test.each([
  [["--no-auth", "--host", "0.0.0.0"], "--no-auth is only for loopback"],
  [["--no-auth", "--public-host", "guard.example"], "--no-auth is only for loopback"],
  [["--port", "70000"], "--port must be"],
  [[], "there is no server to offer"],
])("`serve %j` is refused", async (args, message) => {
  expect(await sandbox().run(["serve", ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a token is stored only as its hash, and its name is free again once it is revoked", async () => {
  const box = sandbox();
  const { token } = await box.json("token", "add", "ci", "--role", "reviewer");
  const files = readdirSync(box.guardHome, { withFileTypes: true }).filter((entry) => entry.isFile());
  const stored = files.map(({ name }) => readFileSync(join(box.guardHome, name), "latin1")).join("");
  expect([stored.includes("reviewer"), stored.includes(token)]).toEqual([true, false]);
  expect((await box.run(["token", "add", "ci"])).code).toBe(2);
  expect(await box.run(["token", "revoke", "cj"])).toMatchObject({ code: 2, stderr: expect.stringContaining("`cj`") });
  expect(await box.json("token", "revoke", "ci")).toEqual({ name: "ci" });
  await box.output("token", "add", "ci");
  const listed = (await box.json("token", "list")).map(({ role, revokedAt }) => [role, revokedAt !== undefined]);
  expect(listed.sort()).toEqual([
    ["agent", false],
    ["reviewer", true],
  ]);
});
