import { LIMITS } from "../../base/limits.ts";
import type { Config } from "../../config/config.ts";
import type { Answer, NewCall } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import type { Waiting } from "../decision.ts";
import type { StoreIdentity } from "../store-identity.ts";
import type { RuleFollower } from "./follow-rules.ts";

const TICK_MS = 1000;
/** A dead proxy's held calls leave the queue this long after its last tick. */
const ALIVE_MS = 4000;

export interface HoldEnd {
  /** The id under which a person finds the request. */
  readonly holdId: number;
  /** The record of this call, which differs from `holdId` when the call is a repeat. */
  readonly callId: number;
  /** `deferred`: the request stays in the queue. `expired`: it has left it unanswered. */
  readonly end: Answer | "deferred" | "expired" | "cancelled";
}

interface QueueOwner {
  config(): Config["hold"];
  readonly followRules: RuleFollower;
  /** A new request has entered the queue. */
  onOpened(id: number, call: NewCall): Promise<void>;
}

/** The holds of this process: it keeps them alive in the store, and wakes the calls that wait on them. */
export class HoldQueue {
  /** Each hold with the calls that wait on it now; none once they are deferred. */
  private readonly holds = new Map<number, Set<() => void>>();
  /** For the holds that were made with a token: the signal of its revocation. */
  private readonly revocations = new Map<number, AbortSignal>();
  private readonly waits = new Set<Promise<unknown>>();
  private stopWatching: (() => void) | undefined;
  private following: Promise<unknown> | undefined;
  private announcing: Promise<void> | undefined;
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly identity: StoreIdentity,
    private readonly owner: QueueOwner,
  ) {}

  /**
   * Records the call as held and waits for an answer. A repeat joins the earlier request, or uses up its answer.
   * With `anySession`, that request may be another session's.
   */
  async hold(call: NewCall, digest: string, waiting: Waiting, anySession = false): Promise<HoldEnd> {
    this.identity.assertCurrent();
    if (Math.max(this.holds.size, this.waits.size) >= LIMITS.heldCalls) {
      await this.store.calls.record({ ...call, outcome: "refused" });
      throw new Error(`${LIMITS.heldCalls} calls are already waiting for a person`);
    }
    const wait = this.enqueue(call, digest, waiting, anySession);
    this.waits.add(wait);
    return wait.finally(() => this.waits.delete(wait));
  }

  /** Cancels the waiting calls, as nobody is left to run them. Deferred requests lapse once no tick renews them. */
  async close(): Promise<void> {
    this.closed = true;
    for (const wakers of this.holds.values()) for (const wake of wakers) wake();
    await Promise.allSettled([...this.waits, this.following, this.announcing]);
    this.stopWatching?.();
  }

  private async enqueue(call: NewCall, digest: string, waiting: Waiting, anySession: boolean): Promise<HoldEnd> {
    const { holds, calls } = this.store;
    const config = this.owner.config();
    const now = Date.now();
    const waitUntil = Math.round(now + Math.min(waiting.maxSeconds ?? Infinity, config.seconds) * 1000);
    const expiresAt = waitUntil + Math.round(config.queueMinutes * 60_000);
    const earlier = await holds.find(anySession ? undefined : call.session, digest);
    // Two equal calls at once are two acts, and each needs its own answer.
    const repeated = earlier !== undefined && !this.holds.get(earlier)?.size ? earlier : undefined;
    const ticketMs = Math.round(config.ticketMinutes * 60_000);
    const callId = await (repeated === undefined
      ? holds.open(call, { digest, waitUntil, expiresAt, aliveUntil: now + ALIVE_MS, ticketMs })
      : calls.record(call));
    const holdId = repeated ?? callId;
    if (repeated === undefined)
      this.announcing = Promise.all([this.announcing, this.owner.onOpened(holdId, call)]).then(ignore);
    else await holds.extend(holdId, waitUntil, expiresAt);
    if (waiting.revoked) this.revocations.set(holdId, waiting.revoked);

    const end = await this.waitFor(holdId, callId, waitUntil, waiting.onHold(holdId, waitUntil));
    this.identity.assertCurrent();
    if (typeof end === "object") return { holdId, callId, end };
    if (end === "timed out") {
      if (waiting.outlivesProcess) await holds.renew([holdId], Number.MAX_SAFE_INTEGER);
      await calls.setOutcome(callId, "deferred");
      return { holdId, callId, end: "deferred" };
    }
    if (end !== "gone") await holds.cancel(holdId);
    await calls.setOutcome(callId, end === "cancelled" ? "cancelled" : "refused");
    return { holdId, callId, end: end === "cancelled" ? end : "expired" };
  }

  private async waitFor(
    holdId: number,
    callId: number,
    until: number,
    signal: AbortSignal | undefined,
  ): Promise<Answer | "gone" | "timed out" | "cancelled"> {
    let woken = true;
    let resume = ignore;
    const wake = (): void => {
      woken = true;
      resume();
    };
    const wakers = this.adopt(holdId).add(wake);
    let timedOut = false;
    // One millisecond late: if the timer fired early, the store would tell a repeat that this call is still waiting.
    const timer = setTimeout(
      () => {
        timedOut = true;
        wake();
      },
      until + 1 - Date.now(),
    );
    signal?.addEventListener("abort", wake);
    try {
      for (;;) {
        if (!woken) await new Promise<void>((resolve) => (resume = resolve));
        woken = false;
        if (!this.identity.isCurrent()) return "gone";
        if (signal?.aborted || this.closed) return "cancelled";
        // A store that is away for a moment must not cost the call its place, so the next tick tries again.
        const taken = await this.store.holds.take(holdId, callId).catch(() => "pending" as const);
        if (taken !== "pending") return taken;
        if (timedOut) return "timed out";
      }
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      wakers.delete(wake);
    }
  }

  private adopt(holdId: number): Set<() => void> {
    const wakers = this.holds.get(holdId) ?? new Set();
    this.holds.set(holdId, wakers);
    if (!this.stopWatching) {
      const unwatch = this.store.watch(() => void this.wakeSettled().catch(ignore));
      const ticker = setInterval(() => void this.tick().catch(ignore), TICK_MS).unref();
      this.stopWatching = () => {
        unwatch();
        clearInterval(ticker);
        this.stopWatching = undefined;
      };
    }
    return wakers;
  }

  private async tick(): Promise<void> {
    if (this.holds.size === 0) return this.stopWatching?.();
    if (!this.identity.isCurrent()) return this.close();
    await this.store.holds.renew([...this.holds.keys()], Date.now() + ALIVE_MS);
    await this.wakeSettled();
  }

  private async wakeSettled(): Promise<void> {
    if (this.holds.size === 0) return;
    for (const [id, revoked] of this.revocations) {
      if (revoked.aborted && !this.holds.get(id)?.size) await this.store.holds.cancel(id);
    }
    // Its answers are announced like any other. A failure is made up for at the next tick.
    this.following ??= this.owner
      .followRules([...this.holds.keys()])
      .catch(ignore)
      .finally(() => {
        this.following = undefined;
      });
    for (const id of await this.store.holds.settled([...this.holds.keys()])) {
      const wakers = this.holds.get(id);
      if (wakers?.size) for (const wake of wakers) wake();
      else for (const map of [this.holds, this.revocations]) map.delete(id);
    }
  }
}

function ignore(): void {}
