import { isCredentialPath, isGuardPath } from "../../sensitive-paths.ts";
import type { Launch } from "../launch.ts";
import type { ShellValue } from "../value.ts";
import { readEmbeddedSql } from "./embedded-sql.ts";
import { isDestroyingName, onlyTells, plainVerbIn, subcommandsOf } from "./verbs.ts";

/** What can be told of a program that the tables do not know, from the arguments that are its own. */
export function readUnknown(call: Launch, command: ShellValue, args: readonly ShellValue[]): void {
  if (onlyTells(args)) return;
  readScriptName(call, command, args);
  if (isOwnProgram(command)) return;
  const verb = plainVerbIn(args, false);
  if (verb && verb.trait !== "harmless") call.mark(verb.trait);
  readEmbeddedSql(call, args);
}

/** Goes by the name and first word of a script whose text is not known: `reset-db.sh`, `db.sh reset`. */
export function readScriptName(call: Launch, script: ShellValue, args: readonly ShellValue[]): void {
  if (onlyTells(args) || (call.script && call.setting.scope.file(call.script)?.content !== undefined)) return;
  const name = script.text.slice(script.text.lastIndexOf("/") + 1);
  const words = isOwnProgram(script) || name.includes(".") ? subcommandsOf(args).slice(0, 2) : [];
  if (isDestroyingName([name, ...words.filter((word) => !word.includes("."))].join(" "))) call.mark("destroys");
}

/** A program that the project builds is being tried out, so its verbs alone say little. */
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
