import type { CallContext, Label, Verdict } from "../../base/call.ts";
import type { CallRecord, NewCall, Outcome } from "../records.ts";
import { all, type Database, digestOf, forRows, type SqlValue, type Steps } from "../sql.ts";
import { countDaysIfDue } from "./call-stats.ts";

/** What many calls have in common, stored once: a place or a tool's definition. */
export type SharedContext = readonly [digest: string, body: string];

/** A call as it is written. It is made before the transaction, so that one bad call cannot fail others. */
export interface EncodedCall {
  readonly call: NewCall;
  readonly contexts: readonly SharedContext[];
  readonly values: readonly SqlValue[];
}

/** The parts of a call that no query looks into. */
type Detail = Pick<NewCall, "client" | "trigger" | "enforcement" | "rules" | "habits" | "version"> & {
  readonly context: Omit<CallContext, "place" | "definition">;
};

const sharedContexts = new WeakMap<object, SharedContext>();

function share(value: object, digest: (body: string) => string): SharedContext {
  let shared = sharedContexts.get(value);
  if (!shared) {
    const body = JSON.stringify(value);
    shared = [digest(body), body];
    sharedContexts.set(value, shared);
  }
  return shared;
}

/**
 * A weak hash, for places only: no agent or server chooses those. Loading node:crypto would add a tenth to a `hook`
 * run.
 */
function quickDigest(body: string): string {
  const lanes = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d].map((factor) => {
    let hash = factor;
    for (let index = 0; index < body.length; index++) {
      hash = Math.imul(hash ^ body.charCodeAt(index), factor);
      hash ^= hash >>> 15;
    }
    return (hash >>> 0).toString(36);
  });
  return lanes.join(".");
}

export function encodeCall(call: NewCall): EncodedCall {
  const { client, trigger, enforcement, rules, habits, version } = call;
  const { place, definition, notes, disk, worktrees, losses, previousDefinition, callsLastMinute, caller, session } =
    call.context;
  const context = {
    notes,
    disk,
    worktrees,
    losses,
    previousDefinition,
    callsLastMinute,
    caller,
    session,
  } satisfies Record<keyof Detail["context"], unknown>;
  const contexts = [share(place, quickDigest)];
  if (definition) contexts.push(share(definition, digestOf));
  const detail: Detail = { client, trigger, enforcement, rules, habits, version, context };
  const values = [
    call.at,
    call.session,
    call.verdict,
    call.outcome,
    call.server,
    call.tool,
    contexts[0]?.[0] ?? null,
    contexts[1]?.[0] ?? null,
    JSON.stringify(call.arguments),
    JSON.stringify(detail),
    call.result ?? null,
  ];
  return { call, contexts, values };
}

const insertContexts = forRows((list) => `INSERT INTO contexts VALUES ${list} ON CONFLICT DO NOTHING`);
const insertFirings = forRows((list) => `INSERT INTO firings VALUES ${list} ON CONFLICT DO NOTHING`);
const insertHabitUses = forRows((list) => `INSERT INTO habit_uses VALUES ${list} ON CONFLICT DO NOTHING`);
const insertRows = forRows((list) => `INSERT INTO calls VALUES ${list}`);

/** Inserts the calls and gives their ids. The contexts in `stored` are known to exist, and are skipped. */
export function* insertCalls(
  database: Database,
  calls: readonly EncodedCall[],
  stored?: ReadonlySet<SharedContext>,
): Steps<number[]> {
  const ids = yield* database.newCallIds(calls.length);
  const contexts = new Set<SharedContext>();
  const firings: SqlValue[][] = [];
  const uses: SqlValue[][] = [];
  const rows = calls.map((encoded, index) => {
    const id = ids[index] as number;
    for (const context of encoded.contexts) if (!stored?.has(context)) contexts.add(context);
    for (const rule of encoded.call.rules) firings.push([rule, id]);
    for (const habit of encoded.call.habits ?? []) uses.push([id, habit]);
    return [id, ...encoded.values];
  });
  if (contexts.size > 0) yield* insertContexts([...contexts]);
  yield* insertRows(rows);
  if (firings.length > 0) yield* insertFirings(firings);
  if (uses.length > 0) yield* insertHabitUses(uses);
  yield* countDaysIfDue(ids);
  return ids;
}

interface CallRow {
  id: number;
  at: number;
  session: string;
  verdict: Verdict;
  outcome: Outcome;
  server: string;
  tool: string;
  place: string;
  definition: string | null;
  arguments: string;
  detail: string;
  result: string | null;
  label: Label | null;
  answer: string | null;
}

/** A held call whose hold has lapsed reads as cancelled, even if its proxy died before recording that. */
const SELECT_CALLS = `
  SELECT c.id, c.at, c.session, c.verdict, c.server, c.tool, c.arguments, c.detail, c.result, l.label, h.answer,
    (SELECT body FROM contexts WHERE digest = c.place) AS place,
    (SELECT body FROM contexts WHERE digest = c.definition) AS definition,
    CASE WHEN c.outcome = 'held' AND NOT EXISTS (
      SELECT 1 FROM holds w
      WHERE w.expires_at > ? AND w.alive_until > ? AND w.state IN ('pending', 'answered')
        AND w.session = c.session AND (w.id = c.id OR (h.id IS NULL AND w.id + 0 < c.id))
    ) THEN 'cancelled' ELSE c.outcome END AS outcome
  FROM calls c LEFT JOIN labels l ON l.call_id = c.id LEFT JOIN holds h ON h.id = c.id`;

/** `rest` follows the FROM clause, in which the call is `c`. */
export function* selectCalls(rest: string, ...parameters: SqlValue[]): Steps<CallRecord[]> {
  const now = Date.now();
  return (yield* all<CallRow>(`${SELECT_CALLS} ${rest}`, now, now, ...parameters)).map(decodeCall);
}

function decodeCall({ place, definition, detail, result, label, answer, ...row }: CallRow): CallRecord {
  const { context, ...rest } = JSON.parse(detail) as Detail;
  return {
    ...row,
    ...rest,
    arguments: JSON.parse(row.arguments),
    context: {
      place: JSON.parse(place),
      ...(definition !== null && { definition: JSON.parse(definition) }),
      ...context,
    },
    ...(result !== null && { result }),
    ...(label !== null && { label }),
    ...(answer !== null && { answer: JSON.parse(answer) }),
  };
}
