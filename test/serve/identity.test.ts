import { createHash } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { bearer, CLIENTS, send, served, statelessClient, textOf } from "../proxy/http/support.ts";
import { placeFirstFormat } from "../store/whole.ts";
import { toolCall } from "../support/http-messages.ts";
import { sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";
import { RECORDING_SERVER } from "../support/wire.ts";

const SHORT_HOLD = { hold: { seconds: 1 } };

test.each(CLIENTS)("a new token with a revoked one's name gets none of its approvals (%s)", async (_era, connect) => {
  const { endpoint, box } = await served([], SHORT_HOLD);
  const job = { "autospec-session": "job" };
  const old = await connect(endpoint, { ...(await bearer(box, "bot")), ...job });
  await Promise.all([old.call(1, "held"), old.call(2, "held", { unanswered: true })]);
  const approved = (await box.json("pending")).find((call) => !call.arguments.unanswered);
  await box.output("approve", approved.id);
  await box.output("token", "revoke", "bot");
  await expect.poll(() => box.json("pending")).toEqual([]);
  const successor = await connect(endpoint, { ...(await bearer(box, "bot")), ...job });
  expect(textOf(await successor.call(1, "held"))).toContain("awaits a person's approval");
  expect(box.calls("held")).toEqual([]);
});

test("a habit frees only the calls of the token whose calls were approved", async () => {
  const { endpoint, box } = await served([], { hold: { seconds: 0.2 }, evolution: { mode: "off" } });
  const connect = async (name) => statelessClient(endpoint, await bearer(box, name));
  const isHeld = async (client) => textOf(await client.call(1, "held")).includes("awaits a person's approval");
  const approveOne = async (client) => {
    const [, id] = /request (\d+)/.exec(textOf(await client.call(1, "held")));
    await box.output("approve", id);
    expect(await isHeld(client)).toBe(false);
  };
  const [bot, other] = [await connect("bot"), await connect("other")];
  for (const client of [bot, bot, other]) await approveOne(client);
  await box.output("evolve");
  expect(await box.json("habits")).toEqual([]);

  await approveOne(bot);
  await box.output("evolve");
  expect([await isHeld(bot), await isHeld(other)]).toEqual([false, true]);
  await box.output("token", "revoke", "bot");
  expect(await isHeld(await connect("bot"))).toBe(true);
});

test("a new token with a revoked one's name has an id and a session of its own", async () => {
  const { endpoint, box } = await served([]);
  await statelessClient(endpoint, await bearer(box, "bot")).call(1, "halting");
  await box.output("token", "revoke", "bot");
  expect((await statelessClient(endpoint, await bearer(box, "bot")).call(1, "echo")).result.isError).toBeUndefined();
  const ids = (await box.json("token", "list")).map(({ id }) => id).filter((id) => /^bot:[0-9a-f]{8}$/.test(id));
  expect(new Set(ids).size).toBe(2);
});

test("stateless clients with one token and name share no approval if anything tells them apart", async () => {
  const { endpoint, box } = await served([], SHORT_HOLD);
  const own = { ...(await bearer(box, "bot")), "x-forwarded-for": "192.0.2.1", "user-agent": "editor/1" };
  const asker = statelessClient(endpoint, own);
  await asker.call(1, "held");
  await box.output("approve", (await box.json("pending"))[0].id);
  const differences = [{ "x-forwarded-for": "192.0.2.2" }, { "user-agent": "editor/2" }, { "autospec-session": "b" }];
  await Promise.all(differences.map((other) => statelessClient(endpoint, { ...own, ...other }).call(1, "held")));
  expect(box.calls("held")).toEqual([]);
  expect((await asker.call(2, "held")).result.isError).toBeUndefined();
});

test("a token's session from the first format is still halted", async () => {
  const box = sandbox();
  placeFirstFormat(box.guardHome);
  const database = new Sqlite(join(box.guardHome, "store.db"));
  const hash = createHash("sha256").update("asg_old").digest("hex");
  database.prepare("INSERT INTO tokens VALUES (99, ?, 'bot', 'agent', 1, NULL)").run(hash);
  database.prepare("INSERT INTO sessions VALUES ('s99', 'token:bot', 'test', 2, ?, 0, 'earlier')").run(Date.now());
  database.close();
  const record = box.write("received.jsonl", "");
  const { url } = await startServe(box, ["--name", "demo", "--", process.execPath, RECORDING_SERVER, record]);
  const client = statelessClient(`${url}/mcp/demo`, { authorization: "Bearer asg_old" });
  expect(textOf(await client.call(1, "echo"))).toContain("autospec resume s99");
});

test("a decision is timed until its commit, and not through the wait for a person", async () => {
  const { url, endpoint, box } = await served();
  const client = statelessClient(endpoint);
  const timed = async () => Number(/decision_seconds_count\S* (\d+)/.exec(await bodyOf(`${url}/metrics`))?.[1] ?? 0);
  await client.call(1, "echo");
  const lock = new Sqlite(join(box.guardHome, "store.db")).exec("BEGIN IMMEDIATE");
  const blocked = client.call(2, "echo");
  await sleep(300);
  expect(await timed()).toBe(1);
  lock.close();
  await blocked;
  expect(await timed()).toBe(2);
  await client.post(toolCall(3, "held"));
  expect(await timed()).toBe(3);
});

async function bodyOf(url) {
  const reply = await send(url, { method: "GET" });
  await reply.done;
  return reply.text;
}
