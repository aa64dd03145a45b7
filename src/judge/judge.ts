import { homedir } from "node:os";
import { dirname } from "node:path";
import type { Library } from "../../predicates/predicate.ts";
import type { ToolMapping } from "../effects/tools/mapping.ts";
import type { Speciality } from "../effects/world.ts";
import { lookAtDisk, portablePath } from "./disk.ts";

/** What it takes to read and judge calls, live or not. */
export interface Judge {
  readonly library: Library;
  readonly mappings: readonly ToolMapping[];
  /** The guard's own folder, and the predicate modules that it loads. */
  readonly guardPaths: readonly string[];
  /** For traces that name no workspace. */
  readonly defaultWorkspace: string;
  /** Set where calls are judged as if they were about to run in their workspace, as it is on this disk now. */
  readonly surveysDisk?: boolean;
  /** Set on a thread that also serves live calls: a costly recorded call is read in part, and is `unreadable`. */
  readonly rereadsBriefly?: boolean;
  /** Set by `judgeFor`. */
  readonly skips?: readonly Speciality[];
}

export function makeJudge(
  library: Library,
  mappings: readonly ToolMapping[] = [],
  guardPaths: readonly string[] = [],
): Judge {
  return {
    library,
    mappings,
    guardPaths: [...new Set(guardPaths.map(portablePath).flatMap((path) => [path, lookAtDisk(path).real]))],
    defaultWorkspace: workingProject() ?? "/workspace",
  };
}

/** The working directory, unless that is the root or the home folder, which are nobody's project. */
export function workingProject(): string | undefined {
  return asProject(process.cwd());
}

export function asProject(folder: string): string | undefined {
  const path = portablePath(folder);
  const home = portablePath(homedir());
  return folder === dirname(folder) || path === home || path === lookAtDisk(home).real ? undefined : path;
}
