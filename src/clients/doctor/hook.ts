import { existsSync } from "node:fs";
import { messageOf } from "../../base/errors.ts";
import type { Folders, HookedClient } from "../client.ts";
import { CODEX } from "../codex/config.ts";
import { distrustOf } from "../codex/trust.ts";
import { wordsOf } from "../command-line.ts";
import { valueAt } from "../fields.ts";
import { dialectNamed } from "../hook/dialects.ts";
import { isPowerShell } from "../setup/hook-line.ts";
import { defectOf, hookFiles, type InstalledHook, installedHooks } from "../setup/hook-settings.ts";
import { readSettings } from "../setup/settings-file.ts";
import { errorFinding, type Finding } from "./finding.ts";
import { REINSTALL, runToEnd, storeFailureOf } from "./start.ts";

type Result = Pick<Finding, "status" | "message" | "help">;

const IS_WINDOWS = process.platform === "win32";
/** Makes Node fail before the guard's first line. */
const CRASH = { NODE_OPTIONS: "--require=./no-such-module-for-autospec-doctor" };

export function checkHooks(client: HookedClient, folders: Folders, seconds: number): Finding[] {
  const place = { check: "hook", client: client.name } as const;
  const { events, offSwitch } = client.hooks;
  const findings: Finding[] = [];
  const hooks: InstalledHook[] = [];
  for (const file of hookFiles(client, folders)) {
    try {
      const { document } = readSettings(file);
      const installed = installedHooks(document, client);
      hooks.push(...installed);
      const result = checkFile(client, file, installed, folders, seconds);
      if (result) findings.push({ ...place, file, ...result });
      if (offSwitch && valueAt(document, offSwitch.path) === offSwitch.value) {
        const help = `remove \`${offSwitch.path.join(".")}\` from ${file}`;
        findings.push({ ...place, file, status: "warning", message: "all hooks are turned off", help });
      }
    } catch (error) {
      findings.push({ ...place, file, ...errorFinding(messageOf(error), "mend the file") });
    }
  }
  const missing = events.filter((event) => !hooks.some((hook) => hook.event === event));
  if (missing.length > 0) {
    const message =
      hooks.length === 0
        ? `not installed, so ${client.title}'s own tools are unguarded`
        : `not installed for ${missing.join(", ")}`;
    findings.push({ ...place, status: "warning", message, help: initAdvice(client) });
  }
  return findings;
}

/** The worst that is found about a file's hooks, if it has any. */
function checkFile(
  client: HookedClient,
  file: string,
  hooks: readonly InstalledHook[],
  folders: Folders,
  seconds: number,
): Result | undefined {
  if (hooks.length === 0) return undefined;
  const distinct = hooks.filter((hook, index) => hooks.findIndex(({ line }) => line === hook.line) === index);
  const distrust = client === CODEX ? distrustOf(hooks, file, folders) : undefined;
  const problems = [
    ...distinct.flatMap((hook) => tryLine(client, hook, seconds) ?? []),
    ...(distrust
      ? [{ status: "warning", message: distrust, help: "start `codex`, and trust the hooks when it asks" } as const]
      : []),
    ...hooks.flatMap((hook) => checkTimeout(client, hook) ?? []),
  ];
  const fine: Result = { status: "ok", message: "installed; it answers, and denies if it crashes" };
  return problems.find(({ status }) => status === "error") ?? problems[0] ?? fine;
}

/** Runs the line as the client will, on a call that the guard does not judge, so that nothing is recorded. */
function tryLine(client: HookedClient, hook: InstalledHook, seconds: number): Result | undefined {
  const defect = defectOf(hook, IS_WINDOWS);
  if (defect) return { status: "error", message: `it cannot start: ${defect}`, help: initAdvice(client) };
  const input = JSON.stringify(dialectNamed(client.name).probe);
  const start = { words: wordsFor(client, hook), ownEnv: {}, cwd: process.cwd() };
  const { status, problem } = runToEnd(start, seconds, input);
  const failure = status === 0 ? storeFailureOf(hook.launcher, start, seconds) : `its line fails: ${problem}`;
  if (failure !== undefined) return { status: "error", message: failure, help: REINSTALL };
  if (hook.entry.failClosed === true || runToEnd({ ...start, ownEnv: CRASH }, seconds, input).status === 2)
    return undefined;
  return { status: "warning", message: "if the guard crashes, this line lets the call through", help: REINSTALL };
}

function wordsFor(client: HookedClient, { entry, line }: InstalledHook): string[] {
  if (entry.args) return wordsOf(entry);
  const inPowerShell = entry.shell === undefined ? IS_WINDOWS || isPowerShell(line) : entry.shell === "powershell";
  if (inPowerShell) return [IS_WINDOWS ? "powershell.exe" : "pwsh", "-NoProfile", "-NonInteractive", "-Command", line];
  const shell = client.hooks.shell?.(process.env) ?? "/bin/sh";
  return [IS_WINDOWS && !existsSync(shell) ? "bash" : shell, "-c", line];
}

function checkTimeout({ title, hooks: { timeout } }: HookedClient, { entry, line }: InstalledHook): Result | undefined {
  const given = entry[timeout.key];
  const waits = typeof given === "number" ? given / timeout.perSecond : timeout.defaultSeconds;
  if (waits >= Number(/--timeout[ =](\d+)/.exec(line)?.[1] ?? timeout.defaultSeconds)) return undefined;
  const message = `${title} waits only ${waits} s for it, and then lets the call through`;
  const help =
    waits < 1 ? `raise its \`${timeout.key}\`` : `add \`--timeout ${Math.floor(waits)}\` after \`hook\` in its command`;
  return { status: "warning", message, help };
}

function initAdvice({ name }: HookedClient): string {
  return `run \`autospec init --client ${name}\``;
}
