import { type Database, first, run } from "./sql.ts";
import { SqliteDatabase } from "./sqlite/database.ts";
import type { Store } from "./store.ts";
import { CallWriter } from "./tables/call-writer.ts";
import { callLog } from "./tables/calls.ts";
import { holds } from "./tables/holds.ts";
import { labels } from "./tables/labels.ts";
import type { TakeBackSource } from "./tables/reversals.ts";
import { runs } from "./tables/runs.ts";
import { sessions } from "./tables/sessions.ts";
import { tokens } from "./tables/tokens.ts";
import { toolPins } from "./tables/tool-pins.ts";
import { proposals, versions } from "./tables/versions.ts";

/**
 * Opens the PostgreSQL database at `url` or, without one, the SQLite store in `home`. Makes or migrates it first.
 * The store cannot read rules, so whoever will give labels must pass `takeBack`.
 */
export async function openStore(home: string, url?: string, takeBack?: TakeBackSource): Promise<Store> {
  const database =
    url === undefined ? new SqliteDatabase(home) : new (await import("./postgres/database.ts")).PostgresDatabase(url);
  try {
    return await storeOn(database, takeBack ?? (async () => undefined));
  } catch (error) {
    await database.close();
    throw error;
  }
}

async function storeOn(database: Database, takeBack: TakeBackSource): Promise<Store> {
  const meta = await database.read(() => first<{ salt: string }>("SELECT salt FROM meta"));
  if (!meta) throw new Error("the store is corrupt: its table `meta` is empty");
  const writer = new CallWriter(database);
  return {
    calls: callLog(database, writer, takeBack),
    sessions: sessions(database, writer),
    holds: holds(database, takeBack),
    labels: labels(database, takeBack),
    versions: versions(database),
    proposals: proposals(database),
    runs: runs(database),
    tools: toolPins(database),
    tokens: tokens(database),
    get salt() {
      return database.salt ?? meta.salt;
    },
    get fileStamp() {
      return database.fileStamp;
    },
    changeStamp: () => database.changeStamp(),
    watch: (listener) => database.watch(listener),
    ping: () => database.write(() => run("UPDATE meta SET pinged_at = ?", Date.now())),
    async close() {
      await writer.drain();
      await database.close();
    },
  };
}
