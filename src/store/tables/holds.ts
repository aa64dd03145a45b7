import type { Answer, AnswerResult, NewHold, PendingCall, QueuedHold } from "../records.ts";
import { all, any, type Database, DECISION, first, forRows, indexKey, run, type Steps } from "../sql.ts";
import type { Holds, TakeBack } from "../store.ts";
import { type EncodedCall, encodeCall, insertCalls, selectCalls } from "./call-rows.ts";
import { setLabel } from "./labels.ts";
import type { TakeBackSource } from "./reversals.ts";
import { haltSession, refuseHoldsIfHalted, touchSessions } from "./session-rows.ts";

interface HoldRow {
  id: number;
  session: string;
  state: "pending" | "answered" | "used" | "cancelled";
  wait_until: number;
  /** For an answered hold, the end of its ticket. */
  expires_at: number;
  alive_until: number;
  ticket_ms: number;
  answer: string | null;
}

const selectHolds = forRows<HoldRow>((list) => `SELECT * FROM holds WHERE id IN (${list})`);
const renewHolds = forRows(
  (list) => `
    UPDATE holds SET alive_until = CAST(v.column2 AS BIGINT) FROM (VALUES ${list}) AS v
    WHERE id = CAST(v.column1 AS BIGINT) AND alive_until < CAST(v.column2 AS BIGINT)`,
);

/** Ignores `alive_until`: a proxy that asks about its own hold is alive, even if a sleep kept it from renewing it. */
const isUnanswered = (hold: HoldRow): boolean => hold.state === "pending" && hold.expires_at > Date.now();
const isPending = (hold: HoldRow): boolean => isUnanswered(hold) && hold.alive_until > Date.now();
const isDeferred = (hold: HoldRow): boolean => isPending(hold) && hold.wait_until <= Date.now();
const isTicket = (hold: HoldRow): boolean => hold.state === "answered" && hold.expires_at > Date.now();
const servesRepeat = (hold: HoldRow): boolean =>
  isTicket(hold) && !(JSON.parse(hold.answer ?? "{}") as Answer).automatic;

export function holds(database: Database, source: TakeBackSource): Holds {
  const answerEach: Holds["answerAll"] = async (ids, given, also) => {
    const takeBack = also.label && !given.approved ? await source() : undefined;
    return database.write(() => answerAll(ids, given, { ...also, takeBack }), DECISION);
  };
  return {
    async open(call, hold) {
      const encoded = encodeCall(call);
      return database.write(() => open(database, encoded, hold), { announce: true });
    },
    async find(session, digest) {
      const sql = "SELECT * FROM holds WHERE expires_at > ? AND session = coalesce(?, session) AND digest = ?";
      const rows = await database.read(() => all<HoldRow>(sql, Date.now(), session ?? null, digest));
      return (rows.sort(byId).findLast(servesRepeat) ?? rows.findLast(isDeferred))?.id;
    },
    extend: (id, waitUntil, expiresAt) =>
      database.write(
        () =>
          run(
            "UPDATE holds SET wait_until = ?, expires_at = ? WHERE id = ? AND state = 'pending' AND expires_at > ?",
            waitUntil,
            expiresAt,
            id,
            Date.now(),
          ),
        { announce: true },
      ),
    async renew(ids, aliveUntil) {
      if (ids.length > 0) await database.write(() => renewHolds(ids.map((id) => [id, aliveUntil])));
    },
    pending: () => database.read(pending),
    queued: () => database.read(() => queued(Date.now())),
    answer: async (id, given, also) => (await answerEach([id], given, also))[0] as AnswerResult,
    answerAll: answerEach,
    async settled(ids) {
      const rows = await database.read(() => selectHolds(ids.map((id) => [id])));
      const waiting = new Set(rows.filter(isUnanswered).map((hold) => hold.id));
      return ids.filter((id) => !waiting.has(id));
    },
    async take(id, callId) {
      // Read first: a write wakes all waiting calls, so a write that changes nothing would wake them in a loop.
      const [hold] = await database.read(() => selectHolds([[id]]));
      if (hold && isUnanswered(hold)) return "pending";
      return hold && isTicket(hold) ? database.write(() => take(id, callId), DECISION) : "gone";
    },
    cancel: (id) =>
      database.write(
        () => run("UPDATE holds SET state = 'cancelled' WHERE id = ? AND state IN ('pending', 'answered')", id),
        DECISION,
      ),
    attend: (reviewer, until) =>
      database.write(() =>
        run(
          "INSERT INTO reviewers VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET present_until = excluded.present_until",
          indexKey(reviewer),
          until,
        ),
      ),
    isAttended: () => database.read(() => any("SELECT 1 FROM reviewers WHERE present_until > ? LIMIT 1", Date.now())),
  };
}

