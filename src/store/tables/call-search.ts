import { setImmediate as nextTurn } from "node:timers/promises";
import type { BriefCall, CallQuery, CallRecord } from "../records.ts";
import { all, type Database, number, type SqlValue } from "../sql.ts";
import { selectCalls } from "./call-rows.ts";

/** Ids looked at by one statement, so that a search for something rare blocks neither the process nor the WAL. */
const WINDOW = 20_000;
const PAGE = 500;

type Condition = readonly [sql: string, ...parameters: SqlValue[]];

export async function searchCalls(database: Database, query: CallQuery): Promise<CallRecord[]> {
  const isRising = query.after !== undefined;
  const conditions = conditionsOf(query, database.like);
  const text = query.text?.toLowerCase();
  const found: CallRecord[] = [];
  let low = (query.after ?? 0) + 1;
  let high = (query.before ?? Number.MAX_SAFE_INTEGER) - 1;
  while (found.length < query.limit && low <= high) {
    const edge = `SELECT ${isRising ? "min" : "max"}(id) AS n FROM calls WHERE id BETWEEN ? AND ?`;
    const start = await database.read(() => number(edge, low, high));
    if (start === 0) break;
    const end = isRising ? Math.min(high, start + WINDOW) : Math.max(low, start - WINDOW);
    const where = [...sourcesOf(query, isRising ? [start, end] : [end, start]), ...conditions];
    const limit = text ? PAGE : Math.min(PAGE, query.limit - found.length);
    const rest = `WHERE ${where.map(([sql]) => sql).join(" AND ")} ORDER BY c.id ${isRising ? "" : "DESC"} LIMIT ?`;
    const page = await database.read(() => selectCalls(rest, ...where.flatMap(([, ...values]) => values), limit));
    found.push(...(text ? page.filter((call) => mentions(call, text)) : page));
    const reached = page[limit - 1]?.id ?? end;
    if (isRising) low = reached + 1;
    else high = reached - 1;
    if (found.length < query.limit && Math.abs(end - start) === WINDOW) await nextTurn();
  }
  return found.slice(0, query.limit);
}

export async function* briefCalls(database: Database, since: number): AsyncIterable<BriefCall> {
  type BriefRow = Pick<BriefCall, "id" | "at" | "session" | "verdict" | "outcome" | "server" | "tool"> & {
    detail: string;
  };
  const sql = `SELECT id, at, session, verdict, outcome, server, tool, detail FROM calls
    WHERE id > ? AND at >= ? ORDER BY id LIMIT ${PAGE}`;
  for (let after: number | undefined = 0; after !== undefined; await nextTurn()) {
    const from: number = after;
    const rows = await database.read(() => all<BriefRow>(sql, from, since));
    for (const { detail, ...row } of rows) {
      const { context: _, ...rest } = JSON.parse(detail);
      yield Object.assign(row, rest);
    }
    after = rows[PAGE - 1]?.id;
  }
}

/** Narrows the candidates by the `firings`, `habit_uses` or `labels` table where the query allows, or else scans the id range. */
function sourcesOf({ rule, habit, labelled }: CallQuery, range: readonly number[]): Condition[] {
  const sources: Condition[] = [];
  if (rule !== undefined) {
    sources.push(["c.id IN (SELECT call_id FROM firings WHERE rule = ? AND call_id BETWEEN ? AND ?)", rule, ...range]);
  }
  if (habit !== undefined) {
    sources.push([
      "c.id IN (SELECT call_id FROM habit_uses WHERE habit = ? AND call_id BETWEEN ? AND ?)",
      habit,
      ...range,
    ]);
  }
  if (labelled) sources.push(["c.id IN (SELECT call_id FROM labels WHERE call_id BETWEEN ? AND ?)", ...range]);
  return sources.length > 0 ? sources : [["c.id BETWEEN ? AND ?", ...range]];
}

function conditionsOf(
  { since, session, server, verdict, outcome, labelled, text }: CallQuery,
  like: string,
): Condition[] {
  const conditions: Condition[] = [];
  if (since !== undefined) conditions.push(["c.at >= ?", since]);
  if (session !== undefined) conditions.push(["c.session = ?", session]);
  if (server !== undefined) conditions.push(["c.server = ?", server]);
  if (verdict === "allow") conditions.push(["c.verdict = 'allow'"]);
  else if (verdict) conditions.push(["c.verdict <> 'allow' AND c.verdict = ?", verdict]);
  if (outcome) conditions.push(["c.outcome = ?", outcome]);
  if (labelled === false) conditions.push(["l.id IS NULL"]);
  if (text) {
    const pattern = loosePattern(text);
    conditions.push([`(c.arguments ${like} ? OR c.tool ${like} ? OR c.server ${like} ?)`, pattern, pattern, pattern]);
  }
  return conditions;
}

/**
 * A LIKE pattern that matches all that `mentions` does. Characters that JSON escapes, or whose case the database cannot
 * ignore, become wildcards.
 */
function loosePattern(text: string): string {
  const parts = [...text.slice(0, 100)].map((character) => {
    const isEscaped = JSON.stringify(character).length > character.length + 2;
    const needsFolding = character > "~" && character.toLowerCase() !== character.toUpperCase();
    return isEscaped || needsFolding ? "%" : character;
  });
  return `%${parts.join("")}%`.replace(/%+/g, "%");
}

function mentions(call: CallRecord, text: string): boolean {
  const args = JSON.stringify(call.arguments).toLowerCase();
  const names = `${call.server}\n${call.tool}`.toLowerCase();
  return names.includes(text) || args.includes(text) || args.includes(JSON.stringify(text).slice(1, -1));
}
