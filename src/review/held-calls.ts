import { ruleFollower } from "../guard/holding/follow-rules.ts";
import type { Judge } from "../judge/judge.ts";
import type { Store } from "../store/store.ts";
import { likenesses, type Profile, profileOf } from "./like-calls.ts";
import type { CallSummary, Likeness, Review } from "./review.ts";
import { summarise } from "./summary.ts";

interface Known {
  readonly summary: CallSummary;
  readonly profile: Profile;
}

/** A UI fetches the queue every second, so this caches each held call, and regroups only when the queue changes. */
export function heldCalls(store: Store, judge: Judge): Review["queue"] {
  const followRules = ruleFollower(store, judge);
  let known = new Map<number, Known>();
  let grouped = { ids: "", likenesses: new Map<number, Likeness>() };
  const read = async (id: number): Promise<Known | undefined> => {
    const call = known.has(id) ? undefined : await store.calls.get(id);
    if (!call) return known.get(id);
    return {
      summary: summarise(call),
      profile: profileOf(call, judge),
    };
  };
  return async () => {
    const queued = await store.holds.queued();
    const answered = await followRules(queued.map(({ id }) => id));
    const holds = queued.filter(({ id }) => !answered.includes(id));
    const calls = (await Promise.all(holds.map(({ id }) => read(id)))).flatMap((call) => call ?? []);
    known = new Map(calls.map((call) => [call.summary.id, call]));
    const ids = [...known.keys()].join();
    if (ids !== grouped.ids) grouped = { ids, likenesses: likenesses(calls.map(({ profile }) => profile)) };
    return holds.flatMap((hold) => {
      const summary = known.get(hold.id)?.summary;
      const outcome = hold.waitUntil > Date.now() ? "held" : "deferred";
      return summary ? { ...summary, ...hold, outcome, like: grouped.likenesses.get(hold.id) } : [];
    });
  };
}
