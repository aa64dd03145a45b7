import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { openStore } from "../../src/store/open.ts";
import { FILE_CHECK_MS } from "../../src/store/sqlite/database.ts";
import { sandbox } from "../support/sandbox.ts";
import { holdCall, newCall, scratchFolder, scratchStore, streamOf, trace } from "../support/store.ts";
import { textOf, wrapRecorder } from "../support/wire.ts";

const hasPrlimit = spawnSync("prlimit", ["--version"]).status === 0;

/** A proxy that has made the store and passed two calls. */
async function running() {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  let n = 0;
  const attempt = async () => textOf(await proxy.call("echo", { n: ++n }));
  // From the second call on, the proxy takes its quickest way to the store.
  for (const _ of [1, 2]) expect(await attempt()).toBe("recorded");
  return { box, proxy, attempt, file: join(box.guardHome, "store.db") };
}

async function expectAllLogged(home, proxies) {
  const logged = new Set((await (await scratchStore(home)).calls.list({ limit: 1e6 })).map((call) => call.arguments.n));
  const ran = proxies.flatMap((proxy) => proxy.ran().map((call) => call.arguments.n));
  expect(ran.length).toBeGreaterThan(0);
  expect(ran.filter((n) => !logged.has(n))).toEqual([]);
}

/** A running proxy trusts its last look at the file for a moment. */
const fileCheckDue = () => sleep(2 * FILE_CHECK_MS);

function pragma(file, text) {
  const database = new Sqlite(file);
  const value = database.pragma(text, { simple: true });
  database.close();
  return value;
}

test("under a lock calls are refused with the cause, until it goes", async () => {
  const { box, proxy, attempt, file } = await running();
  const locker = new Sqlite(file);
  locker.exec("BEGIN IMMEDIATE");
  expect(await attempt()).toContain("is locked");
  expect(proxy.ran()).toHaveLength(2);
  locker.close();
  expect(await attempt()).toBe("recorded");
  await expectAllLogged(box.guardHome, [proxy]);
});

test("a write waits for a lock without stopping its process", async () => {
  const home = scratchFolder();
  const store = await scratchStore(home);
  const locker = new Sqlite(join(home, "store.db"));
  locker.exec("BEGIN IMMEDIATE");
  const recorded = store.calls.record(newCall());
  await sleep(50);
  expect(await store.calls.list({ limit: 1 })).toEqual([]);
  locker.close();
  expect(await recorded).toBe(1);
});

test.skipIf(!hasPrlimit)("with no room to write calls are refused, until there is", async () => {
  const { box, proxy, attempt, file } = await running();
  const limitFiles = (bytes) => execFileSync("prlimit", ["--pid", String(proxy.child.pid), `--fsize=${bytes}:`]);
  limitFiles(statSync(`${file}-wal`).size);
  for (const _ of [1, 2]) expect(await attempt()).toMatch(/disk is full/);
  expect(proxy.ran()).toHaveLength(2);
  limitFiles("unlimited");
  expect(await attempt()).toBe("recorded");
  await expectAllLogged(box.guardHome, [proxy]);
  expect(pragma(file, "integrity_check")).toBe("ok");
});

test("a read-only store refuses calls, in old and new processes, until it is writable", async () => {
  const { box, proxy, attempt, file } = await running();
  chmodSync(file, 0o400);
  await fileCheckDue();
  for (const _ of [1, 2]) expect(await attempt()).toContain("is read-only");
  const later = wrapRecorder(box);
  expect(textOf(await later.call("echo", { n: -1 }))).toContain("is read-only");
  expect(later.ran()).toEqual([]);
  chmodSync(file, 0o600);
  expect([await attempt(), textOf(await later.call("echo", { n: -2 }))]).toEqual(["recorded", "recorded"]);
  await expectAllLogged(box.guardHome, [proxy, later]);
});

test("a file that is overwritten while in use refuses calls and is left as it is, until it is put back", async () => {
  const { box, proxy, attempt, file } = await running();
  const [sound, garbage] = [readFileSync(file), Buffer.alloc(8192, "garbage")];
  writeFileSync(file, garbage);
  await fileCheckDue();
  for (const _ of [1, 2]) expect(await attempt()).toContain("is corrupt");
  expect(await box.run(["log"])).toMatchObject({ code: 1, stderr: expect.stringContaining("is corrupt") });
  expect(readFileSync(file).equals(garbage)).toBe(true);
  writeFileSync(file, sound);
  expect(await attempt()).toBe("recorded");
  await expectAllLogged(box.guardHome, [proxy]);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, 6000)],
  ["damaged past its header", (bytes) => Buffer.from(bytes).fill(0xab, 4096)],
])("a file that is %s refuses calls and is left as it is", async (_, damage) => {
  const box = sandbox();
  await box.output("rules", "show");
  const file = join(box.guardHome, "store.db");
  const damaged = damage(readFileSync(file));
  writeFileSync(file, damaged);
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("echo"))).toContain("is corrupt");
  proxy.child.stdin.end();
  await proxy.exited;
  expect(proxy.ran()).toEqual([]);
  expect(readFileSync(file).equals(damaged)).toBe(true);
});

