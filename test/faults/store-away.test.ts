import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { textOf, wrapRecorder } from "../support/wire.ts";

test("while the store is locked, calls are refused with the cause, and afterwards they pass again", async () => {
  const box = sandbox();
  const proxy = wrapRecorder(box);
  await proxy.call("before");
  const lock = new Sqlite(join(box.guardHome, "store.db"));
  lock.exec("BEGIN IMMEDIATE");
  expect(textOf(await proxy.call("during"))).toMatch(/could not check this call.*locked/s);
  lock.close();
  await proxy.call("after");
  expect(proxy.ran().map(({ name }) => name)).toEqual(["before", "after"]);
});

test("with a corrupt store the proxy still relays, refuses calls, leaves the file alone and recovers without it", async () => {
  const box = sandbox();
  const garbage = "not a database ".repeat(500);
  const file = box.write(".autospec/store.db", garbage);
  const proxy = wrapRecorder(box);
  expect((await proxy.ask("tools/list")).result).toEqual({ tools: [] });
  expect(textOf(await proxy.call("during"))).toMatch(/could not check this call.*store\.db/s);
  expect(readFileSync(file, "utf8")).toBe(garbage);
  rmSync(file);
  await proxy.call("after");
  expect(proxy.ran().map(({ name }) => name)).toEqual(["after"]);
});
