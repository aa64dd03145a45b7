import { spawn, spawnSync } from "node:child_process";
import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { programFile } from "../../base/package-files.ts";
import type { HookContext } from "../../clients/hook/answers.ts";
import type { Config } from "../../config/config.ts";
import { killAfterMs } from "../../evolution/runs/child-run.ts";
import { isDue } from "../../evolution/runs/scheduler.ts";
import { clientProcess } from "../../guard/session/client-session.ts";

/**
 * A hook lives for a moment, and its user may run nothing else of the guard. So what takes longer goes to a detached
 * process, `autospec hook --follow-up`: waiting for the answer at the client's prompt, evolution and ageing out.
 */

/** A file in the guard's home. Its time is when a hook last checked whether there is such work. */
const STAMP = "hook.looked";
const LOOK_EVERY_MS = 60_000;
const DAY_MS = 24 * 60 * 60_000;
const POLL_MS = 200;
const MAX_RUNS = 10;
/** How long a follow-up waits for an answer. Later hooks still look for it. */
const WATCH_MS = 60 * 60_000;

/** `question` is the id of a call that stands at the client's prompt. */
export function startFollowUp(home: string, question = 0): void {
  const args = [programFile(), "hook", "--follow-up", `${question}:${clientProcess().pid}`];
  // From the guard's home, so that it keeps no project folder in use.
  const env = { ...process.env, AUTOSPEC_HOME: home };
  spawn(process.execPath, args, { cwd: home, env, stdio: "ignore", detached: true, windowsHide: true })
    .on("error", () => {})
    .unref();
}

/** Looks at the store once a minute, or at once if `hasNews`, and starts a follow-up if there is work for one. */
export async function followUpIfDue({ home, store }: HookContext, config: Config, hasNews: boolean): Promise<void> {
  const stamp = join(home, STAMP);
  const looked = statSync(stamp, { throwIfNoEntry: false })?.mtimeMs;
  if (!hasNews && Date.now() - (looked ?? 0) < LOOK_EVERY_MS) return;
  writeFileSync(stamp, "\n");
  const isNewDay = looked !== undefined && Math.floor(looked / DAY_MS) < Math.floor(Date.now() / DAY_MS);
  if (isNewDay || (await isDue(await store(), config.evolution))) startFollowUp(home);
}

/** The work of the detached process. `order` is `QUESTION:PID`, with the id of the client's process. */
export async function followUp(context: HookContext, config: Config, order: string): Promise<void> {
  const [question = 0, client = 0] = order.split(":").map(Number);
  const { settleQuestions } = await import("../../clients/hook/answers.ts");
  const { openQuestions } = await import("../../clients/hook/questions.ts");
  const isOpen = (): boolean => openQuestions(context.home).some(({ id }) => id === question);
  for (const end = Date.now() + WATCH_MS; isOpen(); ) {
    // Decided before the look, so that one more look follows the client's end: it writes its last rows as it exits.
    // On Windows the process id is only that of the hook's shell.
    const isLast = Date.now() > end || (process.platform !== "win32" && !isAlive(client));
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    await settleQuestions(context);
    if (isLast) break;
  }
  // If the guard's home has been removed meanwhile, opening the store would create it again.
  if (!existsSync(join(context.home, STAMP))) return;
  const store = await context.store();
  // A label that comes during a run finds no run due, so whoever started that run must look again.
  for (let runs = 0; runs < MAX_RUNS && (await isDue(store, config.evolution)); runs++) {
    const { status } = spawnSync(process.execPath, [programFile(), "evolve", "--if-due"], {
      stdio: "ignore",
      windowsHide: true,
      timeout: killAfterMs(config.evolution.timeoutSeconds),
      killSignal: "SIGKILL",
    });
    if (status !== 0) break;
  }
  if (question === 0) await store.calls.prune(Math.round(Date.now() - config.retentionDays * DAY_MS));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
