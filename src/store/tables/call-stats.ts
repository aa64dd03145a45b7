import type { DayStats, RuleStats } from "../records.ts";
import { all, number, run, type Steps } from "../sql.ts";

const DAY_MS = 86_400_000;
const COUNT_EVERY = 500;

const BY_DAY = `
  SELECT at / ${DAY_MS} AS day, count(*) AS calls, count(CASE WHEN verdict = 'ask' THEN 1 END) AS prompts FROM calls`;

/**
 * Calls are added to the table `days` in bulk, so that neither a commit nor a report pays for it. The newest are left
 * out, because in PostgreSQL a smaller id may be committed later.
 */
export function* countDaysIfDue(newIds: readonly number[]): Steps {
  const due = newIds.findLast(isCountDue);
  if (due !== undefined) yield* countDays(due - COUNT_EVERY);
}

export function isCountDue(id: number): boolean {
  return id % COUNT_EVERY === 0;
}

export function* countDays(lastCall: number): Steps {
  // An update, so that it locks the row.
  const counted = yield* number("UPDATE meta SET counted_call = counted_call RETURNING counted_call AS n");
  if (lastCall <= counted) return;
  yield* run(
    `INSERT INTO days ${BY_DAY} WHERE id > ? AND id <= ? GROUP BY 1
     ON CONFLICT (day) DO UPDATE SET calls = days.calls + excluded.calls, prompts = days.prompts + excluded.prompts`,
    counted,
    lastCall,
  );
  yield* run("UPDATE meta SET counted_call = ?", lastCall);
}

export function* dayStats(since: number): Steps<DayStats[]> {
  const rows = yield* all<{ day: number; calls: number; prompts: number }>(
    `SELECT day, sum(calls) AS calls, sum(prompts) AS prompts
     FROM (SELECT * FROM days UNION ALL ${BY_DAY} WHERE id > (SELECT counted_call FROM meta) GROUP BY 1) AS parts
     WHERE day >= ? GROUP BY day ORDER BY day`,
    Math.floor(since / DAY_MS),
  );
  return rows.map((row) => ({ ...row, day: new Date(row.day * DAY_MS).toISOString().slice(0, 10) }));
}

export function ruleStats(): Steps<RuleStats[]> {
  return all<RuleStats>(`
    SELECT fires.rule, fired, coalesce(approved, 0) AS approved, coalesce(denied, 0) AS denied
    FROM (SELECT rule, count(*) AS fired FROM firings GROUP BY rule) AS fires
    LEFT JOIN (
      SELECT rule, sum(approved) AS approved, sum(1 - approved) AS denied
      FROM holds CROSS JOIN firings WHERE call_id = holds.id GROUP BY rule
    ) AS answers ON answers.rule = fires.rule
    ORDER BY fired DESC, fires.rule`);
}
