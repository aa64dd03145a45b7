import { messageOf } from "../../base/errors.ts";
import { CLAUDE_CODE } from "../claude-code/config.ts";
import { HOOK_EVENTS, HOOK_TIMEOUT_SECONDS } from "../claude-code/hook.ts";
import type { Folders } from "../client.ts";
import { missingFile, shellWords } from "../command-line.ts";
import { hookFiles, type InstalledHook, installedHooks } from "../setup/hook-settings.ts";
import { readSettings } from "../setup/settings-file.ts";
import { errorFinding, type Finding } from "./finding.ts";
import { failureOf, REINSTALL, storeFailureOf } from "./start.ts";

type Result = Pick<Finding, "status" | "message" | "help">;

const INIT = "run `autospec init --client claude-code`";

export function checkHook(folders: Folders, seconds: number): Finding[] {
  const place = { check: "hook", client: CLAUDE_CODE.name } as const;
  const findings: Finding[] = [];
  const hooks: InstalledHook[] = [];
  for (const file of hookFiles(folders)) {
    try {
      const { document } = readSettings(file);
      const installed = installedHooks(document);
      hooks.push(...installed);
      const results = installed.map((hook) => tryHook(hook, seconds));
      const worst = results.find(({ status }) => status !== "ok") ?? results[0];
      if (worst) findings.push({ ...place, file, ...worst });
      if (document.disableAllHooks) {
        findings.push({
          ...place,
          file,
          status: "warning",
          message: "all hooks are turned off",
          help: `remove \`disableAllHooks\` from ${file}`,
        });
      }
    } catch (error) {
      findings.push({ ...place, file, ...errorFinding(messageOf(error), "mend the file") });
    }
  }
  const missing = HOOK_EVENTS.filter((event) => !hooks.some((hook) => hook.event === event));
  if (missing.length > 0) {
    const message =
      hooks.length === 0
        ? "not installed, so Claude Code's own tools are unguarded"
        : `not installed for ${missing.join(", ")}`;
    findings.push({ ...place, status: "warning", message, help: INIT });
  }
  return findings;
}

/** Starts the hook with a tool that the guard does not judge, so nothing is recorded. */
function tryHook({ event, command, launcher, timeout }: InstalledHook, seconds: number): Result {
  const missing = missingFile(launcher);
  if (missing) return { status: "error", message: `it cannot start: ${missing} is gone`, help: INIT };
  const input = JSON.stringify({ hook_event_name: event, tool_name: "TodoWrite", tool_input: {} });
  const start = { words: [...launcher, "hook"], ownEnv: {}, cwd: process.cwd() };
  const failure = failureOf(start, seconds, input) ?? storeFailureOf(launcher, start, seconds);
  if (failure !== undefined) return { status: "error", message: failure, help: REINSTALL };
  const told = Number(/--timeout[ =](\d+)/.exec(shellWords(command).join(" "))?.[1] ?? HOOK_TIMEOUT_SECONDS);
  if (typeof timeout === "number" && timeout < told) {
    const message = `Claude Code waits only ${timeout} s for it, and then lets the call through`;
    return { status: "warning", message, help: `add \`--timeout ${timeout}\` after \`hook\` in its command` };
  }
  return { status: "ok", message: "installed, and it starts" };
}
