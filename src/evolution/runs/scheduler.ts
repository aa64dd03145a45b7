import { spawn } from "node:child_process";
import { programFile } from "../../base/package-files.ts";
import type { Config } from "../../config/config.ts";
import type { RunRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { killAfterMs } from "./child-run.ts";

/** Each process looks at its own moment within this span, so that usually only one starts a child. */
const LOOK_EVERY_MS = { least: 2000, most: 4000 };
/** Between looks at a store in which nothing changes, and after a failure. */
const REST_MS = 60_000;
const QUICK_RUN_MS = 10_000;
const RUNS_LOOKED_AT = 20;

/** Whether enough labels have come, or the interval has passed and there is something new or a failure to make up. */
export async function isDue(store: Store, { mode, intervalMinutes, newLabels }: Config["evolution"]): Promise<boolean> {
  if (mode === "off") return false;
  const runs = await store.runs.list(RUNS_LOOKED_AT);
  const [last] = runs;
  if (last?.outcome === "running") return false;
  const { revision } = await store.labels.counts();
  const fresh = revision - (last?.labelRevision ?? 0);
  const countedFrom = runs.find(usesUpLabels)?.labelRevision ?? 0;
  if (fresh > 0 && revision - countedFrom >= newLabels) return true;
  if (fresh === 0 && last?.outcome !== "failed") return false;
  const since = last?.startedAt ?? (await store.versions.get(1))?.at ?? 0;
  return Date.now() - since >= intervalMinutes * 60_000;
}

/** The very next label may complete a habit, so a run that found nothing keeps the count, unless runs are costly. */
function usesUpLabels({ outcome, startedAt, endedAt = startedAt }: RunRecord): boolean {
  return outcome !== "unchanged" || endedAt - startedAt > QUICK_RUN_MS;
}

/** Starts `autospec evolve` whenever a run is due. It never keeps the process alive. Gives a function that stops it. */
export function startScheduler(store: () => Promise<Store>, { evolution }: Config): () => void {
  let stopped = evolution.mode === "off";
  let timer: NodeJS.Timeout | undefined;
  let unwatch: (() => void) | undefined;
  // Counting the labels takes a moment on the thread that relays calls, so a quiet store is seldom asked.
  let quietUntil = 0;
  const runIfDue = async (): Promise<boolean> => {
    const opened = await store();
    if (stopped || Date.now() < quietUntil) return true;
    unwatch ??= opened.watch(() => {
      quietUntil = 0;
    });
    quietUntil = Date.now() + REST_MS;
    return !(await isDue(opened, evolution)) || stopped || runInBackground(evolution.timeoutSeconds);
  };
  const lookLater = (wentWell: boolean): void => {
    const { least, most } = LOOK_EVERY_MS;
    const delay = wentWell ? least + Math.random() * (most - least) : REST_MS;
    // A store that is away is reported where calls are refused, and a failed run in the history.
    if (!stopped) timer = setTimeout(() => runIfDue().then(lookLater, () => lookLater(false)), delay).unref();
  };
  lookLater(true);
  return () => {
    stopped = true;
    clearTimeout(timer);
    unwatch?.();
  };
}

/** The child gets none of our streams, which may carry MCP, and may finish after we have gone. */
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
