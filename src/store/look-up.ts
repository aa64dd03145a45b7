import { all, type Database, forRows } from "./sql.ts";

/**
 * A read by one key, for those that each request makes. `sqlFor` gets the list of keys, `(?), (?)`, and selects each
 * row's key as `found`. Where a statement costs a round trip, reads that arrive together, or during one, share the next.
 * None shares a statement that began before it, so each sees all that was committed by then.
 */
export function lookUp<Row>(
  database: Database,
  sqlFor: (list: string) => string,
): (key: string) => Promise<Row | undefined> {
  if (!database.isRemote) {
    const sql = sqlFor("(?)");
    return async (key) => (await database.read(() => all<Row>(sql, key)))[0];
  }
  const select = forRows<Row & { found: string }>(sqlFor);
  let next: { keys: Set<string>; rows: Promise<Map<string, Row>> } | undefined;
  let previous: Promise<unknown> = Promise.resolve();

  async function readAfter(earlier: Promise<unknown>, keys: ReadonlySet<string>): Promise<Map<string, Row>> {
    await earlier.catch(() => {});
    await new Promise(setImmediate);
    next = undefined;
    const rows = await database.read(() => select([...keys].map((key) => [key])));
    return new Map(rows.map((row) => [row.found, row]));
  }

  return async (key) => {
    if (!next) {
      const keys = new Set<string>();
      next = { keys, rows: readAfter(previous, keys) };
      previous = next.rows;
    }
    next.keys.add(key);
    return (await next.rows).get(key);
  };
}
