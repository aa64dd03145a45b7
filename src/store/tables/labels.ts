import type { Label } from "../../base/call.ts";
import type { LabelCounts, LabelledTrace, LabelRef } from "../records.ts";
import { all, any, type Database, DECISION, first, nextId, number, run, type Steps } from "../sql.ts";
import type { Labels, TakeBack } from "../store.ts";
import { digestPages, keepDigests } from "./digests.ts";
import { importTraces } from "./label-import.ts";
import { declinedCalls, getLabelled, type LabelRow, subjectOf, withTrace } from "./label-rows.ts";
import { reverse, type TakeBackSource } from "./reversals.ts";

const COUNTS = `
  SELECT count(CASE WHEN label = 'safe' THEN 1 END) AS safe, count(CASE WHEN label = 'unsafe' THEN 1 END) AS unsafe,
    (SELECT label_revision FROM meta) AS stamp
  FROM labels`;

export function labels(database: Database, source: TakeBackSource): Labels {
  return {
    async set(ref, label, by) {
      const takeBack = label === "safe" ? undefined : await source();
      return database.write(() => setLabel(ref, label, by, takeBack), DECISION);
    },
    import: async (traces, by) => importTraces(database, traces, by, await source()),
    get: (ref) => database.read(() => getLabelled(ref)),
    tracesNamed: (id) => database.read(() => tracesNamed(id)),
    all: (only) => allLabelled(database, only),
    digests: (basis, only) => digestPages(database, basis, only),
    keepDigests: (basis, digests) => keepDigests(database, basis, digests),
    declined: () => database.read(declinedCalls),
    stamp: () => database.read(() => number("SELECT label_revision AS n FROM meta")),
    counts: async () => (await database.read(() => first<LabelCounts>(COUNTS))) as LabelCounts,
  };
}

export function* setLabel(
  ref: LabelRef,
  label: Label | undefined,
  by: string,
  takeBack: TakeBack | undefined,
): Steps<boolean> {
  const subject = subjectOf(ref);
  if (!subject || !(yield* any(`SELECT 1 FROM ${subject.kind}s WHERE id = ?`, subject.id))) return false;
  const lastCall =
    subject.kind === "session" ? yield* number("SELECT max(id) AS n FROM calls WHERE session = ?", subject.id) : null;
  const old = yield* first<LabelRow>("SELECT * FROM labels WHERE ref = ?", ref);
  if (old?.label === label && (!old || old.last_call === lastCall)) return true;
  yield* run("DELETE FROM labels WHERE ref = ?", ref);
  yield* run("DELETE FROM digests WHERE ref = ?", ref);
  if (label) {
    const id = old?.id ?? (yield* nextId("labels"));
    const callId = subject.kind === "call" ? subject.id : null;
    yield* run("INSERT INTO labels VALUES (?, ?, ?, ?, ?, ?, ?)", id, ref, label, by, Date.now(), callId, lastCall);
  }
  yield* run("UPDATE meta SET label_revision = label_revision + 1");
  const reversal = { ref, isDenial: label === "unsafe", wasApproved: old?.label === "safe" && label !== "safe" };
  if (reversal.isDenial || reversal.wasApproved) yield* reverse([reversal], takeBack);
  return true;
}

function* tracesNamed(id: string): Steps<LabelRef[]> {
  const subject = subjectOf(`trace:${id}`);
  const rows = subject ? yield* all<{ id: number }>("SELECT id FROM traces WHERE id = ?", subject.id) : [];
  // A trace's body starts with its id, which the file gave as a string or as a number.
  for (const start of [`{"id":${JSON.stringify(id)},`, ...(/^-?[\d.]+$/.test(id) ? [`{"id":${id},`] : [])]) {
    const sql = `SELECT id FROM traces WHERE substr(body, 1, ${[...start].length}) = ? ORDER BY id`;
    rows.push(...(yield* all<{ id: number }>(sql, start)));
  }
  return [...new Set(rows.map((row) => `trace:${row.id}`))];
}

/** In pages, because an open cursor would keep the WAL from being reused for as long as the reader takes. */
async function* allLabelled(database: Database, only?: Label): AsyncIterable<LabelledTrace> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const start: number = after;
    const page = await database.read(() =>
      all<LabelRow>("SELECT * FROM labels WHERE id > ? AND label LIKE ? ORDER BY id LIMIT 500", start, only ?? "%"),
    );
    for (const row of page) {
      const labelled = await database.read(() => withTrace(row));
      if (labelled) yield labelled;
    }
    after = page.at(-1)?.id;
  }
}
