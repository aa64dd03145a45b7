import type { Launch } from "./launch.ts";
import type { ProgramRow } from "./row.ts";
import { isTokenHost, type ShellValue } from "./value.ts";

/**
 * A login token that a program such as `gh auth token` prints into a variable or a pipe has not been revealed yet.
 * It is, once it reaches a program that does anything with it but pass it on or log in to the token's own hosts.
 */

/** The token among a program's arguments and input, if it was given one. */
export function tokenGiven(launch: Launch, args: readonly ShellValue[]): ShellValue | undefined {
  return launch.stdin?.tokenFor ? launch.stdin : args.find(({ tokenFor }) => tokenFor);
}

export function revealsToken(launch: Launch, row: ProgramRow | undefined, token: ShellValue): boolean {
  // Builtins mark what they print themselves, and a wrapper's command is judged on its own.
  if (row?.builtin || (launch.hasWrapped && launch.hosts.length === 0)) return false;
  if (row?.prints === "input" && launch.setting.captured && token === launch.stdin) return false;
  return launch.hosts.length === 0 || !launch.hosts.every((host) => isTokenHost(token, host));
}
