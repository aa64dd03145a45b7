import { elapsedMs } from "../../base/clock.ts";
import type { NewCall, SessionChange } from "../records.ts";
import { type Database, forRows, type Steps } from "../sql.ts";
import { type EncodedCall, encodeCall, insertCalls, type SharedContext } from "./call-rows.ts";
import { countDaysIfDue, isCountDue } from "./call-stats.ts";
import { changeSessions, touchSessions } from "./session-rows.ts";

const RESULT_DELAY_MS = 200;
const RESULTS_PER_COMMIT = 256;
const TOUCH_EVERY_MS = 10_000;

interface Waiter {
  resolve(id: number): void;
  reject(error: unknown): void;
}

interface PendingResult {
  readonly id: number;
  readonly text: string;
  /** If the store's file has been replaced since, the id is another call's. */
  readonly fileStamp: number;
}

class Batch {
  readonly calls: EncodedCall[] = [];
  readonly changes: SessionChange[] = [];
  results: readonly PendingResult[] = [];
  /** One for each call, in order. */
  readonly callers: Waiter[] = [];
  readonly changers: Waiter[] = [];

  get hasWork(): boolean {
    return this.callers.length + this.changers.length + this.results.length > 0;
  }
}

const updateResults = forRows(
  (list) => `UPDATE calls SET result = v.column2 FROM (VALUES ${list}) AS v WHERE id = CAST(v.column1 AS BIGINT)`,
);

/** Batches the writes that every call makes. Those of one event-loop turn, or during a commit, share a transaction. */
export class CallWriter {
  private readonly database: Database;
  private batch = new Batch();
  private flushing?: Promise<void>;
  private resultTimer?: NodeJS.Timeout;
  /** Sessions whose `last_seen_at` was written recently. Updating it with each call would write one more page. */
  private readonly touched = new Set<string>();
  private touchedSince = 0;
  /** Contexts that were committed on this connection, and need not be inserted again. */
  private readonly stored = new Set<SharedContext>();
  private storedStamp = 0;
  private readonly results: PendingResult[] = [];

  constructor(database: Database) {
    this.database = database;
  }

  record(call: NewCall, change?: SessionChange): Promise<number> {
    return new Promise((resolve, reject) => {
      this.batch.calls.push(encodeCall(call));
      this.batch.callers.push({ resolve, reject });
      if (change && (change.notes.length > 0 || change.halt !== undefined)) this.batch.changes.push(change);
      this.flushSoon();
    });
  }

  recordNow(call: NewCall): number | undefined {
    return this.flushing ? undefined : this.insertNow(encodeCall(call));
  }

  change(change: SessionChange): Promise<void> {
    return new Promise((resolve, reject) => {
      this.batch.changes.push(change);
      this.batch.changers.push({ resolve: () => resolve(), reject });
      this.flushSoon();
    });
  }

  attachResult(id: number, text: string): void {
    this.results.push({ id, text, fileStamp: this.database.fileStamp });
    if (this.results.length === RESULTS_PER_COMMIT) void this.drain();
    this.resultTimer ??= setTimeout(() => {
      this.resultTimer = undefined;
      void this.drain();
    }, RESULT_DELAY_MS).unref();
  }

  /** Commits all that is queued. */
  async drain(): Promise<void> {
    await this.flushing;
    if (this.results.length > 0) {
      this.batch.results = [...this.batch.results, ...this.results.splice(0)];
      this.flushSoon();
    }
    await this.flushing;
  }

  private flushSoon(): void {
    this.flushing ??= new Promise((resolve) =>
      setImmediate(() => resolve(this.flushLoneCall() ? undefined : this.flush())),
    );
  }

  private flushLoneCall(): boolean {
    const { calls, changes, results, callers } = this.batch;
    const id = calls[0] && calls.length + changes.length + results.length === 1 ? this.insertNow(calls[0]) : undefined;
    if (id === undefined) return false;
    this.batch = new Batch();
    this.flushing = undefined;
    callers[0]?.resolve(id);
    return true;
  }

  /** The fast path. Most commits hold one allowed call whose contexts are stored, and one statement does for that. */
  private insertNow({ call, contexts, values }: EncodedCall): number | undefined {
    const { database, stored } = this;
    const isTouched = this.touched.has(call.session) && elapsedMs() - this.touchedSince <= TOUCH_EVERY_MS;
    const isKnown = this.storedStamp === database.connectionStamp && contexts.every((context) => stored.has(context));
    const isPlain = call.rules.length === 0 && !call.habits?.length;
    const id = isPlain && isTouched && isKnown ? database.insertCallNow(values) : undefined;
    // If this count fails, the next one covers its calls too.
    if (id !== undefined && isCountDue(id)) database.write(() => countDaysIfDue([id])).catch(() => {});
    return id;
  }

  private async flush(): Promise<void> {
    const { batch } = this;
    this.batch = new Batch();
    try {
      const touches = this.dueTouches(batch.calls);
      const halts = batch.changes.some((change) => change.halt !== undefined);
      const options = { concurrent: true, durable: halts, announce: halts, keepsStamp: batch.changes.length === 0 };
      const ids = await this.database.write(() => this.steps(batch, touches), options);
      for (const { contexts } of batch.calls) for (const context of contexts) this.stored.add(context);
      for (let index = 0; index < ids.length; index++) batch.callers[index]?.resolve(ids[index] as number);
      for (const changer of batch.changers) changer.resolve(0);
    } catch (error) {
      this.touched.clear();
      this.stored.clear();
      for (const waiter of [...batch.callers, ...batch.changers]) waiter.reject(error);
    }
    this.flushing = undefined;
    if (this.batch.hasWork) this.flushSoon();
  }

  private dueTouches(calls: readonly EncodedCall[]): NewCall[] {
    const now = elapsedMs();
    if (now - this.touchedSince > TOUCH_EVERY_MS) {
      this.touched.clear();
      this.stored.clear();
      this.touchedSince = now;
    }
    const due: NewCall[] = [];
    for (const { call } of calls) {
      if (!this.touched.has(call.session)) due.push(call);
      this.touched.add(call.session);
    }
    return due;
  }

  private *steps({ calls, changes, results }: Batch, touches: readonly NewCall[]): Steps<number[]> {
    if (touches.length + changes.length > 0) {
      yield* touchSessions(touches, changes);
      yield* changeSessions(changes);
    }
    if (results.length > 0) {
      const current = results.filter(({ fileStamp }) => fileStamp === this.database.fileStamp);
      yield* updateResults(current.map(({ id, text }) => [id, text]));
    }
    if (this.storedStamp !== this.database.connectionStamp) this.stored.clear();
    this.storedStamp = this.database.connectionStamp;
    return calls.length > 0 ? yield* insertCalls(this.database, calls, this.stored) : [];
  }
}
