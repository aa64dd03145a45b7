import { type Stats, unwatchFile, watchFile } from "node:fs";
import { guardHome } from "../config/home.ts";
import { configFile } from "../config/load.ts";
import { loadSetup, type Setup } from "./setup.ts";

const POLL_MS = 1000;

export interface LiveSetup {
  /** Throws while the file is bad, so that no call is judged by settings that the user has since replaced. */
  current(): Setup;
  stop(): void;
}

/**
 * Follows `config.yaml` in a process that the user cannot easily restart: Codex's daemon keeps its servers running
 * after its windows have closed. Polling works on every file system, and also for a file that is not there yet.
 */
export async function followSetup(onChange: (setup: Setup) => void): Promise<LiveSetup> {
  let latest: { setup: Setup } | { error: unknown };
  const load = async (): Promise<Setup> => {
    const setup = await loadSetup();
    latest = { setup };
    return setup;
  };
  const first = load();
  // Loads run one after the other, so that the last edit wins.
  let loading: Promise<unknown> = first.catch(() => {});
  const reload = (now: Stats, before: Stats): void => {
    // Node also reports once that a file is missing from the start.
    if (now.ctimeMs === 0 && before.ctimeMs === 0) return;
    loading = loading
      .then(load)
      .then(onChange)
      .catch((error: unknown) => {
        latest = { error };
      });
  };
  const file = configFile(guardHome());
  watchFile(file, { interval: POLL_MS, persistent: false }, reload);
  await first;
  return {
    current() {
      if ("error" in latest) throw latest.error;
      return latest.setup;
    },
    stop: () => unwatchFile(file, reload),
  };
}
