import { LIMITS } from "../../base/limits.ts";
import type { Effect } from "../effect.ts";
import { parsesAsPowerShell } from "../powershell/syntax/grammar.ts";
import { isWindowsPlace } from "../programs/windows-environment.ts";
import type { Language, Scope } from "../scope.ts";
import { looksLikeBash, looksLikeCmd, looksLikePowerShell } from "./dialects.ts";

/**
 * Reads a command for a tool that does not say which shell runs it. The likeliest shell gives all its effects. The
 * others add what they would certainly do, so that no text which sways the guess can hide a command.
 */
export function readUnnamedShell(source: string, scope: Scope): void {
  const isReadable = source.length <= LIMITS.scriptChars;
  // Telling the shells apart takes parsers too.
  if (isReadable) scope.world.timeSlice?.check(source.length);
  const [likeliest = "shell", ...others] = isReadable ? dialectsOf(source, isWindowsPlace(scope.world)) : [];
  if (others.length === 0) {
    scope.read(likeliest, source);
    return;
  }
  const seen = new Set<string>();
  scope.read(likeliest, source, undefined, { keeps: (effect) => Boolean(seen.add(keyOf(effect))) });
  for (const language of others) {
    const keeps = (effect: Effect): boolean => isCertain(effect) && !seen.has(keyOf(effect));
    scope.read(language, source, undefined, { keeps, isLanguageGuessed: true });
  }
}

function dialectsOf(source: string, isWindows: boolean): Language[] {
  const hasCmdlets = looksLikePowerShell(source);
  if (!isWindows && !hasCmdlets) return ["shell"];
  const cmd: Language[] = isWindows && looksLikeCmd(source) ? ["cmd"] : [];
  if (cmd.length > 0 && !hasCmdlets) return ["cmd", "powershell", "shell"];
  if (!parsesAsPowerShell(source) && !(isWindows && hasCmdlets)) return ["shell", ...cmd];
  const prefersBash = !(isWindows && hasCmdlets) && looksLikeBash(source);
  return prefersBash ? ["shell", "powershell", ...cmd] : ["powershell", "shell", ...cmd];
}

/** Text in the wrong language is full of unknown commands and variables. */
function isCertain({ kind, path, traits, program = "" }: Effect): boolean {
  if (kind === "unreadable" || traits.includes("dynamic") || (path && path.absolute === undefined)) return false;
  return kind === "run" ? traits.length > 0 : !/^[a-z]+-(?:item|content|childitem)$/.test(program);
}

function keyOf({ kind, path, host, traits, sql }: Effect): string {
  return JSON.stringify([kind, path?.real, path?.pattern, host, sql, traits.toSorted()]);
}
