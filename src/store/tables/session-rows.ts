import type { Note } from "../../base/call.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Answer, NewCall, SessionChange } from "../records.ts";
import { forRows, indexKey, number, run, type Steps } from "../sql.ts";

const TRIM_EVERY = 256;

const upsertSessions = forRows(
  (list) => `
    INSERT INTO sessions (id, client, started_at, last_seen_at) VALUES ${list}
    ON CONFLICT (id) DO UPDATE SET last_seen_at = excluded.last_seen_at
    WHERE sessions.last_seen_at < excluded.last_seen_at`,
);

const upsertNotes = forRows(
  (list) => `
    INSERT INTO notes VALUES ${list}
    ON CONFLICT (session, note_key) DO UPDATE SET revision = excluded.revision, body = excluded.body`,
);

/** Makes sure that the sessions exist, and locks them in one order, so that two writers cannot deadlock. */
export function* touchSessions(
  calls: readonly Pick<NewCall, "session" | "client" | "at">[],
  changes: readonly SessionChange[] = [],
): Steps {
  const now = Date.now();
  const rows = new Map<string, [string, string, number, number]>();
  for (const { session } of changes) rows.set(session, [session, "", now, now]);
  for (const { session, client, at } of calls) rows.set(session, [session, client, at, at]);
  yield* upsertSessions([...rows.values()].sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function* changeSessions(changes: readonly SessionChange[]): Steps {
  const notesBySession = new Map<string, Map<string, Note>>();
  for (const { session, notes, halt } of changes) {
    if (halt !== undefined) yield* haltSession(session, halt);
    const latest = notesBySession.get(session) ?? new Map<string, Note>();
    for (const note of notes) {
      latest.delete(note[0]);
      latest.set(note[0], note);
    }
    if (latest.size > 0) notesBySession.set(session, latest);
  }
  for (const [session, notes] of notesBySession) yield* writeNotes(session, [...notes.values()]);
}

export function* haltSession(session: string, reason: string): Steps {
  yield* run("UPDATE sessions SET halted = ? WHERE id = ?", reason, session);
  yield* refuseHoldsIfHalted(session);
}

/** Nothing runs in a halted session, so nobody is asked about its calls. */
export function refuseHoldsIfHalted(session: string): Steps {
  const at = Date.now();
  const answer: Answer = { approved: false, by: "a halt", at, halted: true, automatic: true };
  return run(
    `UPDATE holds SET state = 'answered', answer = ? WHERE expires_at > ? AND session = ? AND state = 'pending'
     AND EXISTS (SELECT 1 FROM sessions WHERE id = ? AND halted IS NOT NULL)`,
    JSON.stringify(answer),
    at,
    session,
    session,
  );
}

function* writeNotes(session: string, notes: readonly Note[]): Steps {
  // The stamp starts at the clock, so it still rises for a reader whose named session aged out and began again.
  const last = yield* number(
    `UPDATE sessions SET revision = CASE WHEN revision = 0 THEN ? ELSE revision END + ? WHERE id = ?
     RETURNING revision AS n`,
    Date.now(),
    notes.length,
    session,
  );
  const before = last - notes.length;
  yield* upsertNotes(
    notes.map((note, index) => {
      const [key] = note;
      return [session, indexKey(key), before + index + 1, Number(key.startsWith("!")), JSON.stringify(note)];
    }),
  );
  if (Math.floor(last / TRIM_EVERY) === Math.floor(before / TRIM_EVERY)) return;
  yield* run(
    `DELETE FROM notes WHERE session = ? AND kept = 0 AND revision <= (
       SELECT revision FROM notes WHERE session = ? AND kept = 0 ORDER BY revision DESC LIMIT 1 OFFSET ?)`,
    session,
    session,
    LIMITS.sessionNotes,
  );
}