const byId = (a: { id: number }, b: { id: number }): number => a.id - b.id;

function* open(database: Database, encoded: EncodedCall, hold: NewHold): Steps<number> {
  yield* touchSessions([encoded.call]);
  const [id] = (yield* insertCalls(database, [encoded])) as [number];
  yield* run(
    "INSERT INTO holds VALUES (?, ?, ?, 'pending', ?, ?, ?, ?, NULL, NULL)",
    id,
    encoded.call.session,
    hold.digest,
    hold.waitUntil,
    hold.expiresAt,
    hold.aliveUntil,
    hold.ticketMs,
  );
  // The session may have been halted since the call was judged.
  yield* refuseHoldsIfHalted(encoded.call.session);
  return id;
}

const FROM_QUEUE = "FROM holds WHERE expires_at > ? AND alive_until > ? AND state = 'pending'";

/** Sorted here, because with ORDER BY the database may scan all holds instead of using the index. */
function* queued(now: number): Steps<QueuedHold[]> {
  const sql = `SELECT id, wait_until AS "waitUntil", expires_at AS "expiresAt" ${FROM_QUEUE}`;
  return (yield* all<QueuedHold>(sql, now, now)).sort(byId);
}

function* pending(): Steps<PendingCall[]> {
  const now = Date.now();
  const queue = yield* queued(now);
  if (queue.length === 0) return [];
  const calls = yield* selectCalls(`WHERE c.id IN (SELECT id ${FROM_QUEUE})`, now, now);
  const callsById = new Map(calls.map((call) => [call.id, call]));
  return queue.flatMap((hold) => {
    const call = callsById.get(hold.id);
    return call ? [{ ...call, ...hold }] : [];
  });
}

type Also = Parameters<Holds["answer"]>[2] & { readonly takeBack: TakeBack | undefined };

function* answerAll(ids: readonly number[], given: Omit<Answer, "at">, also: Also): Steps<AnswerResult[]> {
  const results: AnswerResult[] = [];
  for (const id of ids) results.push(yield* answer(id, given, also));
  // Halts come last, or the first would refuse the other calls before they got this answer.
  if (also.halt !== undefined) {
    const answered = yield* selectHolds(ids.filter((_, index) => results[index]?.accepted).map((id) => [id]));
    for (const session of new Set(answered.map((hold) => hold.session))) yield* haltSession(session, also.halt);
  }
  return results;
}

function* answer(id: number, given: Omit<Answer, "at">, also: Also): Steps<AnswerResult> {
  const [hold] = yield* selectHolds([[id]]);
  if (hold?.answer) return { accepted: false, answer: JSON.parse(hold.answer) };
  if (!hold || !isPending(hold)) return { accepted: false };
  const at = Date.now();
  yield* run(
    "UPDATE holds SET state = 'answered', answer = ?, approved = ?, expires_at = ? WHERE id = ?",
    JSON.stringify({ ...given, at, halted: also.halt === undefined ? undefined : true }),
    given.automatic ? null : Number(given.approved),
    at + hold.ticket_ms,
    id,
  );
  if (also.label) yield* setLabel(`call:${id}`, given.approved ? "safe" : "unsafe", given.by, also.takeBack);
  return { accepted: true };
}

function* take(id: number, callId: number): Steps<Answer | "gone"> {
  const used = yield* first<{ answer: string }>(
    "UPDATE holds SET state = 'used' WHERE id = ? AND state = 'answered' AND expires_at > ? RETURNING answer",
    id,
    Date.now(),
  );
  if (!used) return "gone";
  const given = JSON.parse(used.answer) as Answer;
  yield* run("UPDATE calls SET outcome = ? WHERE id = ?", given.approved ? "ran" : "refused", callId);
  return given;
}
