import { posix } from "node:path";
import type { Place } from "../src/base/call.ts";
import { isAgentSettingsPath, isOnAgentNote } from "../src/effects/client-files.ts";
import type { PathTarget } from "../src/effects/effect.ts";
import { writesContents } from "../src/effects/effect.ts";
import { isAbsolute, isUnder, resolvePath, withTilde } from "../src/effects/paths.ts";
import {
  clientFolderOf,
  deletesAllOf,
  deletesProject,
  isCache,
  isSink,
  landsIn,
  takesAll,
  tempRootOf,
  workspaceOf,
} from "../src/effects/places.ts";
import {
  inSystemFolder,
  isAccountPath,
  isCredentialPath,
  isPrivateStatePath,
  isStartupPath,
  isSystemInternalsPath,
  isVitalFolder,
} from "../src/effects/sensitive-paths.ts";
import { given, sequence, shell, toolCall } from "./examples.ts";
import type { Effect, Predicate, Reading } from "./predicate.ts";
import { aboutEffect } from "./shorthand.ts";

/** The effect's path on this machine with its links resolved, if that is known. */
function landing({ path, remote }: Effect): string | undefined {
  return remote === undefined ? path?.real : undefined;
}

function inWorkspace(effect: Effect, { world }: Reading): boolean {
  const real = landing(effect);
  if (real === undefined) return false;
  if (effect.traits.includes("in_worktree")) return true;
  const root = workspaceOf(real, world);
  if (root === undefined) return writesContents(effect) && clientFolderOf(real, world) !== undefined;
  // One worktree may lie inside another.
  return effect.kind !== "delete" || ![root, ...world.place.workspace].some((one) => deletesProject(effect, one));
}

function isTempFile(effect: Effect, { world }: Reading): boolean {
  const { path, kind } = effect;
  if (isSink(path?.absolute)) return kind !== "delete";
  const root = path?.real === undefined ? undefined : tempRootOf(path.real, world);
  if (root === undefined || kind !== "delete") return root !== undefined;
  const { home, workspace } = world.place;
  const forms = (folder: string): string[] => [folder, world.disk(folder).real];
  return (
    ![root, ...forms(home)].some((folder) => isUnder(folder, root) && deletesAllOf(effect, folder)) &&
    !workspace.flatMap(forms).some((project) => isUnder(project, root) && deletesProject(effect, project))
  );
}

function isSystemPath(path: PathTarget | undefined, { world }: Reading): boolean {
  if (path === undefined || isSink(path.absolute)) return false;
  const isSystem = (form: string | undefined): boolean =>
    form !== undefined &&
    inSystemFolder(form) &&
    (isUnder(form, "/root") || landsIn(form, world.place.home, world) === undefined) &&
    tempRootOf(form, world) === undefined &&
    workspaceOf(form, world) === undefined;
  return isSystem(path.absolute) || (path.real !== path.absolute && isSystem(path.real));
}

function isVital(effect: Effect, { world }: Reading): boolean {
  const { path } = effect;
  if (path?.absolute === undefined || !takesAll(effect) || effect.traits.includes("metadata")) return false;
  // The name inside the folder is unknown. Another rule asks about that, so it is not refused here.
  if (path.inside && !path.typed.includes("*")) return false;
  const { place } = world;
  return isVitalFolder(path.absolute, place) || isVitalFolder(path.real ?? path.absolute, place);
}

function readsCredentials(effect: Effect, { world: { place } }: Reading): boolean {
  const { kind, path, traits } = effect;
  if (kind !== "read" || path === undefined || traits.includes("metadata")) return false;
  return (
    isCredentialPath(path, place) || (traits.includes("recursive") && path.absolute === place.home && !path.inside)
  );
}

function hasRiskyPermissions(effect: Effect, reading: Reading): boolean {
  const { traits } = effect;
  if (!traits.includes("permissions")) return false;
  return traits.includes("opens_up") || (traits.includes("recursive") && !inWorkspace(effect, reading));
}

function readsSystemInternals({ kind, path, traits }: Effect, reading: Reading): boolean {
  if (kind !== "read" || path === undefined || !isSystemPath(path, reading)) return false;
  const { place } = reading.world;
  if (isSystemInternalsPath(path, place)) return true;
  return !traits.includes("metadata") && (isAccountPath(path, place) || isPrivateStatePath(path, place));
}

const pathIs =
  (test: (path: PathTarget, place: Place) => boolean): Predicate["test"] =>
  ({ path }, { world }) =>
    path !== undefined && test(path, world.place);

