import type Sqlite from "better-sqlite3";
import { InputError } from "../base/errors.ts";
import { openStore } from "./open.ts";
import { PostgresDatabase } from "./postgres/database.ts";
import { FORMAT } from "./schema.ts";
import { any, DECISION, decodeRows, forRows, run, type SqlValue, type Steps } from "./sql.ts";
import { openReader } from "./sqlite/snapshot.ts";

/** Whether a store holds any data. One that has only been opened holds at most the shipped rules. */
const IN_USE = `
  SELECT 1 FROM calls UNION ALL SELECT 1 FROM labels UNION ALL SELECT 1 FROM tokens UNION ALL SELECT 1 FROM proposals
  UNION ALL SELECT 1 FROM tool_pins UNION ALL SELECT 1 FROM versions WHERE body NOT LIKE '%"origin":"shipped"%' LIMIT 1`;

export interface Moved {
  /** The database, without its password. */
  readonly to: string;
  /** By table. */
  readonly rows: Readonly<Record<string, number>>;
}

/** Copies every row of the SQLite store, as it is at one moment, in one transaction. The SQLite store stays. */
export async function moveToPostgres(home: string, url: string): Promise<Moved> {
  const target = new PostgresDatabase(url);
  const source = await openInCurrentFormat(home);
  try {
    source.exec("BEGIN");
    return { to: target.address.name, rows: await target.write(() => copyAll(source, target.address.name), DECISION) };
  } finally {
    await target.close();
    source.close();
  }
}

async function openInCurrentFormat(home: string): Promise<Sqlite.Database> {
  const reader = openReader(home);
  if (reader.pragma("user_version", { simple: true }) === FORMAT) return reader;
  reader.close();
  await (await openStore(home)).close();
  return openReader(home);
}

function* copyAll(source: Sqlite.Database, targetName: string): Steps<Record<string, number>> {
  const sql = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY name";
  const tables = source.prepare<[], string>(sql).pluck().all();
  yield* run(`LOCK TABLE ${tables.join(", ")} IN EXCLUSIVE MODE`);
  if (yield* any(IN_USE)) {
    throw new InputError(`the PostgreSQL store ${targetName} is already in use\nhelp: migrate into an empty database`);
  }
  const rows: Record<string, number> = {};
  for (const table of tables) rows[table] = yield* copyTable(source, table);
  yield* run("SELECT setval('call_ids', greatest(pruned_call, (SELECT max(id) FROM calls)) + 1, false) FROM meta");
  return rows;
}

function* copyTable(source: Sqlite.Database, table: string): Steps<number> {
  const insert = forRows((list) => `INSERT INTO ${table} VALUES ${list}`);
  yield* run(`DELETE FROM ${table}`);
  let count = 0;
  const batch: SqlValue[][] = [];
  for (const row of source.prepare<[], SqlValue[]>(`SELECT * FROM ${table}`).raw().iterate()) {
    batch.push(decodeRows([row])[0] as SqlValue[]);
    if (++count % 128 === 0) yield* insert(batch.splice(0));
  }
  yield* insert(batch);
  return count;
}
