import { randomBytes } from "node:crypto";
import type { Label } from "../../base/call.ts";
import type { SessionRecord, SessionState } from "../records.ts";
import { all, any, type Database, DECISION, first, indexKey, run, type Steps } from "../sql.ts";
import type { Sessions } from "../store.ts";
import type { CallWriter } from "./call-writer.ts";
import { touchSessions } from "./session-rows.ts";

interface SessionRow {
  id: string;
  client: string;
  started_at: number;
  last_seen_at: number;
  halted: string | null;
  label: Label | null;
}

const SELECT = `
  SELECT s.id, client, started_at, last_seen_at, halted, (SELECT label FROM labels WHERE ref = 'session:' || s.id) AS label
  FROM sessions s`;

export function sessions(database: Database, writer: CallWriter): Sessions {
  return {
    join: (key, client, idleMs) => database.write(() => join(key, client, idleMs)),
    state: (id, sinceRevision) => database.read(() => state(id, sinceRevision)),
    change: (change) => writer.change(change),
    resume: (id) =>
      database.write(
        () =>
          any(
            "UPDATE sessions SET halted = NULL, last_seen_at = ? WHERE id = ? AND halted IS NOT NULL RETURNING id",
            Date.now(),
            id,
          ),
        DECISION,
      ),
    get: async (id) => (await database.read(() => all<SessionRow>(`${SELECT} WHERE s.id = ?`, id))).map(toRecord)[0],
    async list(limit) {
      const sql = `${SELECT} ORDER BY halted IS NULL, last_seen_at DESC, s.id LIMIT ?`;
      return (await database.read(() => all<SessionRow>(sql, limit))).map(toRecord);
    },
  };
}

function* join(key: string, client: string, idleMs: number | undefined): Steps<string> {
  const at = Date.now();
  const session = idleMs === undefined ? key : yield* currentSession(indexKey(key), client, idleMs);
  yield* touchSessions([{ session, client, at }]);
  return session;
}

function* currentSession(key: string, client: string, idleMs: number): Steps<string> {
  const now = Date.now();
  const last = yield* first<SessionRow>(
    "SELECT * FROM sessions WHERE session_key = ? ORDER BY started_at DESC LIMIT 1",
    key,
  );
  if (last && (last.halted !== null || now - last.last_seen_at < idleMs)) return last.id;
  const id = randomBytes(6).toString("hex");
  const startedAt = Math.max(now, (last?.started_at ?? 0) + 1);
  yield* run("INSERT INTO sessions VALUES (?, ?, ?, ?, ?, 0, NULL)", id, key, client, startedAt, now);
  return id;
}

function* state(id: string, sinceRevision: number): Steps<SessionState> {
  const row = yield* first<{ version: number | null; revision: number | null; halted: string | null }>(
    `SELECT (SELECT max(version) FROM versions) AS version, revision, halted
     FROM (SELECT 1) AS one LEFT JOIN sessions ON id = ?`,
    id,
  );
  const revision = row?.revision ?? 0;
  // Not only up to `revision`: a note that was rewritten since the first statement would be missed.
  const sql = "SELECT body FROM notes WHERE session = ? AND revision > ? ORDER BY revision";
  const notes = revision > sinceRevision ? yield* all<{ body: string }>(sql, id, sinceRevision) : [];
  return {
    halted: row?.halted ?? undefined,
    revision,
    notes: notes.map((note) => JSON.parse(note.body)),
    activeVersion: row?.version ?? 0,
  };
}

function toRecord(row: SessionRow): SessionRecord {
  return {
    id: row.id,
    client: row.client,
    startedAt: row.started_at,
    lastSeenAt: row.last_seen_at,
    halted: row.halted ?? undefined,
    label: row.label ?? undefined,
  };
}
