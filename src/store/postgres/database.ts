import type { Client, Pool, PoolClient } from "pg";
import { elapsedMs } from "../../base/clock.ts";
import { codeOf } from "../../base/errors.ts";
import { FORMAT, migrateFrom, refuseNewerFormat } from "../schema.ts";
import { all, any, type Database, number, run, type Steps, type WriteOptions } from "../sql.ts";
import { Watchers } from "../watchers.ts";
import { Address } from "./address.ts";
import { clientConfig, connectAlone, keepProcess, pg, runSteps, SESSION_SETTINGS } from "./client.ts";
import { NOTIFY, Notifications } from "./notifications.ts";

/** Advisory locks. The first key is "auto" in ASCII, to keep clear of other programs' locks. */
const WRITE_LOCK = "1635087471, 1";
const RUN_LOCK = "1635087471, 2";

const BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED";
const DEADLOCK = "40P01";
const FORMAT_CHECK_MS = 1000;
const SHARED_FAILURE_MS = 4000;

/** The store in the schema `autospec` of a shared database. A connection that fails is dropped, and the next is new. */
export class PostgresDatabase implements Database {
  readonly like = "ILIKE";
  readonly isRemote = true;
  readonly fileStamp = 0;
  connectionStamp = 0;
  readonly address: Address;
  private readonly pool: Pool;
  private readonly watchers: Watchers;
  private readonly configured = new WeakSet<PoolClient>();
  private readonly runLocks = new Set<Client>();
  private checkedAt = Number.NEGATIVE_INFINITY;
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(url: string) {
    this.address = new Address(url);
    this.pool = new (pg().Pool)({ ...clientConfig(this.address), max: 10, allowExitOnIdle: true });
    // A lost connection also fails its queries, and is dealt with there.
    this.pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
    this.watchers = new Watchers(new Notifications(this.address));
  }

  read<Result>(steps: () => Steps<Result>): Promise<Result> {
    return this.withClient((client) => runSteps(client, steps()));
  }

  write<Result>(steps: () => Steps<Result>, options: WriteOptions = {}): Promise<Result> {
    const commit = (): Promise<Result> => this.withClient((client) => transact(client, steps, options));
    if (options.concurrent) return commit();
    // Writes that need the write lock queue here, so that they hold no pooled connection while they wait.
    const askedAt = elapsedMs();
    const written = this.lastTurn.then(commit, (error: unknown) => {
      // Writes that were queued during an outage fail with its error, instead of each waiting for its own time-out.
      if (elapsedMs() - askedAt > SHARED_FAILURE_MS) throw error;
      return commit();
    });
    this.lastTurn = written;
    return written;
  }

  changeStamp(): undefined {}

  insertCallNow(): undefined {}

  *newCallIds(count: number): Steps<number[]> {
    const sql = "SELECT nextval('call_ids') AS id FROM generate_series(1, CAST(? AS INTEGER))";
    return (yield* all<{ id: number }>(sql, count)).map((row) => row.id);
  }

  async tryRunLock(): Promise<(() => Promise<void>) | undefined> {
    let client: Client | undefined;
    try {
      client = await connectAlone(this.address);
      if (await runSteps(client, any(`SELECT 1 WHERE pg_try_advisory_lock(${RUN_LOCK})`))) return this.keep(client);
      await client.end();
      return undefined;
    } catch (error) {
      void client?.end();
      throw this.address.explain(error);
    }
  }

  watch(listener: () => void): () => void {
    return this.watchers.add(listener);
  }

  async close(): Promise<void> {
    this.watchers.stop();
    await this.lastTurn.catch(() => {});
    await Promise.all([...this.runLocks].map((client) => this.release(client)));
    if (!this.pool.ending) await this.pool.end();
  }

  private keep(lock: Client): () => Promise<void> {
    keepProcess(lock, false);
    this.runLocks.add(lock);
    return () => this.release(lock);
  }

  private async release(lock: Client): Promise<void> {
    if (!this.runLocks.delete(lock)) return;
    keepProcess(lock, true);
    // Ending the connection frees the lock too, but only a moment later.
    await lock.query(`SELECT pg_advisory_unlock(${RUN_LOCK})`).catch(() => {});
    await lock.end();
  }

  private async withClient<Result>(use: (client: PoolClient) => Promise<Result>): Promise<Result> {
    let client: PoolClient | undefined;
    try {
      client = await this.pool.connect();
      await this.prepare(client);
      const result = await use(client);
      client.release();
      return result;
    } catch (error) {
      this.connectionStamp++;
      // Dropping the connection also rolls back its transaction.
      client?.release(true);
      if (codeOf(error) === DEADLOCK) return this.withClient(use);
      throw this.address.explain(error);
    }
  }

  private async prepare(client: PoolClient): Promise<void> {
    if (!this.configured.has(client)) await client.query(SESSION_SETTINGS);
    this.configured.add(client);
    // The format is checked repeatedly, because a newer replica may migrate the store while this one runs.
    if (elapsedMs() - this.checkedAt < FORMAT_CHECK_MS) return;
    if ((await runSteps(client, readFormat())) < FORMAT) await transact(client, migration, {});
    this.checkedAt = elapsedMs();
  }
}

async function transact<Result>(
  client: PoolClient,
  steps: () => Steps<Result>,
  { concurrent, announce }: WriteOptions,
): Promise<Result> {
  await client.query(concurrent ? BEGIN : `${BEGIN}; SELECT pg_advisory_xact_lock(${WRITE_LOCK})`);
  const result = await runSteps(client, steps());
  await client.query(announce ? `${NOTIFY}; COMMIT` : "COMMIT");
  return result;
}

function* readFormat(): Steps<number> {
  const isMade = yield* any("SELECT 1 FROM pg_tables WHERE schemaname = 'autospec' AND tablename = 'format'");
  const format = isMade ? yield* number("SELECT version AS n FROM autospec.format") : 0;
  refuseNewerFormat(format);
  return format;
}

function* migration(): Steps {
  // Another replica may have got there first.
  const format = yield* readFormat();
  if (format === 0) {
    // `IF NOT EXISTS` would need the right to create schemas even where an administrator has made this one.
    if (!(yield* any("SELECT 1 FROM pg_namespace WHERE nspname = 'autospec'"))) yield* run("CREATE SCHEMA autospec");
    yield* run("CREATE TABLE autospec.format AS SELECT 0 AS version");
    yield* run("CREATE SEQUENCE autospec.call_ids");
  }
  yield* migrateFrom(format, { int: "BIGINT", clustered: "" });
  yield* run("UPDATE autospec.format SET version = ?", FORMAT);
}
