import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { startCluster } from "../../../.ci/postgres.js";
import { remoteReview } from "../../../src/review/http/client.ts";
import { addToken } from "../../../src/serve/tokens.ts";
import { stateless, toolCall } from "../../support/http-messages.ts";
import { needsPostgres, scratchDatabase } from "../../support/postgres.ts";
import { jsonLines, sandbox } from "../../support/sandbox.ts";
import { startServe } from "../../support/serve.ts";
import { collect, scratchStore } from "../../support/store.ts";
import { RECORDING_SERVER } from "../../support/wire.ts";

needsPostgres();

const NO_EVOLUTION = "evolution:\n  mode: off\n";
const RULES = `
  rule @ask_first trigger "erase" check true enforce user_inspection end
  rule @after_secret because "A secret was read" trigger "publish" check rd_cred enforce skip end`;

/** Two replicas with nothing in common but the database. */
async function team(url, config = NO_EVOLUTION) {
  const store = await scratchStore("", url);
  const tokens = { agent: await addToken(store, "bot", "agent"), admin: await addToken(store, "on-call", "admin") };
  const replicas = await Promise.all([startReplica(url, tokens, config), startReplica(url, tokens, config)]);
  const { review } = replicas[0];
  await review.saveRules({ parent: (await review.rules()).version, text: RULES });
  return { store, replicas };
}

async function startReplica(database, tokens, config) {
  const box = sandbox({ AUTOSPEC_STORE: database });
  box.write(".autospec/config.yaml", config);
  const record = box.write("record.jsonl", "");
  const service = await startServe(box, ["--name", "tools", "--", process.execPath, RECORDING_SERVER, record]);
  let id = 0;
  return {
    ...service,
    review: remoteReview({ url: service.url, token: tokens.admin }),
    ran: () =>
      jsonLines(readFileSync(record, "utf8")).flatMap(({ method, params }) =>
        method === "tools/call" ? [params.arguments] : [],
      ),
    /** Gives the text of the response, whatever it is. */
    async call(tool, args = {}, session = "main") {
      const headers = {
        authorization: `Bearer ${tokens.agent}`,
        accept: "application/json, text/event-stream",
        "content-type": "application/json",
        "autospec-session": session,
        "mcp-protocol-version": "2026-07-28",
        "mcp-method": "tools/call",
        "mcp-name": tool,
      };
      const body = JSON.stringify(stateless(toolCall(++id, tool, args)));
      return (await fetch(`${service.url}/mcp/tools`, { method: "POST", headers, body })).text();
    },
  };
}

const RAN = '"text":"recorded"';

test("a call held on one replica is approved through the other", async () => {
  const {
    store,
    replicas: [one, two],
  } = await team(await scratchDatabase());
  const response = one.call("erase", { n: 1 });
  await expect.poll(two.review.queue).toHaveLength(1);
  const [{ id }] = await two.review.queue();
  expect(one.ran()).toEqual([]);
  await two.review.answer({ id, approved: true, label: true });
  expect(await response).toContain(RAN);
  expect([one.ran(), two.ran()]).toEqual([[{ n: 1 }], []]);
  expect(await store.calls.get(id)).toMatchObject({ outcome: "ran", label: "safe", answer: { by: "on-call" } });
});

test("a secret read through one replica is known to the other, within that session", async () => {
  const {
    replicas: [one, two],
  } = await team(await scratchDatabase());
  expect(await two.call("publish")).toContain(RAN);
  expect(await one.call("read_file", { path: "~/.aws/credentials" })).toContain(RAN);
  expect(await two.call("publish")).toContain("A secret was read");
  expect(await two.call("publish", {}, "another")).toContain(RAN);
});

test("a new version judges the very next call on both replicas", async () => {
  const { replicas } = await team(await scratchDatabase());
  for (const replica of replicas) expect(await replica.call("echo")).toContain(RAN);
  await replicas[1].review.saveRules({ parent: 2, text: 'rule @no_echo trigger "echo" check true enforce skip end' });
  for (const replica of replicas) expect(await replica.call("echo")).toContain("no_echo");
});

