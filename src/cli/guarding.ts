import { startScheduler } from "../evolution/runs/scheduler.ts";
import type { Guard } from "../guard/decision.ts";
import { createGuard } from "../guard/guard.ts";
import type { GuardOptions } from "../guard/services.ts";
import type { Store } from "../store/store.ts";
import { followSetup } from "./live-setup.ts";
import { loadSetup, openConfiguredStore, type Setup } from "./setup.ts";

export interface Guarding {
  readonly guard: Guard;
  /** As it was at the start. */
  readonly setup: Setup;
  /** Opens the store on first use, and tries again after a failure. */
  store(): Promise<Store>;
  close(): Promise<void>;
}

const DAY_MS = 24 * 60 * 60_000;
const FIRST_PRUNE_MS = 5000;
const PRUNE_EVERY_MS = 60 * 60_000;

interface GuardingOptions extends Pick<GuardOptions, "observer" | "offers" | "rulesCache" | "isShared"> {
  /** Evolution and ageing out run too. */
  readonly background?: boolean;
  /** An edit to `config.yaml` takes effect without a restart. */
  readonly followsConfig?: boolean;
}

/** Wires up the guard for `wrap`, `serve` and `hook`. */
export async function startGuarding({ background, followsConfig, ...parts }: GuardingOptions = {}): Promise<Guarding> {
  let opening: Promise<Store> | undefined;
  const store = (): Promise<Store> => {
    opening ??= openConfiguredStore().catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
    return opening;
  };
  let chores: (() => void)[] = [];
  const stopChores = (): void => {
    for (const stop of chores) stop();
  };
  const startChores = ({ config }: Setup): void => {
    stopChores();
    if (background) chores = [startScheduler(store, config), startPruning(store, config.retentionDays)];
  };
  const live = followsConfig ? await followSetup(startChores) : undefined;
  const setup = live?.current() ?? (await loadSetup());
  const guard = createGuard({ store, settings: () => live?.current() ?? setup, ...parts });
  startChores(setup);
  return {
    guard,
    setup,
    store,
    async close() {
      live?.stop();
      stopChores();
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
