import { userInfo } from "node:os";
import type { Config } from "../config/config.ts";
import { guardHome } from "../config/home.ts";
import { loadConfig } from "../config/load.ts";
import { type Judge, makeJudge } from "../judge/judge.ts";
import { loadLibrary, makeLibrary } from "../judge/library.ts";
import { openStore } from "../store/open.ts";
import type { Store, TakeBack } from "../store/store.ts";

/** What most commands start from. */
export interface Setup {
  readonly home: string;
  readonly config: Config;
  readonly judge: Judge;
}

/** Reads the config and the user's predicates. It does not touch the store. */
export async function loadSetup(): Promise<Setup> {
  const home = guardHome();
  const config = await loadConfig(home);
  const library = await loadLibrary(config.predicates);
  return { home, config, judge: makeJudge(library, config.tools, [home, ...config.predicates]) };
}

export function openConfiguredStore(): Promise<Store> {
  return openStore(guardHome(), process.env.AUTOSPEC_STORE || undefined, loadTakeBack);
}

async function loadTakeBack(): Promise<TakeBack> {
  return (await import("../versions/taking-back.ts")).takingBack(await someJudge());
}

/** For what must work even while the config is broken, such as a denial or a rollback. It then has the shipped predicates. */
export async function someJudge(): Promise<Judge> {
  return (await loadSetup().catch(() => undefined))?.judge ?? makeJudge(makeLibrary());
}

export async function withStore<Result>(use: (store: Store) => Promise<Result>): Promise<Result> {
  const store = await openConfiguredStore();
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

/** The name that goes on this person's answers, labels and versions. */
export function currentUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in the password file.
    return process.env.USER ?? "unknown";
  }
}
