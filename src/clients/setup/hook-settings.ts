import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import type { Folders, HookedClient } from "../client.ts";
import { CLIENTS } from "../clients.ts";
import { type GuardLaunch, launcherOf, missingFile, shellLine, wordsOf } from "../command-line.ts";
import { changed, listOf, tableOf, unlessEmpty } from "../fields.ts";
import { findFiles } from "../locate.ts";
import {
  AUTO_ALLOW,
  HOOK_SECONDS,
  hookLine,
  isPowerShell,
  launcherOfLine,
  withAutoAllow,
  withLaunch,
} from "./hook-line.ts";

/** One of the guard's hooks in a client's file. */
export interface InstalledHook {
  readonly event: string;
  readonly entry: JsonObject;
  /** The group that it stands in, for a client that has groups. */
  readonly group?: JsonObject;
  /** The indexes that lead to it from its event. */
  readonly position: readonly number[];
  readonly line: string;
  readonly launcher: readonly string[];
}

/** How the hooks are to be. Without `autoAllow`, that option stays as it is. */
export interface HookGoal {
  readonly launch: GuardLaunch;
  readonly autoAllow?: boolean;
}

/** The client's files for hooks, the user's own first. */
export function hookFiles({ hooks }: HookedClient, folders: Folders): [string, ...string[]] {
  const [user, ...others] = hooks.files(folders);
  return [user, ...others.filter((file) => file !== user)];
}

export function isInUse(client: HookedClient, folders: Folders): boolean {
  const ownFolder = dirname(client.hooks.files(folders)[0]).replace(/[/\\]hooks$/, "");
  return existsSync(ownFolder) || findFiles(CLIENTS, folders).some((found) => found.client === client);
}

export function installedHooks(settings: JsonObject, { hooks: form }: HookedClient): InstalledHook[] {
  return Object.entries(tableOf(settings.hooks)).flatMap(([event, items]) =>
    listOf(items).flatMap((item, index) => {
      if (!form.grouped) return ownHook(item, { event, position: [index] });
      const group = tableOf(item);
      return listOf(group.hooks).flatMap((hook, inner) => ownHook(hook, { event, group, position: [index, inner] }));
    }),
  );
}

function ownHook(hook: Json, place: Pick<InstalledHook, "event" | "group" | "position">): InstalledHook[] {
  const entry = tableOf(hook);
  const line = entry.args ? shellLine(wordsOf(entry)) : entry[lineKey(entry)];
  if (typeof line !== "string") return [];
  const launcher = entry.args ? launcherOf(wordsOf(entry), "hook") : launcherOfLine(line);
  return launcher ? [{ ...place, entry, line, launcher }] : [];
}

/** Copilot CLI has a key for each shell. */
function lineKey(entry: JsonObject): string {
  const shells = process.platform === "win32" ? ["powershell", "bash"] : ["bash", "powershell"];
  return shells.find((key) => key in entry) ?? "command";
}

/** Gives `undefined` if `hooks` is not laid out as the client reads it. */
export function withHooks(
  settings: JsonObject,
  client: HookedClient,
  events: readonly string[],
  goal: HookGoal,
): JsonObject | undefined {
  const { hooks = {} } = settings;
  if (!isObject(hooks) || events.some((event) => !Array.isArray(hooks[event] ?? []))) return undefined;
  if (events.length === 0) return settings;
  const added = events.map((event) => {
    const entry = newEntry(client, event, goal);
    return [event, [...listOf(hooks[event]), client.hooks.grouped ? { matcher: "*", hooks: [entry] } : entry]];
  });
  const missing = Object.entries(client.hooks.header ?? {}).filter(([key]) => !(key in settings));
  return { ...Object.fromEntries(missing), ...settings, hooks: { ...hooks, ...Object.fromEntries(added) } };
}

function newEntry(client: HookedClient, event: string, { launch, autoAllow = false }: HookGoal): JsonObject {
  const { entry, timeout } = client.hooks;
  const line = withAutoAllow(hookLine(client, launch, event), autoAllow);
  return { ...entry(line, event, launch.isWindows), [timeout.key]: HOOK_SECONDS * timeout.perSecond };
}

/** Why a hook cannot do its work, if `init` can mend that. */
export function defectOf({ entry, line, launcher }: InstalledHook, isWindows: boolean): string | undefined {
  const missing = missingFile(launcher);
  if (missing) return `${missing} is gone`;
  const needsBash = isWindows && line.endsWith("|| exit 2") && entry.shell === undefined && !isPowerShell(line);
  return needsBash ? "without Git Bash this line lets every call through" : undefined;
}

/** Mends the hooks that have a defect, and sets their option. Their other options and their variables stay. */
export function withMendedHooks(settings: JsonObject, client: HookedClient, goal: HookGoal): JsonObject {
  const { launch } = goal;
  return mapHooks(settings, client, (hook) => {
    const { entry, launcher } = hook;
    const hasOption = hook.line.includes(AUTO_ALLOW);
    const autoAllow = goal.autoAllow ?? hasOption;
    const isBroken = defectOf(hook, launch.isWindows) !== undefined;
    // What an earlier `init` wrote for every event, and nobody has edited, becomes this event's own line.
    if (!entry.args && withAutoAllow(hook.line, false) === hookLine(client, launch))
      return { ...entry, [lineKey(entry)]: withAutoAllow(hookLine(client, launch, hook.event), autoAllow) };
    if (!isBroken && autoAllow === hasOption) return entry;
    if (entry.args) {
      const start = isBroken ? [launch.node, launch.program] : launcher;
      const rest = wordsOf(entry)
        .slice(launcher.length)
        .filter((word) => word !== AUTO_ALLOW);
      return { ...entry, command: start[0], args: [...start.slice(1), ...rest, ...(autoAllow ? [AUTO_ALLOW] : [])] };
    }
    if (isBroken && launch.isWindows && !isPowerShell(hook.line))
      return { ...entry, ...newEntry(client, hook.event, { launch, autoAllow }) };
    return {
      ...entry,
      [lineKey(entry)]: withAutoAllow(isBroken ? withLaunch(hook.line, launch) : hook.line, autoAllow),
    };
  });
}

export function withoutHooks(settings: JsonObject, client: HookedClient): JsonObject {
  return mapHooks(settings, client, () => undefined);
}

/** Changes or drops each of the guard's hooks, and drops what that leaves empty. */
function mapHooks(
  settings: JsonObject,
  client: HookedClient,
  change: (hook: InstalledHook) => JsonObject | undefined,
): JsonObject {
  const installed = installedHooks(settings, client);
  if (installed.length === 0) return settings;
  const mapEntry = (entry: Json): Json[] => {
    const hook = installed.find((one) => one.entry === entry);
    const now = hook ? change(hook) : entry;
    return now === undefined ? [] : [now];
  };
  const mapGroup = (group: Json): Json[] => {
    if (!installed.some((one) => one.group === group)) return [group];
    const kept = listOf(tableOf(group).hooks).flatMap(mapEntry);
    return kept.length === 0 ? [] : [{ ...tableOf(group), hooks: kept }];
  };
  const hooks = tableOf(settings.hooks);
  const changes = [...new Set(installed.map(({ event }) => event))].map((event) => [
    event,
    unlessEmpty(listOf(hooks[event]).flatMap(client.hooks.grouped ? mapGroup : mapEntry)),
  ]);
  return changed(settings, { hooks: unlessEmpty(changed(hooks, Object.fromEntries(changes))) });
}
