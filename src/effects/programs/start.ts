import { hasGaps } from "../gaps.ts";
import { noteSensitiveArguments, readUnknown } from "./guesses/unknown.ts";
import { readWrapped } from "./guesses/wrapped.ts";
import { Launch, type Setting } from "./launch.ts";
import { applyRow, type ProgramRow, rowOf } from "./row.ts";
import { runExecutable } from "./tables/development/interpreters.ts";
import { FAMILIES } from "./tables/index.ts";
import { revealsToken, tokenGiven } from "./tokens.ts";
import { derived, EMPTY, type ShellValue } from "./value.ts";

/** What starting a program costs, in the units of `Scope.spend`. Each argument costs one more. */
const COST_OF_START = 32;

/** Records the effects of running `argv`, and gives what it prints. */
export function startProgram(argv: readonly ShellValue[], setting: Setting): ShellValue {
  const [command, ...args] = argv;
  if (!command) return EMPTY;
  setting.scope.spend(COST_OF_START + args.length);
  const name = programName(command.text);
  const isKnown = !hasGaps(name) && !(command.glob && /[*?]|\[.*\]/.test(name));
  const launch = new Launch(isKnown ? name : undefined, setting, args);
  const row = isKnown ? findRow(name) : undefined;
  if (!isKnown) launch.mark("dynamic");
  if (command.downloaded) launch.mark("downloaded");
  if (isKnown && command.text.includes("/")) runExecutable(launch, command, args, row !== undefined);
  if (row) applyRow(row, launch, args);
  else {
    const own = readWrapped(launch, args, isKnownProgram);
    noteSensitiveArguments(launch, own);
    if (isKnown) readUnknown(launch, command, own);
  }
  if (launch.passedOn) readWrapped(launch, launch.passedOn, isKnownProgram);
  const token = tokenGiven(launch, args);
  if (token && revealsToken(launch, row, token)) launch.mark("secret");
  if (!row?.builtin || launch.marks.length > 0) {
    launch.emit({ kind: "run", traits: launch.marks, ...(launch.script && { path: launch.script }) });
  }
  // A filter such as `jq` or `tr` passes a token on, so its output must be followed like the token.
  const isFilter = token !== undefined && row?.prints === "input";
  if (launch.output) return isFilter ? derived(launch.output.text, [launch.output, token]) : launch.output;
  const carried = launch.carried();
  const secret = launch.marks.includes("secret") || (row?.prints === "input" && carried.secret);
  return { ...carried, secret, tokenFor: isFilter ? token.tokenFor : undefined, endless: false };
}

export function isKnownProgram(command: string): boolean {
  return findRow(programName(command)) !== undefined;
}

/** In lower case, since on macOS and Windows `RM` runs `rm`. */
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
