import { once } from "node:events";
import { connect, createServer } from "node:net";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { openStore } from "../../src/store/open.ts";
import { needsPostgres, query, scratchDatabase } from "../support/postgres.ts";
import { newCall, scratchStore } from "../support/store.ts";
import { storeContract } from "./contract/index.ts";

needsPostgres();

storeContract(async () => {
  const url = await scratchDatabase();
  return () => scratchStore("", url);
});

test("eight connections make the store at once, and lose no call or note", async () => {
  const url = await scratchDatabase();
  const stores = await Promise.all(Array.from({ length: 8 }, () => scratchStore("", url)));
  expect(new Set(stores.map((store) => store.salt)).size).toBe(1);
  const write = async (store, writer) => {
    for (let n = 0; n < 20; n++) {
      const sessions = writer % 2 ? ["a", "b"] : ["b", "a"];
      const notes = [[`${writer}/${n}`, n]];
      await Promise.all(sessions.map((session) => store.calls.record(newCall({ session }), { session, notes })));
    }
  };
  await Promise.all(stores.map(write));
  expect(await stores[0].calls.list({ limit: 999 })).toHaveLength(320);
  expect((await stores[0].sessions.state("a", 0)).notes).toHaveLength(160);
});

test("a store from a newer release is refused, also by a replica that is running", async () => {
  const url = await scratchDatabase();
  const running = await scratchStore("", url);
  await query(url, "UPDATE autospec.format SET version = 99");
  await expect(openStore("", url)).rejects.toThrow(/format 99, from a newer release/);
  await expect.poll(() => running.ping().catch(String)).toMatch(/newer release/);
  expect(await query(url, "SELECT version FROM autospec.format")).toEqual([{ version: 99 }]);
});

test("a lock that is never released fails all waiting writes with the cause, until it goes", async () => {
  const url = await scratchDatabase();
  const store = await scratchStore("", url);
  const locker = new pg.Client(url);
  await locker.connect();
  onTestFinished(() => locker.end());
  await locker.query("BEGIN; LOCK autospec.calls, autospec.meta");
  const writes = [store.calls.record(newCall()), ...Array.from({ length: 40 }, () => store.ping())];
  for (const failure of await Promise.all(writes.map((write) => write.catch(String))))
    expect(failure).toMatch(/is locked/);
  await locker.query("ROLLBACK");
  expect(await store.calls.record(newCall())).toBeGreaterThan(0);
});

test("a database that goes silent fails a call in time, and the store works again afterwards", async () => {
  const url = new URL(await scratchDatabase());
  let isSilent = false;
  const link = createServer((near) => {
    const far = connect(Number(url.port), url.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from
        .on("data", (bytes) => isSilent || to.write(bytes))
        .on("error", () => {})
        .on("close", () => to.destroy());
    }
  });
  await once(link.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void link.close());
  const store = await scratchStore("", Object.assign(new URL(url), { port: link.address().port }).href);
  isSilent = true;
  await expect(store.calls.record(newCall())).rejects.toThrow(/timeout/);
  isSilent = false;
  expect(await store.calls.get(await store.calls.record(newCall({ tool: "later" })))).toMatchObject({ tool: "later" });
});

test("a refused login does not show the password", async () => {
  const url = Object.assign(new URL(await scratchDatabase()), { password: "not-the-password" });
  const failure = await openStore("", url.href).catch(String);
  expect(failure).toContain(`${url.host}${url.pathname} refused the login`);
  expect(failure).not.toContain("not-the-password");
});
