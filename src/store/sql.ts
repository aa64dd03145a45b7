import { createHash } from "node:crypto";

export type SqlValue = string | number | null;

/** SQL that both databases understand, with `?` for each parameter. All numbers are whole. */
export interface Statement {
  readonly sql: string;
  readonly parameters: readonly SqlValue[];
}

/**
 * Work on the database, as a generator of statements. PostgreSQL awaits each of them. SQLite runs them all without
 * a pause, so that its write lock is never held across a turn of the event loop.
 */
export type Steps<Result = void> = Generator<Statement, Result, unknown[]>;

export interface WriteOptions {
  /** On the disk before the promise resolves. */
  readonly durable?: boolean;
  /** Wakes the watchers in all processes. */
  readonly announce?: boolean;
  /** The write changes no session's notes or halt, no version and no tool pin, so `changeStamp` stays. */
  readonly keepsStamp?: boolean;
  /** May run beside other writes. Without this a write takes the write lock, so it can read first and then decide. */
  readonly concurrent?: boolean;
}

/** For a change that must survive a power cut, and that other processes wait for. */
export const DECISION: WriteOptions = { durable: true, announce: true };

/** What differs between SQLite and PostgreSQL. `steps` may be run more than once. */
export interface Database {
  /** Rises with each lost connection, after which the database may be another one. */
  readonly connectionStamp: number;
  /** As `Store.fileStamp`. */
  readonly fileStamp: number;
  /** The salt of the file that is open now. Absent where the database cannot be replaced while in use. */
  readonly salt?: string;
  /** The operator for a `LIKE` that ignores the case of ASCII letters. */
  readonly like: string;
  /** Whether each statement costs a round trip. */
  readonly isRemote: boolean;
  /** Each statement sees what was committed before it. */
  read<Result>(steps: () => Steps<Result>): Promise<Result>;
  /** One transaction. */
  write<Result>(steps: () => Steps<Result>, options?: WriteOptions): Promise<Result>;
  /** As `Store.changeStamp`. */
  changeStamp(): number | undefined;
  /** Commits one row of `calls` with a single statement, if that can be done at once, and gives its id. */
  insertCallNow(values: readonly SqlValue[]): number | undefined;
  /** Rising ids that no call has had. */
  newCallIds(count: number): Steps<number[]>;
  /** Takes the lock for a run of evolution, and gives the function that releases it. A process that dies loses it. */
  tryRunLock(): Promise<(() => Promise<void>) | undefined>;
  watch(listener: () => void): () => void;
  close(): Promise<void>;
}

export function* all<Row>(sql: string, ...parameters: SqlValue[]): Steps<Row[]> {
  return (yield { sql, parameters }) as Row[];
}

export function* first<Row>(sql: string, ...parameters: SqlValue[]): Steps<Row | undefined> {
  return (yield { sql, parameters })[0] as Row | undefined;
}

export function* run(sql: string, ...parameters: SqlValue[]): Steps {
  yield { sql, parameters };
}

/** Whether the statement gives a row. */
export function* any(sql: string, ...parameters: SqlValue[]): Steps<boolean> {
  return (yield { sql, parameters }).length > 0;
}

/** The column `n` of the first row, or 0. */
export function* number(sql: string, ...parameters: SqlValue[]): Steps<number> {
  return (yield* first<{ n: number | null }>(sql, ...parameters))?.n ?? 0;
}

export function* nextId(table: string, column = "id"): Steps<number> {
  return (yield* number(`SELECT max(${column}) AS n FROM ${table}`)) + 1;
}

const ROWS_PER_STATEMENT = 32;

/** A statement for any number of rows. `sqlFor` puts the list `(?, ?), (?, ?)` in its place. */
export function forRows<Row = never>(
  sqlFor: (list: string) => string,
): (rows: readonly (readonly SqlValue[])[]) => Steps<Row[]> {
  const texts: string[] = [];
  return function* (rows) {
    const results: Row[] = [];
    for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
      const part = rows.slice(start, start + ROWS_PER_STATEMENT);
      const sql = texts[part.length] ?? sqlFor(part.map((row) => `(${row.map(() => "?").join(", ")})`).join(", "));
      texts[part.length] = sql;
      results.push(...((yield { sql, parameters: ([] as SqlValue[]).concat(...part) }) as Row[]));
    }
    return results;
  };
}

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 27);
}

/** The form of untrusted text for an index: long text is hashed, since PostgreSQL limits the size of an entry. */
export function indexKey(text: string): string {
  return text.length < 200 ? text : digestOf(JSON.stringify(text)).padEnd(200, "#");
}

const ESCAPE = "\u0001";
const MAYBE_UNSAFE = new RegExp(`[\0${ESCAPE}\ud800-\udfff]`);
const UNSAFE = new RegExp(`[\0${ESCAPE}\\p{Surrogate}]`, "gu");
const ESCAPED = new RegExp(`${ESCAPE}([0-9a-f]{4})`, "g");

/** Neither database keeps NUL or half a surrogate pair. Each is escaped by itself, so SQL can still join strings. */
export function encodeValue(value: SqlValue): SqlValue {
  if (typeof value !== "string") return value && Math.min(Math.round(value), Number.MAX_SAFE_INTEGER);
  if (!MAYBE_UNSAFE.test(value)) return value;
  return value.replace(UNSAFE, (unit) => ESCAPE + unit.charCodeAt(0).toString(16).padStart(4, "0"));
}

export function decodeRows(rows: unknown[]): unknown[] {
  for (const row of rows as Record<string, SqlValue>[]) {
    for (const column in row) {
      const value = row[column];
      if (typeof value !== "string" || !value.includes(ESCAPE)) continue;
      row[column] = value.replace(ESCAPED, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
    }
  }
  return rows;
}
