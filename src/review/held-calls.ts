import type { Store } from "../store/store.ts";
import type { CallSummary, Review } from "./review.ts";
import { summarise } from "./summary.ts";

/** The queue is asked for each second, so each call in it is read only once, however large. */
export function heldCalls(store: Store): Review["queue"] {
  let known = new Map<number, CallSummary>();
  const summaryOf = async (id: number): Promise<CallSummary | undefined> => {
    const call = known.has(id) ? undefined : await store.calls.get(id);
    return call ? summarise(call) : known.get(id);
  };
  return async () => {
    const holds = await store.holds.queued();
    const summaries = await Promise.all(holds.map(({ id }) => summaryOf(id)));
    known = new Map(summaries.flatMap((summary) => (summary ? [[summary.id, summary]] : [])));
    return holds.flatMap((hold, index) => {
      const outcome = hold.waitUntil > Date.now() ? "held" : "deferred";
      return summaries[index] ? { ...summaries[index], ...hold, outcome } : [];
    });
  };
}
