import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type Sqlite from "better-sqlite3";
import { currentTick, elapsedMs } from "../../base/clock.ts";
import { type Database, number, type SqlValue, type Steps, type WriteOptions } from "../sql.ts";
import { Watchers } from "../watchers.ts";
import { SqliteConnection } from "./connection.ts";
import { explainFailure, isBusy, isCorrupt, makePrivateFile, sqlite, storePath } from "./files.ts";
import { Signal } from "./signal.ts";

const LOCK_WAIT_MS = 5000;
export const FILE_CHECK_MS = 50;
/** AUTOINCREMENT would write one more page with every commit. */
const LAST_CALL = "SELECT max(pruned_call, coalesce((SELECT max(id) FROM calls), 0)) AS n FROM meta";
const INSERT_CALL = `INSERT INTO calls VALUES ((${LAST_CALL}) + 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;

/** The store in one file. After a failure it connects afresh, so it works again as soon as the cause is gone. */
export class SqliteDatabase implements Database {
  readonly like = "LIKE";
  connectionStamp = 0;
  fileStamp = 0;
  salt: string | undefined;
  readonly isRemote = false;
  private readonly path: string;
  private readonly runLockPath: string;
  private readonly signal: Signal;
  private readonly watchers: Watchers;
  private readonly runLocks = new Set<Sqlite.Database>();
  private connection?: SqliteConnection;
  /** The identity of the last file that was open. Cleared if that is corrupt, since a backup may be copied over it. */
  private identity: string | undefined;
  private checkedAt = 0;
  private lastWrite: Promise<unknown> = Promise.resolve();
  private queuedWrites = 0;
  private changes = 0;
  private lookedInTick: number | undefined;
  private isClosed = false;

  constructor(home: string) {
    this.path = storePath(home);
    this.runLockPath = join(home, "evolve.lock");
    this.signal = new Signal(join(home, "store.signal"));
    this.watchers = new Watchers(this.signal);
  }

  read<Result>(steps: () => Steps<Result>): Promise<Result> {
    return this.persist((connection) => connection.run(steps()), elapsedMs());
  }

  write<Result>(steps: () => Steps<Result>, { durable, announce, keepsStamp }: WriteOptions = {}): Promise<Result> {
    const askedAt = elapsedMs();
    const commit = (connection: SqliteConnection): Result => {
      if (!keepsStamp) this.changes++;
      const result = connection.transact(steps(), durable);
      if (announce) this.signal.send();
      return result;
    };
    // Writes commit in the order of their calls, also when one has to wait for the lock.
    const start = (): Promise<Result> => this.persist(commit, askedAt);
    this.queuedWrites++;
    const written = this.lastWrite.then(start, start).finally(() => this.queuedWrites--);
    this.lastWrite = written;
    return written;
  }

  changeStamp(): number | undefined {
    if (this.lookedInTick === currentTick()) return this.changes;
    return this.atOnce((connection) => {
      if (connection.hasForeignCommits()) this.changes++;
      this.lookedInTick = currentTick();
      return this.changes;
    });
  }

  insertCallNow(values: readonly SqlValue[]): number | undefined {
    const { connectionStamp } = this;
    if (this.queuedWrites > 0) return undefined;
    return this.atOnce((connection) =>
      connectionStamp === this.connectionStamp ? connection.insert(INSERT_CALL, values) : undefined,
    );
  }

  *newCallIds(count: number): Steps<number[]> {
    const last = yield* number(LAST_CALL);
    const ids: number[] = [];
    while (ids.length < count) ids.push(last + ids.length + 1);
    return ids;
  }

  /** A write lock on an empty database is a file lock that works on every system. */
  async tryRunLock(): Promise<(() => Promise<void>) | undefined> {
    makePrivateFile(this.runLockPath);
    const lock = new (sqlite())(this.runLockPath, { timeout: 0 });
    try {
      lock.exec("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
    } catch (error) {
      lock.close();
      if (isBusy(error)) return undefined;
      throw explainFailure(this.runLockPath, error);
    }
    this.runLocks.add(lock);
    return async () => {
      this.runLocks.delete(lock);
      lock.close();
    };
  }

  watch(listener: () => void): () => void {
    return this.watchers.add(listener);
  }

  async close(): Promise<void> {
    this.watchers.stop();
    await this.lastWrite.catch(() => {});
    this.isClosed = true;
    for (const lock of this.runLocks) lock.close();
    this.connection?.close();
    this.connection = undefined;
  }

  /** Waits for a lock between turns of the event loop, so that other traffic keeps flowing. */
  private async persist<Result>(use: (connection: SqliteConnection) => Result, askedAt: number): Promise<Result> {
    for (;;) {
      if (this.isClosed) throw new Error("the store is closed");
      try {
        return use(this.connect());
      } catch (error) {
        const waited = elapsedMs() - askedAt;
        if (isCorrupt(error)) this.identity = undefined;
        if (!isBusy(error)) this.disconnect();
        if (!isBusy(error) || waited > LOCK_WAIT_MS) throw explainFailure(this.path, error);
        await sleep(1 + Math.random() * Math.min(waited / 20, 20));
      }
    }
  }

  /** Tries once, synchronously. On a failure it gives undefined, and the caller falls back on `read` or `write`. */
  private atOnce<Result>(use: (connection: SqliteConnection) => Result): Result | undefined {
    try {
      return this.isClosed ? undefined : use(this.connect());
    } catch {
      return undefined;
    }
  }

  private connect(): SqliteConnection {
    const now = elapsedMs();
    if (this.connection && now - this.checkedAt > FILE_CHECK_MS) {
      if (this.connection.isCurrent()) this.connection.boundLog();
      else this.disconnect();
      // Set after the check, so that one that throws is repeated: `atOnce` swallows its error.
      this.checkedAt = now;
    }
    this.connection ??= this.open();
    return this.connection;
  }

  private open(): SqliteConnection {
    const connection = new SqliteConnection(this.path);
    if (connection.identity !== this.identity) this.fileStamp++;
    ({ identity: this.identity, salt: this.salt } = connection);
    return connection;
  }

  private disconnect(): void {
    this.connectionStamp++;
    this.changes++;
    this.connection?.abandon();
    this.connection = undefined;
  }
}
