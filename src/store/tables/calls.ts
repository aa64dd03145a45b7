import { all, any, type Database, DECISION, run, type Steps } from "../sql.ts";
import type { CallLog, TakeBack } from "../store.ts";
import { selectCalls } from "./call-rows.ts";
import { briefCalls, searchCalls } from "./call-search.ts";
import { dayStats, ruleStats } from "./call-stats.ts";
import type { CallWriter } from "./call-writer.ts";
import { callDigests, keepCallDigests } from "./digests.ts";
import { WAS_DECLINED } from "./label-rows.ts";
import { prune } from "./prune.ts";
import { reverse, type TakeBackSource } from "./reversals.ts";

/** With `session = ?`, PostgreSQL may walk the whole log backwards instead of using the session's index. */
const RECENT_TIMES = `
  SELECT at FROM (
    SELECT at, server, tool FROM calls WHERE session BETWEEN ? AND ? ORDER BY session DESC, id DESC LIMIT 1000
  ) AS recent
  WHERE server = ? AND tool = ? AND at >= ? ORDER BY at`;

export function callLog(database: Database, writer: CallWriter, source: TakeBackSource): CallLog {
  return {
    record: (call, change) => writer.record(call, change),
    recordNow: (call) => writer.recordNow(call),
    async setOutcome(id, outcome) {
      if (outcome !== "declined") {
        return database.write(() => run("UPDATE calls SET outcome = ? WHERE id = ?", outcome, id), {
          concurrent: true,
        });
      }
      const takeBack = await source();
      return database.write(() => decline(id, takeBack), DECISION);
    },
    attachResult: (id, result) => writer.attachResult(id, result),
    get: async (id) => (await database.read(() => selectCalls("WHERE c.id = ?", id)))[0],
    list: (query) => searchCalls(database, query),
    async recentTimes(session, server, tool, since) {
      const rows = await database.read(() => all<{ at: number }>(RECENT_TIMES, session, session, server, tool, since));
      return rows.map((row) => row.at);
    },
    briefs: (since) => briefCalls(database, since),
    ruleStats: () => database.read(ruleStats),
    async habitUses() {
      const sql = "SELECT habit, count(*) AS n FROM habit_uses GROUP BY habit";
      const rows = await database.read(() => all<{ habit: string; n: number }>(sql));
      return new Map(rows.map(({ habit, n }) => [habit, n]));
    },
    digests: (basis) => callDigests(database, basis),
    keepDigests: (basis, digests, oldest) => keepCallDigests(database, basis, digests, oldest),
    dayStats: (since) => database.read(() => dayStats(since)),
    prune: (before) => prune(database, before),
  };
}

/** A declined call gets no label. The labels' stamp rises all the same, so that evolution notices it. */
function* decline(id: number, takeBack: TakeBack | undefined): Steps {
  yield* run("UPDATE calls SET outcome = 'declined' WHERE id = ?", id);
  const sql = `SELECT 1 FROM calls c WHERE id = ? AND ${WAS_DECLINED} AND NOT EXISTS (SELECT 1 FROM labels WHERE call_id = c.id)`;
  if (!(yield* any(sql, id))) return;
  yield* run("UPDATE meta SET label_revision = label_revision + 1");
  yield* reverse([{ ref: `call:${id}`, isDenial: true, wasApproved: false }], takeBack);
}
