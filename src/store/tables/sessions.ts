import { randomBytes } from "node:crypto";
import type { Label } from "../../base/call.ts";
import { lookUp } from "../look-up.ts";
import type { SessionRecord } from "../records.ts";
import { all, any, type Database, DECISION, first, indexKey, number, run, type Steps } from "../sql.ts";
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

interface StateRow {
  version: number | null;
  started_at: number | null;
  revision: number | null;
  halted: string | null;
}

const statesOf = (list: string): string => `
  SELECT v.column1 AS found, (SELECT max(version) FROM versions) AS version, started_at, revision, halted
  FROM (VALUES ${list}) AS v LEFT JOIN sessions ON id = v.column1`;

/** It has no upper bound, because a note that was rewritten after the stamp was read would be missed. */
const NOTES_SINCE = "SELECT body FROM notes WHERE session = ? AND revision > ? ORDER BY revision";

const SELECT = `
  SELECT s.id, client, started_at, last_seen_at, halted, (SELECT label FROM labels WHERE ref = 'session:' || s.id) AS label
  FROM sessions s`;

export function sessions(database: Database, writer: CallWriter): Sessions {
  const stateOf = lookUp<StateRow>(database, statesOf);
  return {
    async join(key, client, idleMs) {
      if (idleMs === undefined) {
        await database.write(() => touchSessions([{ session: key, client, at: Date.now() }]), { concurrent: true });
        return key;
      }
      const sessionKey = indexKey(key);
      // Only the start of a session has to take its turn.
      const current = await database.write(() => rejoin(sessionKey, idleMs), { concurrent: true });
      return current ?? database.write(() => start(sessionKey, client, idleMs));
    },
    async state(id, sinceStamp) {
      const row = await stateOf(id);
      const notesStamp = row?.revision ?? 0;
      const notes =
        notesStamp > sinceStamp ? await database.read(() => all<{ body: string }>(NOTES_SINCE, id, sinceStamp)) : [];
      return {
        startedAt: row?.started_at ?? 0,
        halted: row?.halted ?? undefined,
        notesStamp,
        notes: notes.map((note) => JSON.parse(note.body)),
        activeVersion: row?.version ?? 0,
      };
    },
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

function* rejoin(key: string, idleMs: number): Steps<string | undefined> {
  const now = Date.now();
  const row = yield* first<{ id: string }>(
    `UPDATE sessions SET last_seen_at = ?
     WHERE id = (SELECT id FROM sessions WHERE session_key = ? ORDER BY started_at DESC LIMIT 1)
       AND (halted IS NOT NULL OR last_seen_at > ?)
     RETURNING id`,
    now,
    key,
    now - idleMs,
  );
  return row?.id;
}

function* start(key: string, client: string, idleMs: number): Steps<string> {
  // Another process may have got there first.
  const started = yield* rejoin(key, idleMs);
  if (started !== undefined) return started;
  const id = randomBytes(6).toString("hex");
  const now = Date.now();
  const last = yield* number("SELECT max(started_at) AS n FROM sessions WHERE session_key = ?", key);
  yield* run("INSERT INTO sessions VALUES (?, ?, ?, ?, ?, 0, NULL)", id, key, client, Math.max(now, last + 1), now);
  return id;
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
