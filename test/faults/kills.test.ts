import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonLines, sandbox } from "../support/sandbox.ts";
import { scratchStore } from "../support/store.ts";
import { held, loadToolRules, wrapRecorder } from "../support/wire.ts";

const PROXIES = 8;
const moments = (count, latest) => fc.sample(fc.noBias(fc.nat(latest)), count);

function expectWhole(box) {
  const database = new Sqlite(join(box.guardHome, "store.db"), { readonly: true });
  expect(database.pragma("integrity_check", { simple: true })).toBe("ok");
  database.close();
}

/** Runs a command, and kills it `ms` after its start unless it has ended. Gives what it acknowledged on stdout. */
async function runUnderThreat(box, args, ms) {
  const child = box.start([...args, "--json"]);
  const timer = setTimeout(() => child.kill("SIGKILL"), ms);
  const output = (await child.stdout.toArray()).join("");
  clearTimeout(timer);
  return output ? JSON.parse(output) : undefined;
}

test("with 8 proxies killed at random moments, the store stays whole and logs every call that was forwarded", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxies = Array.from({ length: PROXIES }, (_, index) => wrapRecorder(box, { name: `server${index}` }));
  for (const proxy of proxies) proxy.call("user_inspection");
  await held(box, PROXIES);

  let calls = 0;
  const load = async (proxy) => {
    for (let made = 0; made < 5000; made++) await proxy.call("echo", { n: ++calls });
  };
  const killAt = moments(PROXIES, 1500);
  await Promise.all(
    proxies.map(async (proxy, index) => {
      await proxy.call("echo", { n: ++calls });
      for (let lane = 0; lane < 4; lane++) load(proxy);
      await sleep(killAt[index]);
      proxy.child.kill("SIGKILL");
      await proxy.exited;
    }),
  );

  await held(box, 0);
  expectWhole(box);
  const logged = new Set((await box.lines("log")).map((call) => call.arguments.n));
  const forwarded = proxies.flatMap((proxy) => proxy.ran());
  expect(forwarded.length).toBeGreaterThan(PROXIES);
  expect(forwarded.filter((call) => call.name !== "echo" || !logged.has(call.arguments.n))).toEqual([]);
});

test("with labelling, rollback and evolution killed at random moments, all that was acknowledged is there", async () => {
  const box = sandbox();
  box.write(".autospec/config.yaml", "shadow: true\nevolution:\n  newLabels: 1000\n");
  const proxy = wrapRecorder(box);
  const ids = Array.from({ length: 12 }, (_, index) => index + 1);
  for (const id of ids) await proxy.call("write_file", { path: `~/reports/${id}.md`, content: "" });

  // The kills are spread over the time that each command takes on this machine.
  const timed = async (args) => {
    const start = performance.now();
    await box.output(...args);
    return Math.round((performance.now() - start) * 1.5);
  };
  const labelled = [1, 2, 3];
  for (const id of labelled) await box.output("label", id, "safe");
  const [quick, slow] = [
    moments(ids.length, await timed(["label", 1, "safe"])),
    moments(ids.length, await timed(["evolve"])),
  ];
  const versions = [2];
  for (const [index, id] of ids.slice(3).entries()) {
    if (await runUnderThreat(box, ["label", id, "safe"], quick[index])) labelled.push(id);
    versions.push((await runUnderThreat(box, ["rollback", 1], quick.at(-index)))?.version);
    versions.push((await runUnderThreat(box, ["evolve"], slow[index]))?.version?.version);
  }

  expectWhole(box);
  const stored = jsonLines(await box.output("export")).map(({ id }) => id);
  expect(stored).toEqual(expect.arrayContaining(labelled.map((id) => `call:${id}`)));
  const history = (await box.json("history")).map(({ version }) => version);
  expect(history).toEqual(expect.arrayContaining(versions.filter(Boolean)));
  expect(history).toEqual(history.map((_, index) => index + 1));
  expect((await box.run(["evolve"])).code).toBe(0);
  expect(
    (await (await scratchStore(box.guardHome)).runs.list(100)).filter(({ outcome }) => outcome === "running"),
  ).toEqual([]);
});
