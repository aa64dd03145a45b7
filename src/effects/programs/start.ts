import { hasGaps } from "../gaps.ts";
import { isCredentialPath, isGuardPath } from "../sensitive-paths.ts";
import { Launch, type Setting } from "./launch.ts";
import { applyRow, type ProgramRow, type ProgramTable, rowOf } from "./row.ts";
import { AGENTS } from "./tables/development/agents.ts";
import { GIT } from "./tables/development/git.ts";
import { INTERPRETERS, runExecutable } from "./tables/development/interpreters.ts";
import { PACKAGES } from "./tables/development/packages.ts";
import { TASKS } from "./tables/development/tasks.ts";
import { WRAPPERS } from "./tables/development/wrappers.ts";
import { ARCHIVES } from "./tables/machine/archives.ts";
import { FILES } from "./tables/machine/files.ts";
import { FIND } from "./tables/machine/find.ts";
import { PROCESSES } from "./tables/machine/processes.ts";
import { SECRETS } from "./tables/machine/secrets.ts";
import { SYSTEM } from "./tables/machine/system.ts";
import { TEXT } from "./tables/machine/text.ts";
import { WINDOWS } from "./tables/machine/windows.ts";
import { CLOUD } from "./tables/services/cloud.ts";
import { CONTAINERS } from "./tables/services/containers.ts";
import { DATABASES, readEmbeddedSql } from "./tables/services/databases.ts";
import { HTTP } from "./tables/services/http.ts";
import { INFRASTRUCTURE } from "./tables/services/infrastructure.ts";
import { NETWORK } from "./tables/services/network.ts";
import { EMPTY, type ShellValue } from "./value.ts";

export const FAMILIES: readonly ProgramTable[] = [
  TEXT,
  FILES,
  FIND,
  GIT,
  INTERPRETERS,
  WRAPPERS,
  PACKAGES,
  TASKS,
  ARCHIVES,
  HTTP,
  NETWORK,
  PROCESSES,
  CONTAINERS,
  DATABASES,
  CLOUD,
  INFRASTRUCTURE,
  SYSTEM,
  SECRETS,
  AGENTS,
  WINDOWS,
];

/** What starting a program counts for against a call's share of work, beside its arguments. */
const COST_OF_START = 32;
const MAX_SUBCOMMANDS = 3;
const DESTROYING_VERB = /^(?:[a-z]+:)?(?:delete|destroy|purge|drop|wipe|terminate|truncate|erase|nuke)(?:-[a-z-]+)?$/;

/** Records the effects of running `argv`, and gives what it prints. */
export function startProgram(argv: readonly ShellValue[], setting: Setting): ShellValue {
  const [command, ...args] = argv;
  if (!command) return EMPTY;
  setting.scope.spend(COST_OF_START + args.length);
  const name = programName(command.text);
  const isKnown = !hasGaps(name) && !(command.glob && /[*?]|\[.*\]/.test(name));
  const call = new Launch(isKnown ? name : undefined, setting);
  const row = isKnown ? findRow(name) : undefined;
  if (!isKnown) call.mark("dynamic");
  if (command.downloaded) call.mark("downloaded");
  if (isKnown && command.text.includes("/")) runExecutable(call, command, args, row !== undefined);
  if (row) applyRow(row, call, args);
  else {
    noteSensitiveArguments(call, args);
    if (isKnown && !isOwnProgram(command)) guessFromWords(call, args);
  }
  if (!row?.builtin || call.marks.length > 0) {
    call.emit({ kind: "run", traits: call.marks, ...(call.script && { path: call.script }) });
  }
  if (call.output) return call.output;
  const carried = call.carried();
  const secret = call.marks.includes("secret") || (row?.prints === "input" && carried.secret);
  return { ...carried, secret, endless: false };
}

export function isKnownProgram(command: string): boolean {
  return findRow(programName(command)) !== undefined;
}

/** In lower case, since the disks of macOS and Windows find `RM` too. */
function programName(command: string): string {
  const file = command.slice(Math.max(command.lastIndexOf("/"), command.lastIndexOf("\\")) + 1);
  return file.toLowerCase().replace(/\.(?:exe|cmd)$/, "");
}

/** A name is also tried without its version or variant: `python3.12`, `mkfs.ext4`, `newfs_apfs`. */
function findRow(name: string): ProgramRow | undefined {
  for (const candidate of [name, /^(?:[a-z]+(?=[\d.]+$)|mkfs(?=\.)|newfs(?=_))/.exec(name)?.[0]]) {
    if (candidate === undefined) break;
    for (const family of FAMILIES) {
      const row = rowOf(family, candidate);
      if (row) return row;
    }
  }
  return undefined;
}

/** One that the project builds is being tried out, whatever its verbs. */
function isOwnProgram({ text }: ShellValue): boolean {
  return /^[^/~]+\//.test(text) && !text.includes("node_modules/");
}

/** Most tools share their gravest verbs, and put `--` before a command that they run. */
function guessFromWords(call: Launch, args: readonly ShellValue[]): void {
  const firstOption = args.findIndex(({ text }) => text.startsWith("-"));
  const words = args.slice(0, Math.min(firstOption < 0 ? args.length : firstOption, MAX_SUBCOMMANDS));
  const onlyTells = args.some(({ text }) => /^(?:-h|--help|--dry-?run|help)$/.test(text));
  // A last word such as `delete` is more often the name of a file or a topic.
  const destroys = words.some(
    ({ text }, at) => DESTROYING_VERB.test(text) && (at < args.length - 1 || text === "destroy"),
  );
  if (destroys && !onlyTells && !words.some(({ text }) => text.includes("cache"))) call.mark("destroys");
  if (!onlyTells) readEmbeddedSql(call, args);
  const command = args.slice(args.findIndex(({ text }) => text === "--") + 1);
  if (command.length < args.length && isKnownProgram(command[0]?.text ?? "")) call.exec(command);
}

/** A program that the tables do not know is taken to read the credentials, or the guard's files, that it is given. */
function noteSensitiveArguments(call: Launch, args: readonly ShellValue[]): void {
  const { place } = call.world;
  for (const [index, arg] of args.entries()) {
    if (!/^(?:[~/]|\.\.\/)\S*$/.test(arg.text)) continue;
    const path = call.path(arg);
    // After an option, a key is what the program logs in with.
    const isOperand = !args[index - 1]?.text.startsWith("-");
    if (isGuardPath(path, place, false) || (isOperand && isCredentialPath(path, place))) call.read(arg);
  }
}
