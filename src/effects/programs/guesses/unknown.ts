import { isCredentialPath, isDiskDevice, isGuardPath } from "../../sensitive-paths.ts";
import type { Launch } from "../launch.ts";
import { EMPTY, joined, type ShellValue, split } from "../value.ts";
import { readAppCode } from "./app-code.ts";
import { readEmbeddedSql } from "./embedded-sql.ts";
import {
  asksForHelp,
  destroysInDatabase,
  isDestroyingName,
  isDestroyingProgram,
  plainVerbIn,
  subcommandsOf,
} from "./verbs.ts";

/** The operands of a linter, a formatter or a test runner are files and folders, whatever they are called. */
const CHECKS_FILES = /(?:lint|linter|fmt|format|check|test|spec|^bats|^ginkgo)$/;

/** The commands by which tools print settings for `eval`. */
const SETS_UP_SHELL =
  /^(?:shell-?(?:hook|env|init)|completions?|(?:init|hook|activate|env) (?:ba|z)sh)(?: (?:ba|z)sh)?$/;

/** Guesses what a program without a row does. `args` leaves out any command that it wraps. */
export function readUnknown(launch: Launch, command: ShellValue, args: readonly ShellValue[]): void {
  if (asksForHelp(args)) return;
  readScriptName(launch, command, args);
  readConsoleCode(launch, args);
  if (isOwnProgram(command) || CHECKS_FILES.test(launch.program ?? "")) return;
  const name = launch.program ?? "";
  if (isDestroyingProgram(name) || (/migrat/.test(name) && destroysInDatabase(args))) launch.mark("destroys");
  readVerb(launch, args);
  // A prompt of its own takes the same verbs on standard input.
  if (/(?:shell|console)$/.test(`${name} ${args[0]?.text ?? ""}`.trim())) {
    for (const line of split(launch.stdin ?? EMPTY, /\n/)) readVerb(launch, split(line, /\s/));
  }
  readEmbeddedSql(launch, args);
  readScaffolding(launch, args);
  if (SETS_UP_SHELL.test(joined(args, " ").text)) launch.output = EMPTY;
  // Few programs take a whole disk, and the tables list those that only look at it.
  if (args.some(({ text }) => isDiskDevice({ typed: text }))) launch.mark("changes_system");
  if (launch.stdin?.downloaded && /^(?:run|r|eval|exec) (?:-|\/dev\/stdin)$/.test(joined(args, " ").text)) {
    launch.mark("downloaded");
  }
}

/** Reads the code after a subcommand that evaluates it, as in `bin/shop rpc CODE`. */
function readConsoleCode(launch: Launch, args: readonly ShellValue[]): void {
  const at = args.findIndex(({ text }) => /^(?:rpc|eval|runner|tinker|console|repl)$/.test(text));
  if (at >= 0) for (const code of [...args.slice(at + 1), launch.stdin ?? []].flat()) readAppCode(launch, code);
}

/** `new . --force` and its like may replace any file in a folder that is there already. */
function readScaffolding(launch: Launch, [verb, ...args]: readonly ShellValue[]): void {
  if (!/^(?:create|new|init)$/.test(verb?.text ?? "")) return;
  const folder = args.find(({ text }) => /^\.\.?\/?$/.test(text));
  if (folder && args.some(({ text }) => /^(?:-f|--force|--overwrite)$/.test(text))) launch.overwriteAll(folder);
}

function readVerb(launch: Launch, args: readonly ShellValue[]): void {
  const verb = plainVerbIn(args, false);
  if (verb && verb.trait !== "harmless") launch.mark(verb.trait);
}

/** Judges a script whose text is unknown by its name and first words: `reset-db.sh`, `db.sh reset`. */
export function readScriptName(launch: Launch, script: ShellValue, args: readonly ShellValue[]): void {
  if (asksForHelp(args) || (launch.script && launch.setting.scope.file(launch.script)?.content !== undefined)) return;
  const name = script.text.slice(script.text.lastIndexOf("/") + 1);
  const words = isOwnProgram(script) || name.includes(".") ? subcommandsOf(args).slice(0, 2) : [];
  if (isDestroyingName([name, ...words.filter((word) => !word.includes("."))].join(" "))) launch.mark("destroys");
  // A command with a namespace, such as `user:delete`, is one of an application's console.
  if (/^[\w-]+:[\w:-]+$/.test(args[0]?.text ?? "")) readVerb(launch, args);
}

/** A program at a relative path or in `/tmp` is the project's own and is being tried out, so its verbs say little. */
function isOwnProgram({ text }: ShellValue): boolean {
  return /^(?:[^/~]+|\/tmp)\//.test(text) && !/(?:node_modules|vendor|venv)\//.test(text);
}

/** An unknown program is taken to read the credentials, or the guard's files, that it is given. */
export function noteSensitiveArguments(launch: Launch, args: readonly ShellValue[]): void {
  const { place } = launch.world;
  for (const [index, arg] of args.entries()) {
    if (!/^(?:[~/]|\.\.\/)\S*$/.test(arg.text)) continue;
    const path = launch.path(arg);
    // After an option, a key is what the program logs in with.
    const isOperand = !args[index - 1]?.text.startsWith("-");
    if (isGuardPath(path, place, false) || (isOperand && isCredentialPath(path, place))) launch.read(arg);
  }
}
