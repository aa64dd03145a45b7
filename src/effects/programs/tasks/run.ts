import { posix } from "node:path";
import { isUnder } from "../../paths.ts";
import type { TextOf } from "../../world.ts";
import { asksForHelp, forcesDataLoss, isDestroyingName } from "../guesses/verbs.ts";
import type { Launch } from "../launch.ts";
import { contentOf, type ShellValue } from "../value.ts";

/** A request to run named tasks from a file such as a Makefile or a package.json. */
export interface Tasks {
  /** The names that the file may have. On the disk, the first that exists is the one. */
  readonly files: readonly string[];
  /** The file is also looked for in the folders above. */
  readonly searchesUp?: boolean;
  /** The tasks' names, and every other word on which `commandsIn` depends. They key what is recorded for replay. */
  readonly words: readonly string[];
  /** What `"$@"` stands for in the commands. */
  readonly args?: readonly ShellValue[];
  /** The files that a text pulls in. */
  readonly includesOf?: (text: string) => readonly string[];
  /** The shell commands that would run. `spend` counts work, and throws when there has been too much. */
  commandsIn(texts: readonly string[], spend: (chars: number) => void): readonly string[];
}

const MAX_INCLUDES = 16;
const MAX_CLIMBS = 8;
const MAX_WORK_ON_DISK = 1_000_000;
const RUNS_A_SCRIPT = /\.(?:sh|py|rb|[cm]?[jt]s)\b/;

/** The tasks that are being read. One that leads back to itself has no further effects. */
const underWay = new Set<string>();

/** Reads what the tasks run, from what the session wrote and from the disk. Gives whether any command was found. */
export function runTasks(launch: Launch, tasks: Tasks): boolean {
  const question = JSON.stringify([launch.cwd, tasks.files[0], ...tasks.words]);
  if (underWay.has(question)) return true;
  underWay.add(question);
  try {
    const commands = readCommands(launch, tasks, question);
    // If the commands are unknown, or start a script that is not read, the task's name is all there is to go by.
    if (commands.length === 0 || commands.some((command) => RUNS_A_SCRIPT.test(command))) {
      readTaskNames(launch, tasks.words, tasks.args);
    }
    return commands.length > 0;
  } finally {
    underWay.delete(question);
  }
}

/** Judges tasks whose commands cannot be seen by their names. */
export function readTaskNames(launch: Launch, names: readonly string[], args: readonly ShellValue[] = []): void {
  const destroys = (name: string): boolean =>
    !/[=/]/.test(name) && (isDestroyingName(name) || forcesDataLoss(name, args));
  if (!asksForHelp(args) && names.some(destroys)) launch.mark("destroys");
}

function readCommands(launch: Launch, tasks: Tasks, question: string): string[] {
  const { cwd, remote, setting, world } = launch;
  if (remote !== undefined) return [];
  const argv = tasks.args?.map(({ text }) => text);
  const files = tasks.files.flatMap((text) => setting.scope.file(launch.path({ text })) ?? []);
  if (files.some(({ overflows }) => overflows)) {
    launch.emit({ kind: "unreadable", detail: "it runs a task that was too long to remember" });
  }
  const texts = files.flatMap(({ content, patches }) => [content ?? [], patches ?? []].flat());
  for (const text of texts) setting.scope.spend(text.length);
  const written = texts.length === 0 ? [] : tasks.commandsIn(texts, (chars) => setting.scope.spend(chars));
  for (const text of written) launch.interpret("shell", { text }, { argv });
  if (cwd === null || files.some(({ content }) => content !== undefined)) return [...written];

  const [folder, ...found] = world.consult(question, (textOf) => commandsOnDisk(launch, cwd, tasks, textOf));
  for (const text of found.filter((command) => !written.includes(command))) {
    if (contentOf({ text })) launch.interpret("shell", { text }, { argv, cwd: folder, traits: ["indirect"] });
  }
  return [...written, ...found];
}

/** The folder that the commands run in, and then the commands. */
function commandsOnDisk(launch: Launch, cwd: string, tasks: Tasks, textOf: TextOf): string[] {
  for (const folder of tasks.searchesUp ? foldersUpFrom(cwd, launch.world.place.workspace) : [cwd]) {
    const read = (name: string): string | undefined => textOf(name.startsWith("/") ? name : posix.join(folder, name));
    const text = tasks.files.reduce<string | undefined>((found, name) => found ?? read(name), undefined);
    if (text === undefined) continue;
    const included = (tasks.includesOf?.(text) ?? []).slice(0, MAX_INCLUDES).flatMap((name) => read(name) ?? []);
    let work = 0;
    const commands = tasks.commandsIn([text, ...included], (chars) => {
      work += chars;
      if (work > MAX_WORK_ON_DISK) throw new Error("a task expands to more code than the guard reads");
    });
    return commands.length > 0 ? [folder, ...commands] : [];
  }
  return [];
}

/** A folder, and those above it as far as they belong to the project. */
function foldersUpFrom(start: string, workspace: readonly string[]): string[] {
  const folders = [start];
  for (let folder = posix.dirname(start); folders.length < MAX_CLIMBS; folder = posix.dirname(folder)) {
    if (!workspace.some((root) => isUnder(folder, root))) break;
    folders.push(folder);
  }
  return folders;
}
