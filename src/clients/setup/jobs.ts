import type { Config } from "../../config/config.ts";
import type { Client, Folders, HookedClient } from "../client.ts";
import type { GuardLaunch } from "../command-line.ts";
import { type ClientFile, findFiles, mayExist } from "../locate.ts";
import { AUTO_ALLOW } from "./hook-line.ts";
import { type HookGoal, hookFiles, type InstalledHook, installedHooks } from "./hook-settings.ts";
import type { Job } from "./plan.ts";
import { guardServers, installHooks, releaseServers, removeHooks } from "./revisions.ts";
import { readSettings } from "./settings-file.ts";

export type ClientJob = Job & ClientFile;

/** How the guard is to be set up. Without it, a job takes the guard out. */
export interface Goal {
  readonly launch: GuardLaunch;
  readonly servers: Config["servers"];
}

export function serverJobs(clients: readonly Client[], folders: Folders, goal?: Goal): ClientJob[] {
  return findFiles(clients, folders).map((found) => ({
    ...found,
    undo: !goal,
    revise: (document, earlier) =>
      goal ? guardServers(document, found, goal.launch, goal.servers) : releaseServers(document, found, earlier),
  }));
}

/** The hook goes into the user's settings, unless the project's have it: the client would run both. */
export function hookJobs(client: HookedClient, folders: Folders, goal?: HookGoal): ClientJob[] {
  const [userFile, ...projectFiles] = hookFiles(client, folders);
  const files = [userFile, ...projectFiles.filter(mayExist)];
  const installed = files.flatMap((file) => hooksIn(file, client));
  const missing = client.hooks.events.filter((event) => !installed.some((hook) => hook.event === event));
  const autoAllow = goal?.autoAllow ?? (installed.some(({ line }) => line.includes(AUTO_ALLOW)) || undefined);
  return files.map((file) => ({
    client,
    file,
    inProject: file !== userFile,
    undo: !goal,
    revise: (settings) =>
      goal
        ? installHooks(settings, { client, file }, file === userFile ? missing : [], { ...goal, autoAllow })
        : removeHooks(settings, client),
  }));
}

export function hasAnyHook(client: HookedClient, folders: Folders): boolean {
  return hookFiles(client, folders).some((file) => hooksIn(file, client).length > 0);
}

function hooksIn(file: string, client: HookedClient): InstalledHook[] {
  try {
    return installedHooks(readSettings(file).document, client);
  } catch {
    // The file's own job reports why it cannot be read.
    return [];
  }
}
