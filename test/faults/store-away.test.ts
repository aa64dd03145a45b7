import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";
import { loadToolRules, textOf, wrapRecorder } from "../support/wire.ts";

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

test.each([
  ["its own process", false],
  ["a later process, after its own was killed", true],
])("a `stop` whose commit fails still halts the session for %s", async (_, isKilled) => {
  const box = sandbox({ AUTOSPEC_SESSION: "work" });
  await loadToolRules(box);
  const first = wrapRecorder(box);
  await first.call("before");
  const database = new Sqlite(join(box.guardHome, "store.db"));
  database.exec("CREATE TRIGGER fault BEFORE UPDATE OF halted ON sessions BEGIN SELECT RAISE(FAIL, 'no room'); END");
  expect(textOf(await first.call("stop"))).toContain("autospec resume");
  expect((await first.call("during")).result.isError).toBe(true);
  if (isKilled) first.child.kill("SIGKILL");
  if (isKilled) await first.exited;
  database.exec("DROP TRIGGER fault");
  const proxy = isKilled ? wrapRecorder(box) : first;
  // No further call is needed for the halt to reach the store.
  const stored = database.prepare("SELECT halted FROM sessions").pluck();
  if (!isKilled) await expect.poll(() => stored.get()).toContain("Reason for stop");
  database.close();
  expect(textOf(await proxy.call("after"))).toContain("halted");
  await box.output("resume");
  expect(textOf(await wrapRecorder(box).call("resumed"))).toBe("recorded");
  expect(first.ran().map(({ name }) => name)).toEqual(["before"]);
});