test("a store from a newer release is refused untouched, also by a proxy that is running", async () => {
  const { box, proxy, attempt, file } = await running();
  pragma(file, "user_version = 99");
  pragma(file, "wal_checkpoint(TRUNCATE)");
  await fileCheckDue();
  for (const _ of [1, 2]) expect(await attempt()).toContain("from a newer release");
  const before = readFileSync(file);
  proxy.child.stdin.end();
  await proxy.exited;
  expect(await box.run(["log"])).toMatchObject({ code: 1, stderr: expect.stringContaining("format 99") });
  expect(readFileSync(file).equals(before)).toBe(true);
});

test("a store that is removed while in use is made again", async () => {
  const { box, attempt } = await running();
  rmSync(box.guardHome, { recursive: true });
  await fileCheckDue();
  expect(await attempt()).toBe("recorded");
  expect(await box.lines("log")).toHaveLength(1);
});

test("eight proxies make one private store at once, and neither a backup nor their death loses a call", async () => {
  const box = sandbox();
  const proxies = Array.from({ length: 8 }, () => wrapRecorder(box));
  const answers = [];
  let n = 0;
  for (const proxy of proxies) {
    const next = async () => answers.push(textOf(await proxy.call("echo", { n: ++n }))) && setTimeout(next, 5);
    void next();
  }
  await expect.poll(() => proxies.every((proxy) => proxy.ran().length > 5)).toBe(true);
  const ranBefore = proxies.map((proxy) => proxy.ran()).map((calls) => ({ ran: () => calls }));
  const restored = scratchFolder();
  await box.output("backup", join(restored, "store.db"));
  for (const proxy of proxies) proxy.child.kill("SIGKILL");
  await Promise.all(proxies.map((proxy) => proxy.exited));

  expect(new Set(answers)).toEqual(new Set(["recorded"]));
  const paths = [
    box.guardHome,
    join(restored, "store.db"),
    ...readdirSync(box.guardHome).map((name) => join(box.guardHome, name)),
  ];
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
  expect(pragma(join(box.guardHome, "store.db"), "integrity_check")).toBe("ok");
  await expectAllLogged(box.guardHome, proxies);
  await expectAllLogged(restored, ranBefore);
});

test("an import that waits for its input blocks no call, and leaves no label if it is killed", async () => {
  const { box, attempt, file } = await running();
  const lines = Array.from({ length: 400 }, (_, n) => `${JSON.stringify(trace(n))}\n`).join("");
  const importer = box.start(["import", "-"]);
  importer.stdin.write(lines);
  const reader = new Sqlite(file, { readonly: true });
  await expect.poll(() => reader.prepare("SELECT count(*) FROM traces").pluck().get()).toBeGreaterThan(0);
  reader.close();
  expect(await attempt()).toBe("recorded");
  importer.kill("SIGKILL");
  expect(await box.output("export")).toBe("");
  expect(await box.json("import", box.write("traces.jsonl", lines))).toEqual({ added: 400, skipped: 0 });
});

test("the WAL stays bounded while a reader watches, lists and is half way through the labels", async () => {
  const home = scratchFolder();
  const [writer, reader] = [await scratchStore(home), await scratchStore(home)];
  await writer.labels.import(streamOf([trace(1), trace(2)]), "reviewer");
  await holdCall(writer);
  reader.watch(() => void reader.holds.pending());
  await reader.labels.all()[Symbol.asyncIterator]().next();
  for (let n = 0; n < 400; n++) {
    await writer.calls.record(newCall({ arguments: { text: "x".repeat(100_000) } }));
    await reader.calls.list({ limit: 1 });
  }
  expect(statSync(join(home, "store.db")).size).toBeGreaterThan(30e6);
  expect(statSync(join(home, "store.db-wal")).size).toBeLessThan(17e6);
});

test.each([
  "postgres://user:se/cret@127.0.0.1/db",
  "postgres://user:1#cret@127.0.0.1/db",
  "mysql://user:secret@127.0.0.1/db",
])("a URL such as %s is refused without being shown", async (url) => {
  const failure = await openStore("", url).catch(String);
  expect(failure).toMatch(/^InputError: the store's URL must look like/);
  expect(failure).not.toContain("cret");
});
