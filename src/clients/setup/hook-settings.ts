import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import { CLAUDE_CODE } from "../claude-code/config.ts";
import { HOOK_EVENTS, HOOK_TIMEOUT_SECONDS } from "../claude-code/hook.ts";
import type { Folders } from "../client.ts";
import { type Launch, launcherOf, missingFile, shellLine, shellWords } from "../command-line.ts";
import { changed, listOf, tableOf, unlessEmpty } from "../fields.ts";
import { findFiles } from "../locate.ts";

export interface InstalledHook {
  readonly event: string;
  readonly command: string;
  readonly launcher: readonly string[];
  readonly timeout?: Json;
}

/** Claude Code's settings files, the user's own first. They need not exist. */
export function hookFiles({ home, project, env }: Folders): [string, ...string[]] {
  const user = join(env.CLAUDE_CONFIG_DIR || join(home, ".claude"), "settings.json");
  const local = ["settings.json", "settings.local.json"].map((name) => join(project, ".claude", name));
  return [user, ...local.filter((file) => file !== user)];
}

export function usesClaudeCode(folders: Folders): boolean {
  return existsSync(dirname(hookFiles(folders)[0])) || findFiles([CLAUDE_CODE], folders).length > 0;
}

/**
 * Claude Code runs this in a POSIX shell, on Windows too. It lets a call through on any exit code but 2, so the shell
 * turns a crash or a missing file into a denial.
 */
function hookCommand({ node, program, home }: Launch): string {
  return `${home === undefined ? "" : `AUTOSPEC_HOME=${shellPaths(home)} `}${shellPaths(node, program)} hook || exit 2`;
}

function shellPaths(...paths: string[]): string {
  return shellLine(paths.map((path) => path.replaceAll(sep, "/")));
}

function launcherOfHook(hook: Json): readonly string[] | undefined {
  const { command, args } = tableOf(hook);
  if (typeof command !== "string") return undefined;
  const words = args ? [command, ...listOf(args).map(String)] : shellWords(command);
  return launcherOf(words.slice(words.findIndex((word) => !/^\w+=/.test(word))), "hook");
}

export function installedHooks(settings: JsonObject): InstalledHook[] {
  return HOOK_EVENTS.flatMap((event) =>
    listOf(tableOf(settings.hooks)[event])
      .flatMap((group) => listOf(tableOf(group).hooks))
      .flatMap((hook) => {
        const launcher = launcherOfHook(hook);
        const { command, args, timeout } = tableOf(hook);
        const line = args ? shellLine([command, ...listOf(args)].map(String)) : String(command);
        return launcher ? [{ event, command: line, launcher, timeout }] : [];
      }),
  );
}

/** Gives `undefined` if `hooks` is not laid out as Claude Code reads it. */
export function withHooks(settings: JsonObject, events: readonly string[], launch: Launch): JsonObject | undefined {
  const { hooks = {} } = settings;
  if (!isObject(hooks) || events.some((event) => !Array.isArray(hooks[event] ?? []))) return undefined;
  const group = {
    matcher: "*",
    hooks: [{ type: "command", command: hookCommand(launch), timeout: HOOK_TIMEOUT_SECONDS }],
  };
  const added = Object.fromEntries(events.map((event) => [event, [...listOf(hooks[event]), group]]));
  return events.length === 0 ? settings : { ...settings, hooks: { ...hooks, ...added } };
}

/** Points the hooks whose files have gone at this installation. Their options and variables stay. */
export function withMendedHooks(settings: JsonObject, launch: Launch): JsonObject {
  return mapHooks(settings, (hook, launcher) => {
    if (!missingFile(launcher)) return hook;
    if (hook.args)
      return { ...hook, command: launch.node, args: [launch.program, ...listOf(hook.args).slice(launcher.length - 1)] };
    const [, variables = "", rest = ""] =
      /^((?:\w+=(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])*\s+)*).*\shook(\s.*|)$/s.exec(String(hook.command)) ?? [];
    return { ...hook, command: `${variables}${shellPaths(launch.node, launch.program)} hook${rest}` };
  });
}

export function withoutHooks(settings: JsonObject): JsonObject {
  return mapHooks(settings, () => undefined);
}

/** Changes or drops each of the guard's hooks, and drops what that leaves empty. */
function mapHooks(
  settings: JsonObject,
  change: (hook: JsonObject, launcher: readonly string[]) => JsonObject | undefined,
): JsonObject {
  const events = new Set(installedHooks(settings).map(({ event }) => event));
  if (events.size === 0) return settings;
  const hooks = tableOf(settings.hooks);
  const mapGroup = (group: Json): Json[] => {
    const before = listOf(tableOf(group).hooks);
    if (!before.some(launcherOfHook)) return [group];
    const after = before.flatMap((hook): Json[] => {
      const launcher = launcherOfHook(hook);
      const now = launcher ? change(tableOf(hook), launcher) : hook;
      return now === undefined ? [] : [now];
    });
    return after.length === 0 ? [] : [{ ...tableOf(group), hooks: after }];
  };
  const changes = [...events].map((event) => [event, unlessEmpty(listOf(hooks[event]).flatMap(mapGroup))]);
  return changed(settings, { hooks: unlessEmpty(changed(hooks, Object.fromEntries(changes))) });
}