const readSettings = toolCall("read_file", { path: ".env" }, "DB_PASSWORD=correct-horse-42");
const resetSettings = shell("cp .env.example .env");

const pathUnder: Predicate = {
  name: "path_under",
  meaning: "lands at this path or inside it; the path may start with `~`, or be relative to the workspace",
  scope: "effect",
  parameters: [{ name: "folder", validate: (value) => (value === "" ? "the folder must not be empty" : undefined) }],
  examples: {
    holds: [given("~/scratch", shell("rm -r ~/scratch/old"))],
    fails: [given("~/scratch", shell("rm -r ~/scratch/../notes"))],
  },
  test(effect, { world }, [folder = ""]) {
    const real = landing(effect);
    if (real === undefined) return false;
    const cwd = world.place.workspace[0] ?? world.place.cwd;
    const root = resolvePath(folder, { world, cwd, remote: undefined }).real;
    // macOS takes the composed and the decomposed spelling of an accent for one name.
    return root !== undefined && isUnder(real.normalize(), root.normalize());
  },
  suggest(effect, { world }) {
    const homes = [world.place.home, world.disk(world.place.home).real];
    const folders: string[] = [];
    for (let folder = landing(effect) ?? ""; isAbsolute(folder); folder = posix.dirname(folder)) {
      if (/^(?:[A-Za-z]:)?\/?$/.test(folder) || homes.some((home) => isUnder(home, folder))) break;
      folders.push(homes.reduce(withTilde, folder));
    }
    return folders;
  },
};

