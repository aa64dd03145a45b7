import { startScheduler } from "../evolution/runs/scheduler.ts";
import type { Guard, GuardObserver } from "../guard/decision.ts";
import { createGuard } from "../guard/guard.ts";
import type { Store } from "../store/store.ts";
import { loadSetup, openConfiguredStore, type Setup } from "./setup.ts";

export interface Guarding {
  readonly guard: Guard;
  readonly setup: Setup;
  /** Opens the store on first use, and tries again after a failure. */
  store(): Promise<Store>;
  close(): Promise<void>;
}

const DAY_MS = 24 * 60 * 60_000;
const FIRST_PRUNE_MS = 5000;
const PRUNE_EVERY_MS = 60 * 60_000;

/** Wires up the guard for `wrap`, `serve` and `hook`. With `background`, evolution and ageing out run too. */
export async function startGuarding(
  options: { observer?: GuardObserver; background?: boolean } = {},
): Promise<Guarding> {
  const setup = await loadSetup();
  let opening: Promise<Store> | undefined;
  const store = (): Promise<Store> => {
    opening ??= openConfiguredStore().catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
    return opening;
  };
  const guard = createGuard({ store, judge: setup.judge, config: setup.config, observer: options.observer });
  const stops = options.background
    ? [startScheduler(store, setup.config), startPruning(store, setup.config.retentionDays)]
    : [];
  return {
    guard,
    setup,
    store,
    async close() {
      for (const stop of stops) stop();
      await guard.close();
      await opening?.then((opened) => opened.close()).catch(() => {});
    },
  };
}

function startPruning(store: () => Promise<Store>, retentionDays: number): () => void {
  const prune = (): void => {
    timer = setTimeout(prune, PRUNE_EVERY_MS).unref();
    // A store that is away is reported with each call, and the next round makes up for this one.
    store()
      .then(({ calls }) => calls.prune(Math.round(Date.now() - retentionDays * DAY_MS)))
      .catch(() => {});
  };
  let timer = setTimeout(prune, FIRST_PRUNE_MS).unref();
  return () => clearTimeout(timer);
}
