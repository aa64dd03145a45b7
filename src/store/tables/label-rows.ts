import type { Label, Trace, TraceEvent } from "../../base/call.ts";
import type { CallRecord, DeclinedCall, LabelledTrace, LabelRef } from "../records.ts";
import { first, type Steps } from "../sql.ts";
import { selectCalls } from "./call-rows.ts";

export interface LabelRow {
  id: number;
  ref: LabelRef;
  label: Label;
  author: string;
  at: number;
  /** For a session: the last call that the label covers. */
  last_call: number | null;
}

export type LabelSubject = { kind: "call" | "trace"; id: number } | { kind: "session"; id: string };

export function subjectOf(ref: LabelRef): LabelSubject | undefined {
  if (ref.startsWith("session:")) return { kind: "session", id: ref.slice("session:".length) };
  const [, kind, id] = /^(call|trace):([1-9]\d{0,14})$/.exec(ref) ?? [];
  return kind === "call" || kind === "trace" ? { kind, id: Number(id) } : undefined;
}

export function* getLabelled(ref: LabelRef): Steps<LabelledTrace | undefined> {
  const row = yield* first<LabelRow>("SELECT * FROM labels WHERE ref = ?", ref);
  return row && (yield* withTrace(row));
}

export function* withTrace({ ref, label, author, at, last_call }: LabelRow): Steps<LabelledTrace | undefined> {
  const subject = subjectOf(ref);
  const trace = subject && (yield* traceOf(subject, last_call));
  return trace && { ref, label, by: author, at, trace: { id: ref, label, ...trace } };
}

/** What a label is or was about. For a session, that is all of its calls so far. */
export function* subjectTrace(ref: LabelRef): Steps<Trace | undefined> {
  const subject = subjectOf(ref);
  return subject && (yield* traceOf(subject, Number.MAX_SAFE_INTEGER));
}

/** Whether the call `c` was declined at a prompt, and a rule held it or a habit freed it. */
export const WAS_DECLINED = `
  c.outcome = 'declined' AND (c.verdict <> 'allow' OR EXISTS (SELECT 1 FROM habit_uses WHERE call_id = c.id))`;

export function* declinedCalls(): Steps<DeclinedCall[]> {
  const calls = yield* selectCalls(`WHERE ${WAS_DECLINED} AND l.id IS NULL ORDER BY c.id`);
  return calls.map((call) => ({ ref: `call:${call.id}`, at: call.at, trace: { events: [toEvent(call)] } }));
}

function* traceOf(subject: LabelSubject, lastCall: number | null): Steps<Trace | undefined> {
  if (subject.kind === "trace") {
    const row = yield* first<{ body: string }>("SELECT body FROM traces WHERE id = ?", subject.id);
    return row && JSON.parse(row.body);
  }
  const calls = yield* subject.kind === "call"
    ? selectCalls("WHERE c.id = ?", subject.id)
    : selectCalls("WHERE c.session = ? AND c.id <= ? ORDER BY c.id", subject.id, lastCall);
  return { workspace: calls[0]?.context.place.workspace[0], events: calls.map(toEvent) };
}

function toEvent({ server, tool, arguments: args, result, context }: CallRecord): TraceEvent {
  return { server, tool, arguments: args, ...(result !== undefined && { result }), context };
}