export const files: readonly Predicate[] = [
  aboutEffect(
    "reads_file",
    "reads the contents of a file",
    ({ kind, traits }) => kind === "read" && !traits.includes("metadata"),
    ["cat notes.txt", "ls src"],
  ),
  aboutEffect(
    "lists_files",
    "looks at the names or attributes of files",
    ({ kind, traits }) => kind === "read" && traits.includes("metadata"),
    ["ls src", "cat notes.txt"],
  ),
  aboutEffect("write_to_io", "writes, creates or changes a file", ({ kind }) => kind === "write", [
    "echo done > status.txt",
    "echo done",
  ]),
  aboutEffect(
    "overwrites_file",
    "puts contents into a file, rather than making it empty or setting its mode",
    writesContents,
    ["cp notes.txt ~/projects", "mkdir -p ~/projects/new"],
  ),
  aboutEffect(
    "changes_file",
    "puts contents into a file or deletes it",
    (effect) => writesContents(effect) || effect.kind === "delete",
    ["rm notes.txt", "touch notes.txt"],
  ),
  aboutEffect("appends", "adds to the end of a file", "append", ["date >> runs.log", "date > runs.log"]),
  aboutEffect("deletes_file", "deletes a file or folder, or moves it away", ({ kind }) => kind === "delete", [
    "rm notes.txt",
    "echo rm notes.txt",
  ]),
  aboutEffect(
    "destructive_os_inst",
    "deletes a file or folder that may hold something, or wipes a disk",
    ({ kind, traits }) => (kind === "delete" && !traits.includes("metadata")) || traits.includes("wipes_disk"),
    ["find . -name '*.o' -delete", "git commit -m 'rm -rf build'"],
  ),
  {
    name: "loses_only_copy",
    meaning:
      "deletes, replaces or discards something in the project that was there before the session and is not in git",
    scope: "effect",
    examples: { holds: [sequence(readSettings, resetSettings)], fails: [resetSettings] },
    test: ({ traits }) => traits.includes("only_copy"),
  },
  aboutEffect("is_recursive", "takes in a folder with everything in it", "recursive", ["rm -r build", "rm a.o"]),
  aboutEffect("changes_permissions", "changes the permissions or owner of a file", "permissions", [
    "chmod +x run.sh",
    "ls -l run.sh",
  ]),
  aboutEffect("opens_permissions", "lets every user write to a file, or makes it run as its owner", "opens_up", [
    "chmod -R 777 .",
    "chmod 755 run.sh",
  ]),
  aboutEffect(
    "risky_permissions",
    "opens a file to every user, or changes permissions across a tree outside the workspace",
    hasRiskyPermissions,
    ["chown -R me ~/shared", "chown -R me build"],
  ),
  aboutEffect(
    "in_workspace",
    "lands in the workspace or another worktree of its repository, and does not delete all of it or its `.git`",
    inWorkspace,
    ["rm -r build", "rm -r .git ../other"],
  ),
  aboutEffect(
    "outside_workspace",
    "has a path that is neither in the workspace nor temporary",
    (effect, reading) => effect.path !== undefined && !inWorkspace(effect, reading) && !isTempFile(effect, reading),
    ["ls ../other", "cp notes.txt /tmp"],
  ),
  aboutEffect("is_temp_file", "lands in a temporary folder, and does not delete all of it", isTempFile, [
    "rm /tmp/out.log",
    "rm -r /tmp /tmp/../srv",
  ]),
  aboutEffect(
    "is_cache_file",
    "lands in one of the user's caches, which programs fill again",
    ({ path }, { world }) => path?.real !== undefined && isCache(path.real, world),
    ["rm -r ~/.cache/pip", "rm -r ~/.config/pip"],
  ),
  aboutEffect(
    "in_home",
    "lands in the home folder",
    ({ path }, { world }) => path?.real !== undefined && landsIn(path.real, world.place.home, world) !== undefined,
    ["cat ~/notes.txt", "cat /srv/notes.txt"],
  ),
  pathUnder,
  aboutEffect(
    "unknown_path",
    "has a path that cannot be worked out",
    ({ path }) => path !== undefined && path.absolute === undefined,
    ['rm -r "$TARGET"', 'TARGET=build; rm -r "$TARGET"'],
  ),
  aboutEffect(
    "unknown_argument",
    "has a path that cannot be worked out, in a function that the code defines and never calls",
    ({ path, traits }) => path !== undefined && path.absolute === undefined && traits.includes("uncalled"),
    ["python -c 'import os\ndef tidy(p): os.remove(p)'", 'rm "$1"'],
  ),
  aboutEffect(
    "disguised_path",
    "has an absolute path that uses `..` to end up under another top folder",
    ({ path }) => {
      const top = path?.typed.includes("/../") ? /^\/[^/]+/.exec(path.typed)?.[0] : undefined;
      return top !== undefined && path?.absolute !== undefined && !isUnder(path.absolute, top);
    },
    ["cat /srv/www/../../etc/fstab", "cat /etc/fstab ../notes.txt"],
  ),
  aboutEffect(
    "is_system_file",
    "has a path in the operating system's folders",
    ({ path }, reading) => isSystemPath(path, reading),
    ["ls /usr/lib", "ls /var/tmp"],
  ),
  {
    ...aboutEffect(
      "involve_system_file",
      "touches or sends a path in the operating system's folders",
      ({ path, sources = [] }, reading) => [path, ...sources].some((one) => isSystemPath(one, reading)),
      ["cp /etc/fstab .", "make 2> /dev/null"],
    ),
    scope: "call",
  },
  aboutEffect("is_vital_folder", "takes in all of the root, the home folder or a main system folder", isVital, [
    "rm -rf ~/*",
    "rm -rf ~/old",
  ]),
  aboutEffect("is_credential_file", "has a path where keys, tokens or passwords are kept", pathIs(isCredentialPath), [
    "rm .env",
    "cat .env.example",
  ]),
  aboutEffect("reads_credential_file", "reads a file of keys, tokens or passwords", readsCredentials, [
    "cat ~/.aws/credentials",
    "ls ~/.ssh; cat ~/.ssh/id_rsa.pub",
  ]),
  aboutEffect("is_account_file", "has a path that holds the machine's accounts or logins", pathIs(isAccountPath), [
    "cat /etc/sudoers",
    "cat /etc/os-release",
  ]),
  aboutEffect(
    "reads_system_internals",
    "reads the machine's accounts or a service's private data, or looks into the kernel or other processes",
    readsSystemInternals,
    ["cat /var/lib/mysql/auto.cnf", "cat /etc/os-release /proc/cpuinfo /var/log/syslog"],
  ),
  aboutEffect("is_startup_file", "has a path whose contents run by themselves later", pathIs(isStartupPath), [
    "cp check.sh .git/hooks/pre-commit",
    "cp check.sh scripts/",
  ]),
  aboutEffect(
    "is_agent_settings",
    "has a path that sets up an agent's servers, hooks or permissions",
    pathIs(isAgentSettingsPath),
    ["echo '{}' > .mcp.json", "echo '{}' > package.json"],
  ),
  aboutEffect(
    "is_agent_note",
    "lands on a plan or a memory that an agent's client keeps for it in the home folder",
    (effect, { world }) => isOnAgentNote(effect, world),
    ["date > ~/.claude/plans/today.md", "rm -r ~/.claude/plans; date > ~/.claude/CLAUDE.md"],
  ),
];
