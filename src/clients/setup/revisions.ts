import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/json.ts";
import type { Config } from "../../config/config.ts";
import type { HookedClient } from "../client.ts";
import { type GuardLaunch, missingFile, readWrapCommand, shellLine } from "../command-line.ts";
import { tableOf, valueAt, withValueAt } from "../fields.ts";
import { type ClientFile, checkedEntries, type Entry, entryName } from "../locate.ts";
import { isServed } from "../served.ts";
import { defectOf, type HookGoal, installedHooks, withHooks, withMendedHooks, withoutHooks } from "./hook-settings.ts";
import type { Change, FileRevision } from "./plan.ts";
import { describeEntry, mendEntry, obstacleTo, unwrapEntry, wrapEntry } from "./wrapping.ts";

type Outcome = Pick<Change, "action" | "note"> & { readonly fields?: JsonObject };

export function guardServers(
  document: JsonObject,
  found: ClientFile,
  launch: GuardLaunch,
  servers: Config["servers"],
): Promise<FileRevision> {
  const { client } = found;
  return reviseEntries(document, found, async (entry) => {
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
  found: ClientFile,
  earlier: readonly JsonObject[],
): Promise<FileRevision> {
  const { client } = found;
  return reviseEntries(document, found, async (entry) => {
    const wrap = readWrapCommand(entry.fields);
    if (!wrap) return undefined;
    const original = earlier
      .map((old) => tableOf(valueAt(old, entry.path)))
      .map((old) => client.entryForm?.read(old) ?? old)
      .find((old) => !readWrapCommand(old));
    const fields = unwrapEntry(entry.fields, wrap, client, original ?? {});
    return fields
      ? { action: "unwrap", fields }
      : { action: "skip", note: `left wrapped: ${client.title} cannot reach it by itself` };
  });
}

async function reviseEntries(
  document: JsonObject,
  found: ClientFile,
  decide: (entry: Entry) => Promise<Outcome | undefined>,
): Promise<FileRevision> {
  const { client } = found;
  let revised = document;
  const changes: Change[] = [];
  for (const entry of checkedEntries(document, found)) {
    const outcome = await decide(entry);
    if (!outcome) continue;
    const { fields, ...change } = outcome;
    const lines = fields && { before: describeEntry(entry.fields, client), after: describeEntry(fields, client) };
    changes.push({ name: entryName(entry), ...change, ...lines });
    if (fields) revised = withValueAt(revised, entry.path, client.entryForm?.write(fields) ?? fields);
  }
  return { document: revised, changes };
}

/** Mends the hooks that `file` has, and adds one for each of `events`. */
export function installHooks(
  settings: JsonObject,
  { client, file }: { client: HookedClient; file: string },
  events: readonly string[],
  goal: HookGoal,
): FileRevision {
  const mended = withMendedHooks(settings, client, goal);
  const document = withHooks(mended, client, events, goal);
  if (!document) throw new InputError(`${file}: \`hooks\` must map each event to a list`);
  const now = installedHooks(mended, client);
  const kept = installedHooks(settings, client).map((hook, index): Change => {
    const [name, before, after] = [`${hook.event} hook`, hook.line, now[index]?.line];
    if (before === after) return { name, action: "keep", note: "already installed" };
    return { name, action: "mend", before, after, note: defectOf(hook, goal.launch.isWindows) };
  });
  const added = installedHooks(document, client)
    .filter(({ event }) => events.includes(event))
    .map(({ event, line }): Change => ({ name: `${event} hook`, action: "add", after: line }));
  return { document, changes: [...kept, ...added] };
}

export function removeHooks(settings: JsonObject, client: HookedClient): FileRevision {
  const changes = installedHooks(settings, client).map(
    ({ event, line }): Change => ({ name: `${event} hook`, action: "remove", before: line }),
  );
  const document = withoutHooks(settings, client);
  // A header alone is what is left of a file that `init` made.
  const isEmptied = changes.length > 0 && isDeepStrictEqual(document, client.hooks.header);
  return { document: isEmptied ? {} : document, changes };
}
