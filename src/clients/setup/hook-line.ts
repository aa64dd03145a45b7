import { dirname, join, sep } from "node:path";
import { CLAUDE_CODE } from "../claude-code/config.ts";
import type { HookedClient } from "../client.ts";
import { type GuardLaunch, launcherOf, shellLine, shellWords } from "../command-line.ts";

/** How long `init` lets a client wait for the hook. */
export const HOOK_SECONDS = 600;
export const AUTO_ALLOW = "--auto-allow";

const CRASHED = "AutoSpec Guard failed, so the call did not run. Tell the user to run: autospec doctor";
const POWERSHELL_START = /& '((?:[^']|'')*)' '((?:[^']|'')*)' hook\b/;
const AFTER_CALL = "after-call.sh";

/**
 * The line that a client's shell runs: PowerShell on Windows, and elsewhere any usual shell. Clients let a call through
 * on any exit code but 2, and some also on a 2 without a reason, so the line turns a crash or a missing file into both.
 */
export function hookLine(client: HookedClient, launch: GuardLaunch, event?: string): string {
  // Claude Code's line names no client, because other clients load its settings too.
  const options = client === CLAUDE_CODE ? "" : ` --client ${client.name} --timeout ${HOOK_SECONDS}`;
  const { home, isWindows } = launch;
  if (isWindows) {
    const variable = home === undefined ? "" : `$env:AUTOSPEC_HOME = ${powerShellText(home)}; `;
    const run = `${powerShellStart(launch)}${options}; if ($LASTEXITCODE -eq 0) { exit 0 }`;
    return `${variable}try { ${run} } catch {}; [Console]::Error.WriteLine('${CRASHED}'); exit 2`;
  }
  const variable = home === undefined ? "" : `AUTOSPEC_HOME=${shellPaths(home)} `;
  const isResult = client.hooks.resultEvents?.some((name) => name === event) ?? false;
  const run = `${variable}${shellStart(launch, isResult)}${options}`;
  return client === CLAUDE_CODE ? `${run} || exit 2` : `${run} && exit 0; echo '${CRASHED}' >&2; exit 2`;
}

export function isPowerShell(line: string): boolean {
  return POWERSHELL_START.test(line);
}

/** The words that start the guard, if the line runs its hook, whether `init` or a person wrote it. */
export function launcherOfLine(line: string): readonly string[] | undefined {
  const quoted = POWERSHELL_START.exec(line)?.slice(1);
  if (quoted) return launcherOf([...quoted.map((text) => text.replaceAll("''", "'")), "hook"], "hook");
  const words = shellWords(line.replace(/(?<=\shook);/, " ;"));
  const command = words.slice(words.findIndex((word) => !/^\w+=/.test(word)));
  return launcherOf(command[1]?.endsWith(`/${AFTER_CALL}`) ? command.slice(3) : command, "hook");
}

/** The line with another installation in it. Its variables and options stay. */
export function withLaunch(line: string, launch: GuardLaunch): string {
  if (isPowerShell(line)) return line.replace(POWERSHELL_START, () => powerShellStart(launch));
  const [, variables = "", rest = ""] =
    /^((?:\w+=(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])*\s+)*).*\shook([\s;].*|)$/s.exec(line) ?? [];
  return `${variables}${shellStart(launch, line.includes(`/${AFTER_CALL}`))}${rest}`;
}

export function withAutoAllow(line: string, isOn: boolean): string {
  const bare = line.replace(` ${AUTO_ALLOW}`, "");
  return isOn ? bare.replace(/^.*\shook(?: --(?:client|timeout)[ =][\w-]+)*(?=[\s;]|$)/s, `$& ${AUTO_ALLOW}`) : bare;
}

/** The script before the hook for a result spares the client the wait, where it can. */
function shellStart({ node, program }: GuardLaunch, isResult: boolean): string {
  const script = isResult ? `${shellPaths("/bin/sh", join(dirname(program), AFTER_CALL))} "$PPID" ` : "";
  return `${script}${shellPaths(node, program)} hook`;
}

function shellPaths(...paths: string[]): string {
  return shellLine(paths.map((path) => path.replaceAll(sep, "/")));
}

function powerShellStart({ node, program }: GuardLaunch): string {
  return `& ${powerShellText(node)} ${powerShellText(program)} hook`;
}

/** PowerShell also ends a string at a typographic quote. */
function powerShellText(text: string): string {
  return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
}
