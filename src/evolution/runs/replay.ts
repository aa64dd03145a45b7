import { setImmediate } from "node:timers/promises";
import type { Verdict } from "../../base/call.ts";
import type { Judge } from "../../judge/judge.ts";
import { judgeFor } from "../../judge/specialities.ts";
import { judgeReadings, readRecorded } from "../../judge/traces.ts";
import type { Rule } from "../../rules/rule.ts";
import type { CallQuery, CallRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";

const PAGE = 50;

export interface Difference {
  readonly call: CallRecord;
  readonly before: Verdict;
  readonly after: Verdict;
  /** The ids of the rules that fire under one rule set only, or under both if there is no such rule. */
  readonly rules: readonly string[];
}

export interface Replay {
  /** How many calls were replayed. */
  readonly calls: number;
  /** Newest first. */
  readonly differences: readonly Difference[];
}

/** Which of the newest calls two rule sets decide differently. Each is read again, with today's predicates. */
export async function replayCalls(
  store: Store,
  judge: Judge,
  { before, after, limit }: { before: readonly Rule[]; after: readonly Rule[]; limit: number },
): Promise<Replay> {
  const differences: Difference[] = [];
  const [judgeBefore, judgeAfter] = [judgeFor(before, judge), judgeFor(after, judge)];
  const readsAlike = String(judgeBefore.skips) === String(judgeAfter.skips);
  let calls = 0;
  for await (const call of newestCalls(store, { limit })) {
    calls++;
    const readings = readRecorded(call, judgeBefore);
    const old = judgeReadings(before, readings, judge);
    const now = judgeReadings(after, readsAlike ? readings : readRecorded(call, judgeAfter), judge);
    if (old.verdict === now.verdict) continue;
    const firedIn = ({ firings }: typeof old, id: string): boolean => firings.some((firing) => firing.rule === id);
    const fired = [...new Set([...old.firings, ...now.firings].map((firing) => firing.rule))];
    const differing = fired.filter((id) => firedIn(old, id) !== firedIn(now, id));
    differences.push({
      call,
      before: old.verdict,
      after: now.verdict,
      rules: differing.length > 0 ? differing : fired,
    });
  }
  return { calls, differences };
}

/** Timers and I/O get a turn after each page, since a UI or a server may be waiting on this thread. */
export async function* newestCalls(store: Store, query: CallQuery): AsyncGenerator<CallRecord> {
  let { limit: left, before } = query;
  while (left > 0) {
    const page = await store.calls.list({ ...query, limit: Math.min(left, PAGE), before });
    yield* page;
    await setImmediate();
    left = page.length < PAGE ? 0 : left - PAGE;
    before = page.at(-1)?.id;
  }
}
