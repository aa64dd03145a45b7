import { statSync } from "node:fs";
import type Sqlite from "better-sqlite3";
import { elapsedMs } from "../../base/clock.ts";
import { FORMAT, migrateFrom, refuseNewerFormat } from "../schema.ts";
import { decodeRows, encodeValue, type SqlValue, type Statement, type Steps } from "../sql.ts";
import { sqlite } from "./files.ts";
import { StoreFile } from "./store-file.ts";

const WAL_LIMIT_BYTES = 16 * 1024 * 1024;
const BOUND_EVERY_MS = 500;
const BEGIN: Statement = { sql: "BEGIN IMMEDIATE", parameters: [] };
const COMMIT: Statement = { sql: "COMMIT", parameters: [] };

/** One open SQLite file in the current format. It never waits for a lock: it throws, and the caller tries again. */
export class SqliteConnection {
  readonly salt: string | undefined;
  private readonly path: string;
  private readonly handle: Sqlite.Database;
  private readonly file: StoreFile;
  private readonly prepared = new Map<string, Sqlite.Statement>();
  private boundedAt = 0;
  private selectDataVersion: Sqlite.Statement | undefined;
  private dataVersion: unknown;

  constructor(path: string) {
    this.path = path;
    this.file = StoreFile.open(path);
    try {
      this.file.check();
      this.handle = new (sqlite())(path, { timeout: 0 });
    } catch (error) {
      this.file.close();
      throw error;
    }
    try {
      this.setUp();
      this.salt = this.handle.prepare<[], string>("SELECT salt FROM meta").pluck().get();
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  /**
   * Identifies the file by inode and salt. Neither is enough: a backup has the same salt, and a new store may reuse the
   * inode.
   */
  get identity(): string {
    return `${this.file.identity}:${this.salt}`;
  }

  run<Result>(steps: Steps<Result>): Result {
    let step = steps.next();
    while (!step.done) step = steps.next(this.execute(step.value));
    return step.value;
  }

  transact<Result>(steps: Steps<Result>, durable = false): Result {
    if (durable) this.handle.exec("PRAGMA synchronous = FULL");
    try {
      this.execute(BEGIN);
      const result = this.run(steps);
      this.execute(COMMIT);
      return result;
    } finally {
      if (this.handle.inTransaction) this.handle.exec("ROLLBACK");
      if (durable) this.handle.exec("PRAGMA synchronous = NORMAL");
    }
  }

  /** Runs one statement as a transaction of its own, and gives the new row's id. */
  insert(sql: string, values: readonly SqlValue[]): number {
    return Number(this.prepare(sql).run(...values.map(encodeValue)).lastInsertRowid);
  }

  /** Whether another connection has committed since this was last asked. */
  hasForeignCommits(): boolean {
    this.selectDataVersion ??= this.handle.prepare("PRAGMA data_version").pluck();
    const before = this.dataVersion;
    this.dataVersion = this.selectDataVersion.get();
    return this.dataVersion !== before;
  }

  /** False once the file has been removed, replaced or emptied: writes would then go where nobody finds them. */
  isCurrent(): boolean {
    if (this.file.check() !== "sound") return false;
    refuseNewerFormat(this.format());
    return true;
  }

  /**
   * Truncates a large WAL. SQLite does so only at a moment with no reader or writer, which a busy store may never have.
   */
  boundLog(): void {
    if (elapsedMs() - this.boundedAt < BOUND_EVERY_MS) return;
    this.boundedAt = elapsedMs();
    if ((statSync(`${this.path}-wal`, { throwIfNoEntry: false })?.size ?? 0) <= WAL_LIMIT_BYTES) return;
    this.handle.exec("PRAGMA busy_timeout = 20; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA busy_timeout = 0");
  }

  close(): void {
    if (this.mayBeWritten()) {
      this.handle.close();
      this.file.close();
    } else this.abandon();
  }

  /**
   * Closes without a checkpoint. SQLite runs one when the last writable connection closes, so a reader is kept open.
   */
  abandon(): void {
    let reader: Sqlite.Database | undefined;
    try {
      reader = new (sqlite())(this.path, { readonly: true, timeout: 0 });
      reader.pragma("user_version");
    } catch {
      // The file is gone or unreadable, so a checkpoint cannot harm it.
    }
    this.handle.close();
    reader?.close();
    this.file.close();
  }

  private mayBeWritten(): boolean {
    try {
      return this.isCurrent();
    } catch {
      return false;
    }
  }

  private format(): number {
    return this.handle.pragma("user_version", { simple: true }) as number;
  }

  private setUp(): void {
    const format = this.format();
    refuseNewerFormat(format);
    this.handle.exec(`
      PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA fullfsync = ON; PRAGMA cache_size = -4000;
      PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = ${WAL_LIMIT_BYTES}`);
    if (format < FORMAT) this.transact(this.migration(), true);
  }

  private *migration(): Steps {
    // Another process may have got there first.
    const format = this.format();
    refuseNewerFormat(format);
    yield* migrateFrom(format, { int: "INTEGER", clustered: "WITHOUT ROWID" });
    this.handle.pragma(`user_version = ${FORMAT}`);
  }

  private prepare(sql: string): Sqlite.Statement {
    let statement = this.prepared.get(sql);
    if (!statement) {
      statement = this.handle.prepare(sql);
      this.prepared.set(sql, statement);
    }
    return statement;
  }

  private execute({ sql, parameters }: Statement): unknown[] {
    const statement = this.prepare(sql);
    const values = parameters.map(encodeValue);
    if (statement.reader) return decodeRows(statement.all(...values));
    statement.run(...values);
    return [];
  }
}
