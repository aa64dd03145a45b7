import type { Trait } from "../traits.ts";
import { touchFiles } from "./acts/files.ts";
import { contact, sendInto } from "./acts/network.ts";
import { evaluateCode, runCommand, runScript, runSql } from "./acts/running.ts";
import { type LibraryCall, type LibraryRow, pick, programOf } from "./table.ts";
import { type CodeValue, external, MAX_NAME, marked, mergeOrigins, type Origin, originOf, unknown } from "./values.ts";

/** Reports what a row says that a call does, and gives the call's value. */
export function perform(row: LibraryRow, call: LibraryCall): CodeValue {
  if (row.sets) call.handle.subject = pick(call, row.sets) ?? unknown();
  let origin: Origin | undefined = touchFiles(row, call);
  if (row.url || row.recipient) origin = mergeOrigins(origin, contact(row, call, origin));
  if (row.into) sendInto(row, call);
  if (row.command) runCommand(row, call);
  if (row.code) evaluateCode(row, call);
  if (row.script) runScript(row, call);
  if (row.sql) runSql(row, call);
  if (row.action && (row.when?.(call) ?? true)) act(row, call);
  if (row.mark) origin = mergeOrigins(origin, marked(row.mark));
  const value = row.value?.(call);
  if (value) return origin ? { ...value, origin: mergeOrigins(value.origin, origin) } : value;
  // What goes out in a request is not what comes back.
  const passedOn = row.url ? undefined : originOf([call.receiver, ...call.args, ...call.keywords.values()]);
  origin = mergeOrigins(origin, passedOn);
  if (!row.gives && call.name.length > MAX_NAME) return unknown(origin);
  // A cursor inherits its connection's subject, the database. The result of a path's unknown method inherits none.
  const inherited = row.gives || call.receiver.kind === "external" ? call.handle.subject : undefined;
  const subject = row.keeps ? pick(call, row.keeps) : inherited;
  const appends = row.open !== undefined && call.handle.appends;
  return external(row.gives ?? `${call.name}()`, { subject, appends }, origin);
}

function act(row: LibraryRow, call: LibraryCall): void {
  const filter = pick(call, row.filter);
  const unbounded = row.filter !== undefined && (!filter || (filter.kind === "record" && filter.slots.size === 0));
  const traits: Trait[] = [...(row.traits ?? []), ...(unbounded ? (["unbounded"] as const) : [])];
  call.report.emit({ kind: "action", program: programOf(call), detail: row.action, traits }, call.range);
}
