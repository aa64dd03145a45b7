import { setTimeout as sleep } from "node:timers/promises";
import { all, type Database, forRows, run, type Steps } from "../sql.ts";
import { countDays } from "./call-stats.ts";
import { discardAbandonedImports } from "./label-import.ts";
import { WAS_DECLINED } from "./label-rows.ts";

const BATCH = 500;

/** The rows are of one column, so their list is `(?), (?)`. */
const deleteFrom = (table: string, column: string): ReturnType<typeof forRows> =>
  forRows((list) => `DELETE FROM ${table} WHERE ${column} IN (${list})`);

const DELETE_CALLS = [
  deleteFrom("firings", "call_id"),
  deleteFrom("habit_uses", "call_id"),
  deleteFrom("call_digests", "call_id"),
  deleteFrom("holds", "id"),
  deleteFrom("calls", "id"),
];

/** Small transactions with pauses between them, so that live calls get their turn. */
export async function prune(database: Database, before: number): Promise<number> {
  let removed = 0;
  for (let after: number | undefined = 0; after !== undefined; await sleep(2)) {
    const start: number = after;
    const batch = await database.write(() => pruneCalls(start, before));
    removed += batch.removed;
    after = batch.next;
  }
  while (await database.write(() => pruneSessions(before))) await sleep(2);
  await database.write(() => run("DELETE FROM reviewers WHERE present_until < ?", Date.now()));
  await discardAbandonedImports(database);
  return removed;
}

/** Ids rise with time, so pruning ends at the first batch of recent calls. Calls dated in the future do not end it. */
function* pruneCalls(after: number, before: number): Steps<{ removed: number; next?: number }> {
  const rows = yield* all<{ id: number; at: number; kept: number }>(
    `SELECT id, at, CASE WHEN
       EXISTS (SELECT 1 FROM labels WHERE call_id = c.id)
       OR EXISTS (SELECT 1 FROM labels WHERE ref = 'session:' || c.session AND last_call >= c.id)
       OR (${WAS_DECLINED})
       OR EXISTS (SELECT 1 FROM holds h WHERE h.id = c.id AND state IN ('pending', 'answered') AND expires_at > ?)
     THEN 1 ELSE 0 END AS kept
     FROM calls c WHERE id > ? ORDER BY id LIMIT ${BATCH}`,
    Date.now(),
    after,
  );
  const old = rows.filter((row) => row.at < before);
  const ids = old.filter((row) => !row.kept).map((row) => row.id);
  const last = ids.at(-1);
  if (last !== undefined) {
    yield* countDays(last);
    yield* run("UPDATE meta SET pruned_call = ? WHERE pruned_call < ?", last, last);
    for (const remove of DELETE_CALLS) yield* remove(ids.map((id) => [id]));
  }
  const goesOn = old.length > 0 || rows.some((row) => row.at > Date.now());
  return { removed: ids.length, next: goesOn ? rows[BATCH - 1]?.id : undefined };
}

/** A halted session stays until a person resumes it. Gives whether there may be more. */
function* pruneSessions(before: number): Steps<boolean> {
  const idle = yield* all<{ id: string }>(
    `DELETE FROM sessions WHERE last_seen_at < ? AND id IN (
       SELECT id FROM sessions s WHERE last_seen_at < ? AND halted IS NULL
         AND NOT EXISTS (SELECT 1 FROM calls WHERE session = s.id)
         AND NOT EXISTS (SELECT 1 FROM labels WHERE ref = 'session:' || s.id)
       LIMIT 10)
     RETURNING id`,
    before,
    before,
  );
  for (const { id } of idle) yield* run("DELETE FROM notes WHERE session = ?", id);
  return idle.length > 0;
}
