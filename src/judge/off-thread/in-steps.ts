import type { Reading } from "../../../predicates/predicate.ts";
import { elapsedMs } from "../../base/clock.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import type { Effect } from "../../effects/effect.ts";
import { type Judgement, judgementOf, UNREADABLE } from "../../rules/evaluate.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Judge } from "../judge.ts";
import { judgeReadings } from "../traces.ts";
import type { PackedEffects } from "./job.ts";

const v8 = lazyModule<typeof import("node:v8")>("node:v8");

const MS_PER_STEP = 5;
const EFFECTS_PER_BATCH = 1000;

/** `map` that lets the event loop run every few milliseconds. */
async function mapInSteps<Item, Result>(items: readonly Item[], work: (item: Item) => Result): Promise<Result[]> {
  const results: Result[] = [];
  let started = elapsedMs();
  for (const item of items) {
    results.push(work(item));
    if (elapsedMs() - started < MS_PER_STEP) continue;
    await new Promise((resolve) => setImmediate(resolve));
    started = elapsedMs();
  }
  return results;
}

export function packEffects(effects: readonly Effect[]): Promise<PackedEffects> {
  const starts = Array.from({ length: Math.ceil(effects.length / EFFECTS_PER_BATCH) }, (_, n) => n * EFFECTS_PER_BATCH);
  return mapInSteps(starts, (start) => v8().serialize(effects.slice(start, start + EFFECTS_PER_BATCH)));
}

export async function unpackEffects(batches: PackedEffects): Promise<Effect[]> {
  return (await mapInSteps(batches, (batch): Effect[] => v8().deserialize(batch))).flat();
}

/** `judgeReadings`, a rule at a time. Rules stay on this thread, where the user's own predicates are loaded. */
export async function judgeInSteps(
  rules: readonly Rule[],
  readings: readonly Reading[],
  judge: Judge,
): Promise<Judgement> {
  // With no rule at all, what cannot be read is still asked about.
  const steps = [...rules.map((rule) => [rule]), []];
  const parts = await mapInSteps(steps, (step) => judgeReadings(step, readings, judge));
  const firings = parts.flatMap((part) => part.firings);
  const unreadable = firings.find(({ rule }) => rule === UNREADABLE);
  return judgementOf(
    [...firings.filter(({ rule }) => rule !== UNREADABLE), ...(unreadable ? [unreadable] : [])],
    parts.flatMap((part) => part.excuses),
  );
}
