import type { Launch } from "./launch.ts";
import type { ProgramRow } from "./row.ts";
import { isTokenHost, type ShellValue } from "./value.ts";

/**
 * A login token that a program such as `gh auth token` prints into a variable or a pipe has not been revealed yet.
 * It is, once it reaches a program that does anything with it but pass it on or log in to the token's own hosts.
 */

/** The token among a program's arguments and input, if it was given one. */
export function tokenGiven(call: Launch, args: readonly ShellValue[]): ShellValue | undefined {
  return call.stdin?.tokenFor ? call.stdin : args.find(({ tokenFor }) => tokenFor);
}

export function revealsToken(call: Launch, row: ProgramRow | undefined, token: ShellValue): boolean {
  // Builtins mark what they print themselves, and a wrapper's command is judged on its own.
  if (row?.builtin || (call.hasWrapped && call.hosts.length === 0)) return false;
  if (row?.prints === "input" && call.setting.captured && token === call.stdin) return false;
  return call.hosts.length === 0 || !call.hosts.every((host) => isTokenHost(token, host));
}
