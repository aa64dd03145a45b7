import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { programFile } from "../../base/package-files.ts";
import type { Config } from "../../config/config.ts";
import type { RunRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { killAfterMs } from "./child-run.ts";

/** The random delay between a change to the store and the next check, so that usually only one process starts a run. */
const LOOK_AFTER_MS = { least: 100, most: 400 };
/** Delays the first check, so that it does not slow the start-up that the client is waiting for. */
const FIRST_LOOK_MS = 1000;
/** The time between checks while the store does not change, and after a failure. */
const REST_MS = 60_000;
const QUICK_RUN_MS = 10_000;
const RUNS_LOOKED_AT = 20;

/**
 * A run is due if the store has asked for one, if enough new labels have come, or if the interval has passed and there
 * is a new label or a failed run to retry.
 */
export async function isDue(store: Store, { mode, intervalMinutes, newLabels }: Config["evolution"]): Promise<boolean> {
  if (mode === "off") return false;
  const runs = await store.runs.list(RUNS_LOOKED_AT);
  const [last] = runs;
  if (last?.outcome === "running") return false;
  if (await store.runs.isOwed()) return true;
  const labelStamp = await store.labels.stamp();
  const fresh = labelStamp - (last?.labelStamp ?? 0);
  const countedFrom = runs.find(usesUpLabels)?.labelStamp ?? 0;
  if (fresh > 0 && labelStamp - countedFrom >= newLabels) return true;
  if (fresh === 0 && last?.outcome !== "failed") return false;
  const since = last?.startedAt ?? (await store.versions.get(1))?.at ?? 0;
  return Date.now() - since >= intervalMinutes * 60_000;
}

/**
 * Whether a run resets the count towards `newLabels`. A quick run that changed nothing does not, since the next label
 * may complete a habit.
 */
function usesUpLabels({ outcome, startedAt, endedAt = startedAt }: RunRecord): boolean {
  return outcome !== "unchanged" || endedAt - startedAt > QUICK_RUN_MS;
}

/** Starts `autospec evolve` whenever a run is due. It never keeps the process alive. Gives a function that stops it. */
export function startScheduler(store: () => Promise<Store>, { evolution }: Config): () => void {
  if (evolution.mode === "off") return () => {};
  const stop = new AbortController();
  const { signal } = stop;
  let hasChanged = false;
  let wake = (): void => {};
  const rest = (): Promise<void> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, REST_MS).unref();
      wake = () => resolve(clearTimeout(timer));
    });
  const watch = async (): Promise<void> => {
    let unwatch: (() => void) | undefined;
    const look = async (): Promise<boolean> => {
      const opened = await store();
      if (signal.aborted) return true;
      unwatch ??= opened.watch(() => {
        hasChanged = true;
        wake();
      });
      hasChanged = false;
      return !(await isDue(opened, evolution)) || signal.aborted || runInBackground(evolution.timeoutSeconds);
    };
    signal.addEventListener("abort", () => unwatch?.());
    for (let pause = FIRST_LOOK_MS; ; ) {
      await sleep(pause, undefined, { ref: false, signal });
      // Errors are reported elsewhere: an unreachable store when a call is refused, and a failed run in the history.
      const wentWell = await look().catch(() => false);
      if (wentWell && !hasChanged) await rest();
      const { least, most } = LOOK_AFTER_MS;
      pause = wentWell ? least + Math.random() * (most - least) : REST_MS;
    }
  };
  // Stopping aborts the sleep, which ends the loop with a rejection.
  watch().catch(() => {});
  return () => stop.abort();
}

/** The child does not inherit our stdio, which may carry MCP, and it may outlive this process. */
function runInBackground(timeoutSeconds: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [programFile(), "evolve", "--if-due"], {
      stdio: "ignore",
      windowsHide: true,
    });
    const killer = setTimeout(() => child.kill("SIGKILL"), killAfterMs(timeoutSeconds)).unref();
    child.on("error", reject).on("close", (code) => {
      clearTimeout(killer);
      resolve(code === 0);
    });
    child.unref();
  });
}
