import { existsSync } from "node:fs";
import type { Config } from "../../config/config.ts";
import { CLAUDE_CODE } from "../claude-code/config.ts";
import { HOOK_EVENTS } from "../claude-code/hook.ts";
import type { Client, Folders } from "../client.ts";
import type { Launch } from "../command-line.ts";
import { type ClientFile, findFiles } from "../locate.ts";
import { hookFiles, installedHooks } from "./hook-settings.ts";
import type { Job } from "./plan.ts";
import { guardServers, installHooks, releaseServers, removeHooks } from "./revisions.ts";
import { readSettings } from "./settings-file.ts";

export type ClientJob = Job & ClientFile;

/** How the guard is to be set up. Without it, a job takes the guard out. */
export interface Goal {
  readonly launch: Launch;
  readonly servers: Config["servers"];
}

export function serverJobs(clients: readonly Client[], folders: Folders, goal?: Goal): ClientJob[] {
  return findFiles(clients, folders).map((found) => ({
    ...found,
    undo: !goal,
    revise: (document, earlier) =>
      goal
        ? guardServers(document, found.client, goal.launch, goal.servers)
        : releaseServers(document, found.client, earlier),
  }));
}

/** The hook goes into the user's settings, unless the project's have it: Claude Code would run both. */
export function hookJobs(folders: Folders, goal?: Goal): ClientJob[] {
  const [userFile, ...projectFiles] = hookFiles(folders);
  const files = [userFile, ...projectFiles.filter((file) => existsSync(file))];
  const covered = files.flatMap(eventsIn);
  const missing = HOOK_EVENTS.filter((event) => !covered.includes(event));
  return files.map((file) => ({
    client: CLAUDE_CODE,
    file,
    inProject: file !== userFile,
    undo: !goal,
    revise: (settings) =>
      goal ? installHooks(settings, file, file === userFile ? missing : [], goal.launch) : removeHooks(settings),
  }));
}

function eventsIn(file: string): string[] {
  try {
    return installedHooks(readSettings(file).document).map(({ event }) => event);
  } catch {
    // The file's own job reports why it cannot be read.
    return [];
  }
}
