import type { RunOutcome, RunRecord } from "../records.ts";
import { all, any, type Database, DECISION, nextId, run, type Steps } from "../sql.ts";
import type { Runs } from "../store.ts";

interface RunRow {
  id: number;
  started_at: number;
  label_revision: number;
  outcome: RunRecord["outcome"];
  ended_at: number | null;
  detail: string | null;
}

export function runs(database: Database): Runs {
  const list = async (limit: number): Promise<RunRecord[]> =>
    (await database.read(() => all<RunRow>("SELECT * FROM runs ORDER BY id DESC LIMIT ?", limit))).map(toRecord);
  return {
    async begin(labelStamp) {
      const release = await database.tryRunLock();
      if (!release) return undefined;
      try {
        const id = await database.write(() => begin(labelStamp), DECISION);
        return { end: (outcome, detail) => database.write(() => end(id, outcome, detail), DECISION).finally(release) };
      } catch (error) {
        await release();
        throw error;
      }
    },
    async list(limit) {
      const newest = await list(limit);
      const release = newest[0]?.outcome === "running" && (await database.tryRunLock());
      if (!release) return newest;
      await database.write(failUnfinished, DECISION).finally(release);
      return list(limit);
    },
    isOwed: () => database.read(() => any("SELECT 1 FROM meta WHERE run_due = 1")),
    async counts() {
      const sql = "SELECT outcome, count(*) AS n FROM runs WHERE outcome <> 'running' GROUP BY outcome";
      const rows = await database.read(() => all<{ outcome: RunOutcome; n: number }>(sql));
      return Object.fromEntries(rows.map((row) => [row.outcome, row.n]));
    },
  };
}

/** Asks for a run of evolution at once, unless there has never been a label. */
export function oweRun(): Steps {
  return run("UPDATE meta SET run_due = 1 WHERE label_revision > 0");
}

/** The caller must hold the run lock, which proves that no run is alive. */
function failUnfinished(): Steps {
  return run(
    "UPDATE runs SET outcome = 'failed', ended_at = ?, detail = 'its process ended first' WHERE outcome = 'running'",
    Date.now(),
  );
}

function* begin(labelStamp: number): Steps<number> {
  yield* failUnfinished();
  yield* run("UPDATE meta SET run_due = 0");
  const id = yield* nextId("runs");
  yield* run("INSERT INTO runs VALUES (?, ?, ?, 'running', NULL, NULL)", id, Date.now(), labelStamp);
  return id;
}

function end(id: number, outcome: RunOutcome, detail: string): Steps {
  return run("UPDATE runs SET outcome = ?, ended_at = ?, detail = ? WHERE id = ?", outcome, Date.now(), detail, id);
}

function toRecord(row: RunRow): RunRecord {
  return {
    id: row.id,
    startedAt: row.started_at,
    labelStamp: row.label_revision,
    outcome: row.outcome,
    endedAt: row.ended_at ?? undefined,
    detail: row.detail ?? undefined,
  };
}
