import { all, type Database, run } from "../sql.ts";
import type { CallLog } from "../store.ts";
import { selectCalls } from "./call-rows.ts";
import { callOutlines, searchCalls } from "./call-search.ts";
import { dayStats, ruleStats } from "./call-stats.ts";
import type { CallWriter } from "./call-writer.ts";
import { prune } from "./prune.ts";

/** With `session = ?`, PostgreSQL may walk the whole log backwards instead of using the session's index. */
const RECENT_TIMES = `
  SELECT at FROM (
    SELECT at, server, tool FROM calls WHERE session BETWEEN ? AND ? ORDER BY session DESC, id DESC LIMIT 1000
  ) AS recent
  WHERE server = ? AND tool = ? AND at >= ? ORDER BY at`;

export function callLog(database: Database, writer: CallWriter): CallLog {
  return {
    record: (call, change) => writer.record(call, change),
    recordNow: (call) => writer.recordNow(call),
    setOutcome: (id, outcome) =>
      database.write(() => run("UPDATE calls SET outcome = ? WHERE id = ?", outcome, id), { concurrent: true }),
    attachResult: (id, result) => writer.attachResult(id, result),
    get: async (id) => (await database.read(() => selectCalls("WHERE c.id = ?", id)))[0],
    list: (query) => searchCalls(database, query),
    async recentTimes(session, server, tool, since) {
      const rows = await database.read(() => all<{ at: number }>(RECENT_TIMES, session, session, server, tool, since));
      return rows.map((row) => row.at);
    },
    outlines: (since) => callOutlines(database, since),
    ruleStats: () => database.read(ruleStats),
    dayStats: (since) => database.read(() => dayStats(since)),
    prune: (before) => prune(database, before),
  };
}
