import type { Label } from "../../base/call.ts";
import type { LabelDigest } from "../records.ts";
import { all, type Database, forRows, run, type SqlValue } from "../sql.ts";

/** A cache of evolution's reading of each label and each recent call. A missing row is computed again. */

const PAGE = 2000;

const keepRows = forRows(
  (list) => `
    INSERT INTO digests VALUES ${list}
    ON CONFLICT (ref) DO UPDATE SET basis = excluded.basis, labelled_at = excluded.labelled_at, body = excluded.body`,
);

export async function* digestPages(database: Database, basis: string, only?: Label): AsyncIterable<LabelDigest[]> {
  const sql = `
    SELECT l.id, l.ref, l.label, l.at, d.body FROM labels l
    LEFT JOIN digests d ON d.ref = l.ref AND d.basis = ? AND d.labelled_at = l.at
    WHERE l.id > ? ${only ? "AND l.label = ?" : ""} ORDER BY l.id LIMIT ${PAGE}`;
  for (let after: number | undefined = 0; after !== undefined; ) {
    const parameters: SqlValue[] = only ? [basis, after, only] : [basis, after];
    const page = await database.read(() => all<LabelDigest & { id: number }>(sql, ...parameters));
    yield page;
    after = page[PAGE - 1]?.id;
  }
}

export async function keepDigests(
  database: Database,
  basis: string,
  digests: readonly { ref: string; at: number; body: string }[],
): Promise<void> {
  await database.write(() => keepRows(digests.map(({ ref, at, body }) => [ref, basis, at, body])));
}

const keepCallRows = forRows(
  (list) => `
    INSERT INTO call_digests VALUES ${list}
    ON CONFLICT (call_id) DO UPDATE SET basis = excluded.basis, body = excluded.body`,
);

export async function callDigests(database: Database, basis: string): Promise<Map<number, string>> {
  const sql = "SELECT call_id, body FROM call_digests WHERE basis = ?";
  const rows = await database.read(() => all<{ call_id: number; body: string }>(sql, basis));
  return new Map(rows.map((row) => [row.call_id, row.body]));
}

export async function keepCallDigests(
  database: Database,
  basis: string,
  digests: readonly (readonly [id: number, body: string])[],
  oldest: number,
): Promise<void> {
  await database.write(function* () {
    yield* run("DELETE FROM call_digests WHERE call_id < ?", oldest);
    yield* keepCallRows(digests.map(([id, body]) => [id, basis, body]));
  });
}
