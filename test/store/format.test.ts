import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { needsPostgres, query, scratchDatabase } from "../support/postgres.ts";
import { jsonLines, projectFile, sandbox } from "../support/sandbox.ts";
import { newCall, scratchFolder, scratchStore } from "../support/store.ts";
import { placeFirstFormat, placeFormat, readWhole } from "./whole.ts";

function select(home, sql) {
  const database = new Sqlite(join(home, "store.db"));
  const values = database.prepare(sql).pluck().all();
  database.close();
  return values;
}

const tablesOf = (home) => select(home, "SELECT name FROM sqlite_schema WHERE type = 'table'");

test("a store of the first format opens whole", async () => {
  const box = sandbox();
  const expected = placeFirstFormat(box.guardHome);
  for (const table of tablesOf(box.guardHome))
    expect(select(box.guardHome, `SELECT 1 FROM ${table}`), table).not.toEqual([]);
  expect(await readWhole(await scratchStore(box.guardHome))).toMatchObject(expected);
  expect(await box.lines("log")).toHaveLength(expected.calls.length);
  expect(jsonLines(await box.output("export"))).toHaveLength(expected.labels.length);
  expect(await box.output("rules", "show")).toContain("@risky_delete");
});

test("a store of the second format opens whole, with its habits and their origins", async () => {
  const box = sandbox();
  const { whole, habits, declined } = placeFormat(2, box.guardHome);
  for (const table of tablesOf(box.guardHome))
    expect(select(box.guardHome, `SELECT 1 FROM ${table}`), table).not.toEqual([]);
  const store = await scratchStore(box.guardHome);
  expect(await readWhole(store)).toMatchObject(whole);
  expect((await store.labels.declined()).map(({ ref }) => ref)).toEqual(declined);
  expect(await box.json("habits")).toMatchObject(habits.map(({ text, ...facts }) => facts));
});

describe("on PostgreSQL", () => {
  needsPostgres();

  test("a store of the first format opens whole, and owes a run", async () => {
    const url = await scratchDatabase();
    await query(url, readFileSync(projectFile("test/fixtures/store-format-1.sql"), "utf8"));
    const store = await scratchStore("", url);
    expect(await readWhole(store)).toMatchObject(placeFirstFormat(scratchFolder()));
    expect(await store.runs.isOwed()).toBe(true);
    expect(await store.calls.record(newCall())).toBeGreaterThan(0);
  });
});

test("a store of the first format ends up with the tables of a new one", async () => {
  const [old, fresh] = [scratchFolder(), scratchFolder()];
  placeFirstFormat(old);
  for (const home of [old, fresh]) await (await scratchStore(home)).close();
  const schemaOf = (home) => select(home, "SELECT sql FROM sqlite_schema ORDER BY name").join().replace(/\s+/g, " ");
  expect(schemaOf(old)).toBe(schemaOf(fresh));
});

test("ageing out clears up after an import that died", async () => {
  const home = scratchFolder();
  const { labels } = placeFirstFormat(home);
  const store = await scratchStore(home);
  await store.calls.prune(Date.now());
  expect((await readWhole(store)).labels).toMatchObject(labels);
  expect([select(home, "SELECT count(*) FROM staged_labels"), select(home, "SELECT count(*) FROM traces")]).toEqual([
    [0],
    [1],
  ]);
});

describe("backup", () => {
  test("the copy is a whole store", async () => {
    const box = sandbox();
    const expected = placeFirstFormat(box.guardHome);
    const restored = scratchFolder();
    expect(await box.json("backup", join(restored, "store.db"))).toMatchObject({ file: join(restored, "store.db") });
    expect(await readWhole(await scratchStore(restored))).toMatchObject(expected);
  });

  test("it replaces no file, and names what is missing", async () => {
    const box = sandbox();
    const failure = async (file) => {
      const { code, stderr } = await box.run(["backup", file]);
      return `${code} ${stderr}`;
    };
    expect(await failure("copy.db")).toMatch(/^2 there is no store/);
    placeFirstFormat(box.guardHome);
    const file = box.write("notes.txt", "mine");
    expect(await failure(file)).toMatch(/^2 .*already exists/);
    expect(readFileSync(file, "utf8")).toBe("mine");
    expect(await failure("missing/copy.db")).toMatch(/^2 cannot write .*copy\.db: .*no such file/);
    writeFileSync(join(box.guardHome, "store.db"), "not a database, though long enough to be one".repeat(9));
    expect(await failure("copy.db")).toMatch(/^1 .*is corrupt/);
  });
});

describe("migrate", () => {
  needsPostgres();

  test("a SQLite store moves to PostgreSQL whole, and only into an unused one", async () => {
    const url = await scratchDatabase();
    const box = sandbox({ AUTOSPEC_STORE: url });
    const expected = placeFirstFormat(box.guardHome);
    await box.output("rules", "show");
    expect(await box.json("migrate")).toMatchObject({ calls: expected.calls.length, labels: expected.labels.length });
    for (const table of tablesOf(box.guardHome)) {
      const [{ count }] = await query(url, `SELECT count(*) FROM autospec.${table}`);
      expect([Number(count)], table).toEqual(select(box.guardHome, `SELECT count(*) FROM ${table}`));
    }
    const store = await scratchStore("", url);
    expect(await readWhole(store)).toMatchObject(expected);
    expect(await store.calls.record(newCall())).toBeGreaterThan(expected.calls[0].id);

    const again = await box.run(["migrate"]);
    expect(again).toMatchObject({ code: 2, stderr: expect.stringContaining("already in use") });
    expect(again.stderr).not.toContain(new URL(url).password);
    expect(await store.calls.list({ limit: 100 })).toHaveLength(expected.calls.length + 1);
  });

  test("a move that fails half way leaves nothing behind", async () => {
    const url = await scratchDatabase();
    const box = sandbox({ AUTOSPEC_STORE: url });
    placeFirstFormat(box.guardHome);
    const store = await scratchStore("", url);
    await query(url, "ALTER TABLE autospec.traces ADD CONSTRAINT no_room CHECK (false)");
    expect(await box.run(["migrate"])).toMatchObject({ code: 1, stderr: expect.stringContaining("no_room") });
    expect(await store.calls.list({ limit: 1 })).toEqual([]);
  });
});
