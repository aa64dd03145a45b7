import type { Wish } from "../evolution/runs/granting/offers.ts";
import type { HabitGranter } from "../guard/services.ts";
import type { Judge } from "../judge/judge.ts";
import { readRecorded } from "../judge/traces.ts";
import type { Store } from "../store/store.ts";
import { activeJudge } from "../versions/versions.ts";

/** Loaded when the first form is shown, so that it adds nothing to a proxy's start. */
const learner = () => import("../evolution/runs/granting/offers.ts");

/** "Always" in a client's form grants the same habit as `approve --always`. */
export const HABIT_OFFERS: HabitGranter = {
  async offer(store, judge, callId) {
    const wish = await wishToFree(store, judge, callId, "");
    const { offers, suggested } = await (await learner()).offersFor(store, judge, wish);
    return offers[suggested];
  },
  async grant(store, judge, callId, key, by) {
    await (await learner()).grantOffer(store, judge, await wishToFree(store, judge, callId, by), key);
  },
};

async function wishToFree(store: Store, judge: Judge, callId: number, by: string): Promise<Wish> {
  const call = await store.calls.get(callId);
  return { readings: call ? readRecorded(call, await activeJudge(store, judge)) : [], does: "frees", by };
}
