import { InputError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/json.ts";
import type { Config } from "../../config/config.ts";
import type { Client } from "../client.ts";
import { type Launch, missingFile, readWrapCommand, shellLine } from "../command-line.ts";
import { tableOf, valueAt, withValueAt } from "../fields.ts";
import { type Entry, entriesOf, entryName } from "../locate.ts";
import { isServed } from "../served.ts";
import { installedHooks, withHooks, withMendedHooks, withoutHooks } from "./hook-settings.ts";
import type { Change, Revision } from "./plan.ts";
import { describeEntry, mendEntry, obstacleTo, unwrapEntry, wrapEntry } from "./wrapping.ts";

type Outcome = Pick<Change, "action" | "note"> & { readonly fields?: JsonObject };

export function guardServers(
  document: JsonObject,
  client: Client,
  launch: Launch,
  servers: Config["servers"],
): Promise<Revision> {
  return reviseEntries(document, client, async (entry) => {
    const wrap = readWrapCommand(entry.fields);
    if (wrap) {
      const missing = missingFile(wrap.launcher);
      if (!missing) return { action: "keep", note: "already guarded" };
      return { action: "mend", fields: mendEntry(entry.fields, wrap, launch), note: `${missing} is gone` };
    }
    if (await isServed(entry.fields, client, servers)) return { action: "keep", note: "guarded by `autospec serve`" };
    const obstacle = obstacleTo(entry.fields, client);
    if (obstacle) return { action: "skip", note: `left unguarded: ${obstacle}` };
    const fields = wrapEntry(entry, client, launch);
    return { action: "wrap", fields, note: signInNote(fields) };
  });
}

/** A sign-in that the client made stays with the client. */
function signInNote(fields: JsonObject): string | undefined {
  const wrap = readWrapCommand(fields);
  if (wrap?.url === undefined || wrap.headers.length > 0) return undefined;
  return `if it needs a sign-in, run: ${shellLine(["autospec", "login", wrap.url])}`;
}

export function releaseServers(
  document: JsonObject,
  client: Client,
  earlier: readonly JsonObject[],
): Promise<Revision> {
  return reviseEntries(document, client, async (entry) => {
    const wrap = readWrapCommand(entry.fields);
    if (!wrap) return undefined;
    const original = earlier.map((old) => tableOf(valueAt(old, entry.path))).find((old) => !readWrapCommand(old));
    const fields = unwrapEntry(entry.fields, wrap, client, original ?? {});
    return fields
      ? { action: "unwrap", fields }
      : { action: "skip", note: `left wrapped: ${client.title} cannot reach it by itself` };
  });
}

async function reviseEntries(
  document: JsonObject,
  client: Client,
  decide: (entry: Entry) => Promise<Outcome | undefined>,
): Promise<Revision> {
  let revised = document;
  const changes: Change[] = [];
  for (const entry of entriesOf(document, client.sections)) {
    const outcome = await decide(entry);
    if (!outcome) continue;
    const { fields, ...change } = outcome;
    const lines = fields && { before: describeEntry(entry.fields, client), after: describeEntry(fields, client) };
    changes.push({ name: entryName(entry), ...change, ...lines });
    if (fields) revised = withValueAt(revised, entry.path, fields);
  }
  return { document: revised, changes };
}

/** Mends the hooks that `file` has, and adds one for each of `events`. */
export function installHooks(settings: JsonObject, file: string, events: readonly string[], launch: Launch): Revision {
  const mended = withMendedHooks(settings, launch);
  const document = withHooks(mended, events, launch);
  if (!document) throw new InputError(`${file}: \`hooks\` must map each event to a list`);
  const now = installedHooks(mended);
  const kept = installedHooks(settings).map(({ event, command, launcher }, index): Change => {
    const missing = missingFile(launcher);
    if (!missing) return { name: `${event} hook`, action: "keep", note: "already installed" };
    return {
      name: `${event} hook`,
      action: "mend",
      before: command,
      after: now[index]?.command,
      note: `${missing} is gone`,
    };
  });
  const added = installedHooks(document)
    .filter(({ event }) => events.includes(event))
    .map(({ event, command }): Change => ({ name: `${event} hook`, action: "add", after: command }));
  return { document, changes: [...kept, ...added] };
}

export function removeHooks(settings: JsonObject): Revision {
  const changes = installedHooks(settings).map(
    ({ event, command }): Change => ({ name: `${event} hook`, action: "remove", before: command }),
  );
  return { document: withoutHooks(settings), changes };
}
