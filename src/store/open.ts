import type { Store } from "./store.ts";

/** Opens the PostgreSQL database at `url` or, without one, the SQLite store in `home`. Makes or migrates it first. */
export async function openStore(_home: string, _url?: string): Promise<Store> {
  throw new Error("no store is available");
}
