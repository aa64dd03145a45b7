import { LIMITS } from "../base/limits.ts";
import type { Effect } from "./effect.ts";
import { parsesAsPowerShell } from "./powershell/read.ts";
import { isWindowsPlace } from "./programs/windows-environment.ts";
import type { Language, Scope } from "./scope.ts";
import { parsesAsBash } from "./shell/read.ts";

/** A cmdlet where a command starts, or one of PowerShell's own forms. */
const POWERSHELL_SIGNS =
  /(?:^|[\n;|&({=])[ \t]{0,40}(?:(?:Get|Set|New|Remove|Clear|Copy|Move|Rename|Test|Invoke|Start|Stop|Write|Out|Select|Where|ForEach|Push|Join|Add|Format)-[A-Z]\w|\$\w+ ?= |\[[\w.]+\]::)|\$env:\w/;
const CMD_SIGNS =
  /%[a-z_]\w+%|(?:^|[\n&|(])[ \t]{0,40}(?:@echo|if (?:not )?exist |for (?:\/[dflr] |%)|(?:cd|del|erase|rd|rmdir|dir)\b[^\n&|;]{0,200}?\s\/[a-z]\b(?![\\/]))/i;
const BASH_SIGNS = /(?:^|[\n;&|])[ \t]{0,40}(?:export )?[A-Za-z_]\w*=|\$\{\w+[:#%/]|\/dev\/null|\brm -[rf]{2}/;

/**
 * Reads a command for a tool that does not say which shell runs it. The likeliest shell gives all its effects. The
 * others add what they would certainly do, so that no text which sways the guess can hide a command.
 */
export function readUnnamedShell(source: string, scope: Scope): void {
  const isReadable = source.length <= LIMITS.scriptChars;
  const [likeliest = "shell", ...others] = isReadable ? dialectsOf(source, isWindowsPlace(scope.world)) : [];
  if (others.length === 0) {
    scope.read(likeliest, source);
    return;
  }
  const seen = new Set<string>();
  scope.read(likeliest, source, undefined, { keeps: (effect) => Boolean(seen.add(keyOf(effect))) });
  for (const language of others) {
    scope.read(language, source, undefined, { keeps: (effect) => isCertain(effect) && !seen.has(keyOf(effect)) });
  }
}

function dialectsOf(source: string, isWindows: boolean): Language[] {
  const looksLikePowerShell = POWERSHELL_SIGNS.test(source);
  if (!isWindows && !looksLikePowerShell) return ["shell"];
  const cmd: Language[] = isWindows && CMD_SIGNS.test(source) ? ["cmd"] : [];
  if (cmd.length > 0 && !looksLikePowerShell) return ["cmd", "powershell", "shell"];
  if (!parsesAsPowerShell(source)) return ["shell", ...cmd];
  const prefersBash = isWindows ? !looksLikePowerShell && BASH_SIGNS.test(source) : BASH_SIGNS.test(source);
  return prefersBash && parsesAsBash(source) ? ["shell", "powershell", ...cmd] : ["powershell", "shell", ...cmd];
}

/** Text in the wrong language is full of unknown commands and variables. */
function isCertain({ kind, path, traits, program = "" }: Effect): boolean {
  if (kind === "unreadable" || traits.includes("dynamic") || (path && path.absolute === undefined)) return false;
  return kind === "run" ? traits.length > 0 : !/^[a-z]+-(?:item|content|childitem)$/.test(program);
}

function keyOf({ kind, path, host, traits, sql }: Effect): string {
  return JSON.stringify([kind, path?.real, path?.pattern, host, sql, traits.toSorted()]);
}