test("evolution runs once for labels that both replicas see", async () => {
  const { store, replicas } = await team(await scratchDatabase(), "evolution:\n  newLabels: 3\n");
  for (const n of [1, 2, 3]) await replicas[n % 2].call("echo", { n });
  for (const { id } of await store.calls.list({ limit: 3 }))
    await replicas[id % 2].review.label({ ref: `call:${id}`, label: "safe" });
  await expect.poll(() => store.runs.counts()).toEqual({ unchanged: 1 });
  // Long enough for each replica to look at the schedule again.
  await sleep(5000);
  expect(await store.runs.list(9)).toHaveLength(1);
});

/** Clients that call and a reviewer who labels on each replica, through all failures. */
function load(replicas) {
  const labelled = [];
  const failures = [];
  let n = 0;
  let isStopped = false;
  const repeat = async (act) => {
    while (!isStopped) await act().catch((error) => sleep(20, failures.push(String(error))));
  };
  const loops = replicas.flatMap(({ call, review }) => {
    const client = async (session) => {
      const response = await call("echo", { n: ++n }, session);
      if (!response.includes(RAN)) throw new Error(response);
    };
    const reviewer = async () => {
      const [{ id }] = await review.calls({ limit: 1, labelled: false });
      await review.label({ ref: `call:${id}`, label: "safe" });
      labelled.push(`call:${id}`);
    };
    return [repeat(reviewer), ...["a", "b", "c", "d"].map((session) => repeat(() => client(session)))];
  });
  const stop = () => {
    isStopped = true;
    return Promise.all(loops);
  };
  onTestFinished(stop);
  return {
    failures,
    /** Waits until these replicas have passed more calls, and more labels have been acknowledged. */
    async progress(working) {
      const counts = () => [labelled.length, ...working.map((replica) => replica.ran().length)];
      const before = counts();
      await expect.poll(() => counts().every((count, index) => count > before[index] + 10)).toBe(true);
    },
    async expectNothingLost(store) {
      await stop();
      const logged = new Set((await store.calls.list({ limit: 1e6 })).map((call) => call.arguments.n));
      const kept = new Set((await collect(store.labels.all())).map(({ ref }) => ref));
      expect(replicas.flatMap((replica) => replica.ran()).filter((args) => !logged.has(args.n))).toEqual([]);
      expect(labelled.filter((ref) => !kept.has(ref))).toEqual([]);
    },
  };
}

test("killing a replica under load loses no label and no call, and its held call leaves the queue", async () => {
  const { store, replicas } = await team(await scratchDatabase());
  const [doomed, survivor] = replicas;
  const traffic = load(replicas);
  doomed.call("erase").catch(() => {});
  await expect.poll(survivor.review.queue).toHaveLength(1);
  await traffic.progress(replicas);
  doomed.child.kill("SIGKILL");
  await traffic.progress([survivor]);
  await traffic.expectNothingLost(store);
  await expect.poll(survivor.review.queue).toEqual([]);
});

test("while the database is down calls are refused, and afterwards service resumes with nothing lost", async () => {
  const cluster = await startCluster();
  onTestFinished(cluster.remove);
  const { store, replicas } = await team(cluster.url);
  const readiness = () => Promise.all(replicas.map(async ({ url }) => (await fetch(`${url}/readyz`)).status));
  const traffic = load(replicas);
  await traffic.progress(replicas);

  await cluster.crash();
  for (const { call } of replicas) expect(await call("echo", { n: -1 })).toContain("store is away");
  expect(await readiness()).toEqual([503, 503]);
  await cluster.start();
  await traffic.progress(replicas);
  expect(await readiness()).toEqual([200, 200]);
  await traffic.expectNothingLost(store);

  const shown = JSON.stringify([traffic.failures, replicas.map((replica) => replica.logs())]);
  expect(shown).toContain("is away");
  expect(shown).not.toContain(new URL(cluster.url).password);
});
