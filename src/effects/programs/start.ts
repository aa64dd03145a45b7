import { hasGaps } from "../gaps.ts";
import { noteSensitiveArguments, readUnknown } from "./guesses/unknown.ts";
import { readWrapped } from "./guesses/wrapped.ts";
import { Launch, type Setting } from "./launch.ts";
import { applyRow, type ProgramRow, rowOf } from "./row.ts";
import { runExecutable } from "./tables/development/interpreters.ts";
import { FAMILIES } from "./tables/index.ts";
import { revealsToken, tokenGiven } from "./tokens.ts";
import { derived, EMPTY, type ShellValue } from "./value.ts";

/** What starting a program counts for against a call's share of work, beside its arguments. */
const COST_OF_START = 32;

/** Records the effects of running `argv`, and gives what it prints. */
export function startProgram(argv: readonly ShellValue[], setting: Setting): ShellValue {
  const [command, ...args] = argv;
  if (!command) return EMPTY;
  setting.scope.spend(COST_OF_START + args.length);
  const name = programName(command.text);
  const isKnown = !hasGaps(name) && !(command.glob && /[*?]|\[.*\]/.test(name));
  const call = new Launch(isKnown ? name : undefined, setting, args);
  const row = isKnown ? findRow(name) : undefined;
  if (!isKnown) call.mark("dynamic");
  if (command.downloaded) call.mark("downloaded");
  if (isKnown && command.text.includes("/")) runExecutable(call, command, args, row !== undefined);
  if (row) applyRow(row, call, args);
  else {
    const own = readWrapped(call, args, isKnownProgram);
    noteSensitiveArguments(call, own);
    if (isKnown) readUnknown(call, command, own);
  }
  if (call.passedOn) readWrapped(call, call.passedOn, isKnownProgram);
  const token = tokenGiven(call, args);
  if (token && revealsToken(call, row, token)) call.mark("secret");
  if (!row?.builtin || call.marks.length > 0) {
    call.emit({ kind: "run", traits: call.marks, ...(call.script && { path: call.script }) });
  }
  // A filter may print any part of what it was given.
  const isFilter = token !== undefined && row?.prints === "input";
  if (call.output) return isFilter ? derived(call.output.text, [call.output, token]) : call.output;
  const carried = call.carried();
  const secret = call.marks.includes("secret") || (row?.prints === "input" && carried.secret);
  return { ...carried, secret, tokenFor: isFilter ? token.tokenFor : undefined, endless: false };
}

export function isKnownProgram(command: string): boolean {
  return findRow(programName(command)) !== undefined;
}

/** In lower case, since the disks of macOS and Windows find `RM` too. */
function programName(command: string): string {
  const file = command.slice(Math.max(command.lastIndexOf("/"), command.lastIndexOf("\\")) + 1);
  return file.toLowerCase().replace(/\.(?:exe|cmd|bat|com)$/, "");
}

/** A name is also tried without its version or variant: `python3.12`, `mkfs.ext4`, `newfs_apfs`, `create-vite`. */
function findRow(name: string): ProgramRow | undefined {
  const stem = name.startsWith("create-") ? "create-*" : /^(?:[a-z]+(?=[\d.]+$)|mkfs(?=\.)|newfs(?=_))/.exec(name)?.[0];
  for (const candidate of [name, stem]) {
    if (candidate === undefined) break;
    for (const family of FAMILIES) {
      const row = rowOf(family, candidate);
      if (row) return row;
    }
  }
  return undefined;
}
