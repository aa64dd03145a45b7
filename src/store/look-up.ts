import { all, type Database, forRows } from "./sql.ts";

/**
 * Batches reads by key, for the lookups that each request makes. `sqlFor` gets the list of keys, `(?), (?)`, each
 * followed by its `parts` if it has any, and selects each row's key as `found`. On a remote database, concurrent reads
 * share one statement. A read never joins a statement that is already running, so it sees all earlier commits.
 */
export function lookUp<Row>(
  database: Database,
  sqlFor: (list: string) => string,
): (key: string, ...parts: string[]) => Promise<Row | undefined> {
  if (!database.isRemote) {
    let sql: string | undefined;
    return async (...values) => {
      sql ??= sqlFor(`(${values.map(() => "?").join(", ")})`);
      const text = sql;
      return (await database.read(() => all<Row>(text, ...values)))[0];
    };
  }
  const select = forRows<Row & { found: string }>(sqlFor);
  let next: { keys: Map<string, string[]>; rows: Promise<Map<string, Row>> } | undefined;
  let previous: Promise<unknown> = Promise.resolve();

  async function readAfter(earlier: Promise<unknown>, keys: Map<string, string[]>): Promise<Map<string, Row>> {
    await earlier.catch(() => {});
    await new Promise(setImmediate);
    next = undefined;
    const rows = await database.read(() => select([...keys.values()]));
    return new Map(rows.map((row) => [row.found, row]));
  }

  return async (key, ...parts) => {
    if (!next) {
      const keys = new Map<string, string[]>();
      next = { keys, rows: readAfter(previous, keys) };
      previous = next.rows;
    }
    next.keys.set(key, [key, ...parts]);
    return (await next.rows).get(key);
  };
}
