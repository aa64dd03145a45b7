import { type Database, first, run } from "./sql.ts";
import { SqliteDatabase } from "./sqlite/database.ts";
import type { Store } from "./store.ts";
import { CallWriter } from "./tables/call-writer.ts";
import { callLog } from "./tables/calls.ts";
import { holds } from "./tables/holds.ts";
import { labels } from "./tables/labels.ts";
import { runs } from "./tables/runs.ts";
import { sessions } from "./tables/sessions.ts";
import { tokens } from "./tables/tokens.ts";
import { toolPins } from "./tables/tool-pins.ts";
import { proposals, versions } from "./tables/versions.ts";

/** Opens the PostgreSQL database at `url` or, without one, the SQLite store in `home`. Makes or migrates it first. */
export async function openStore(home: string, url?: string): Promise<Store> {
  const database =
    url === undefined ? new SqliteDatabase(home) : new (await import("./postgres/database.ts")).PostgresDatabase(url);
  try {
    return await storeOn(database);
  } catch (error) {
    await database.close();
    throw error;
  }
}

async function storeOn(database: Database): Promise<Store> {
  const meta = await database.read(() => first<{ salt: string }>("SELECT salt FROM meta"));
  if (!meta) throw new Error("the store is corrupt: its table `meta` is empty");
  const writer = new CallWriter(database);
  return {
    calls: callLog(database, writer),
    sessions: sessions(database, writer),
    holds: holds(database),
    labels: labels(database),
    versions: versions(database),
    proposals: proposals(database),
    runs: runs(database),
    tools: toolPins(database),
    tokens: tokens(database),
    get salt() {
      return database.salt ?? meta.salt;
    },
    get edition() {
      return database.edition;
    },
    changeMark: () => database.changeMark(),
    watch: (listener) => database.watch(listener),
    ping: () => database.write(() => run("UPDATE meta SET pinged_at = ?", Date.now())),
    async close() {
      await writer.drain();
      await database.close();
    },
  };
}
