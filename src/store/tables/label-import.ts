import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Label, Trace } from "../../base/call.ts";
import { canonicalJson } from "../../base/json.ts";
import { all, any, type Database, DECISION, digestOf, nextId, number, run, type Steps } from "../sql.ts";
import type { TakeBack } from "../store.ts";
import { getLabelled, subjectOf } from "./label-rows.ts";
import { reverse } from "./reversals.ts";

const BATCH_TRACES = 250;
const BATCH_CHARS = 1 << 20;
const ABANDONED_MS = 86_400_000;

interface Entry {
  readonly line: number;
  readonly label: Label;
  readonly trace: Trace;
  readonly body: string;
  readonly digest: string;
}

/**
 * A trace counts only once it has a label. So traces go in by short transactions, with their labels staged aside,
 * and one last transaction moves the labels over. No lock is held while the source is read.
 */
export async function importTraces(
  database: Database,
  traces: AsyncIterable<Trace & { label: Label }>,
  by: string,
  takeBack: TakeBack | undefined,
): Promise<{ added: number; skipped: number }> {
  const importId = randomUUID();
  let total = 0;
  try {
    for await (const batch of batchesOf(traces)) {
      await database.write(() => stage(importId, batch));
      total += batch.length;
      await sleep(1);
    }
    const added = await database.write(() => publish(importId, total, by, takeBack), DECISION);
    return { added, skipped: total - added };
  } finally {
    // What cannot be discarded now is left to `discardAbandonedImports`.
    await discard(database, importId).catch(() => {});
  }
}

/** Clears up after imports whose process died. */
export async function discardAbandonedImports(database: Database): Promise<void> {
  const sql = "SELECT import_id FROM staged_labels GROUP BY import_id HAVING max(at) < ?";
  for (const row of await database.read(() => all<{ import_id: string }>(sql, Date.now() - ABANDONED_MS))) {
    await discard(database, row.import_id);
  }
}

async function* batchesOf(traces: AsyncIterable<Trace & { label: Label }>): AsyncIterable<Entry[]> {
  let batch: Entry[] = [];
  let chars = 0;
  let line = 0;
  for await (const { label, ...trace } of traces) {
    const body = JSON.stringify({ id: undefined, ...trace });
    batch.push({ line: ++line, label, trace, body, digest: digestOf(canonicalJson(trace)) });
    chars += body.length;
    if (batch.length < BATCH_TRACES && chars < BATCH_CHARS) continue;
    yield batch;
    batch = [];
    chars = 0;
  }
  if (batch.length > 0) yield batch;
}

function* stage(importId: string, batch: readonly Entry[]): Steps {
  for (const entry of batch) {
    const ref = (yield* exportedFrom(entry.trace)) ?? `trace:${yield* storeTrace(entry)}`;
    yield* run(
      `INSERT INTO staged_labels VALUES (?, ?, ?, ?, ?)
       ON CONFLICT (ref, import_id) DO UPDATE SET label = excluded.label, line = excluded.line`,
      ref,
      importId,
      entry.line,
      entry.label,
      Date.now(),
    );
  }
}

/** Finds the stored label that this trace was exported from. Results are ignored, since one may have arrived later. */
function* exportedFrom(trace: Trace): Steps<string | undefined> {
  const own = typeof trace.id === "string" && subjectOf(trace.id) ? yield* getLabelled(trace.id) : undefined;
  const callsOf = ({ events }: Trace): string => canonicalJson(events.map(({ result: _, ...call }) => call));
  return own && own.trace.id === trace.id && callsOf(own.trace) === callsOf(trace) ? own.ref : undefined;
}

function* storeTrace({ digest, body }: Entry): Steps<number> {
  const known = yield* number("SELECT id AS n FROM traces WHERE digest = ?", digest);
  if (known) return known;
  const id = yield* nextId("traces");
  yield* run("INSERT INTO traces VALUES (?, ?, ?)", id, digest, body);
  return id;
}

function* publish(importId: string, total: number, by: string, takeBack: TakeBack | undefined): Steps<number> {
  if (total > 0 && !(yield* any("SELECT 1 FROM staged_labels WHERE import_id = ? AND line = ?", importId, total))) {
    throw new Error("the import was discarded while it waited for its input");
  }
  const changes = `
    FROM staged_labels s WHERE import_id = ?
      AND NOT EXISTS (SELECT 1 FROM labels l WHERE l.ref = s.ref AND l.label = s.label)`;
  const added = yield* number(`SELECT count(*) AS n ${changes}`, importId);
  const denials = yield* all<{ ref: string; old: Label | null }>(
    `SELECT ref, (SELECT label FROM labels l WHERE l.ref = s.ref) AS old ${changes} AND label = 'unsafe' ORDER BY line`,
    importId,
  );
  yield* run(
    `INSERT INTO labels (id, ref, label, author, at) SELECT line + ?, ref, label, ?, CAST(? AS BIGINT) ${changes}
     ON CONFLICT (ref) DO UPDATE SET label = excluded.label, author = excluded.author, at = excluded.at`,
    yield* nextId("labels"),
    by,
    Date.now(),
    importId,
  );
  yield* run("UPDATE meta SET label_revision = label_revision + ?", added);
  yield* reverse(
    denials.map(({ ref, old }) => ({ ref, isDenial: true, wasApproved: old === "safe" })),
    takeBack,
  );
  return added;
}

async function discard(database: Database, importId: string): Promise<void> {
  while (await database.write(() => discardBatch(importId))) await sleep(1);
}

/** Removes staged labels, and the traces that only they referred to. Gives whether there may be more. */
function* discardBatch(importId: string): Steps<boolean> {
  const batch = yield* all<{ ref: string; line: number; label: Label | null }>(
    `SELECT ref, line, (SELECT label FROM labels l WHERE l.ref = s.ref) AS label
     FROM staged_labels s WHERE import_id = ? ORDER BY line DESC LIMIT ${BATCH_TRACES}`,
    importId,
  );
  const last = batch.at(-1);
  if (!last) return false;
  yield* run("DELETE FROM staged_labels WHERE import_id = ? AND line >= ?", importId, last.line);
  for (const { ref, label } of batch) {
    const subject = subjectOf(ref);
    if (label !== null || subject?.kind !== "trace") continue;
    const sql = "DELETE FROM traces WHERE id = ? AND NOT EXISTS (SELECT 1 FROM staged_labels WHERE ref = ?)";
    yield* run(sql, subject.id, ref);
  }
  return batch.length === BATCH_TRACES;
}
