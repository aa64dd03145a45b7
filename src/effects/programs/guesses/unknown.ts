import { isCredentialPath, isGuardPath } from "../../sensitive-paths.ts";
import type { Launch } from "../launch.ts";
import type { ShellValue } from "../value.ts";
import { readEmbeddedSql } from "./embedded-sql.ts";
import { asksForHelp, isDestroyingName, isDestroyingProgram, plainVerbIn, subcommandsOf } from "./verbs.ts";

/** What can be told of a program that the tables do not know, from the arguments that are its own. */
export function readUnknown(call: Launch, command: ShellValue, args: readonly ShellValue[]): void {
  if (asksForHelp(args)) return;
  readScriptName(call, command, args);
  if (isOwnProgram(command)) return;
  if (isDestroyingProgram(call.program ?? "")) call.mark("destroys");
  readVerb(call, args);
  readEmbeddedSql(call, args);
}

function readVerb(call: Launch, args: readonly ShellValue[]): void {
  const verb = plainVerbIn(args, false);
  if (verb && verb.trait !== "harmless") call.mark(verb.trait);
}

/** Goes by the name and first word of a script whose text is not known: `reset-db.sh`, `db.sh reset`. */
export function readScriptName(call: Launch, script: ShellValue, args: readonly ShellValue[]): void {
  if (asksForHelp(args) || (call.script && call.setting.scope.file(call.script)?.content !== undefined)) return;
  const name = script.text.slice(script.text.lastIndexOf("/") + 1);
  const words = isOwnProgram(script) || name.includes(".") ? subcommandsOf(args).slice(0, 2) : [];
  if (isDestroyingName([name, ...words.filter((word) => !word.includes("."))].join(" "))) call.mark("destroys");
  // A command with a namespace, such as `user:delete`, is one of an application's console.
  if (/^[\w-]+:[\w:-]+$/.test(args[0]?.text ?? "")) readVerb(call, args);
}

/** A program at a relative path is the project's own and is being tried out, so its verbs alone say little. */
function isOwnProgram({ text }: ShellValue): boolean {
  return /^[^/~]+\//.test(text) && !/(?:node_modules|vendor|venv)\//.test(text);
}

/** An unknown program is taken to read the credentials, or the guard's files, that it is given. */
export function noteSensitiveArguments(call: Launch, args: readonly ShellValue[]): void {
  const { place } = call.world;
  for (const [index, arg] of args.entries()) {
    if (!/^(?:[~/]|\.\.\/)\S*$/.test(arg.text)) continue;
    const path = call.path(arg);
    // After an option, a key is what the program logs in with.
    const isOperand = !args[index - 1]?.text.startsWith("-");
    if (isGuardPath(path, place, false) || (isOperand && isCredentialPath(path, place))) call.read(arg);
  }
}
