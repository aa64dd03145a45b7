import type { Label, Trace, TraceEvent } from "../../base/call.ts";
import type { CallRecord, LabelledTrace, LabelRef } from "../records.ts";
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

export type Subject = { kind: "call" | "trace"; id: number } | { kind: "session"; id: string };

export function subjectOf(ref: LabelRef): Subject | undefined {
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

function* traceOf(subject: Subject, lastCall: number | null): Steps<Trace | undefined> {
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
