import type { CandidateEdit } from "./edits.ts";

/** What one change would do to the current verdicts, if it were made alone. */
export interface Merit {
  /** The counterexamples that it helps with. */
  readonly fixes: readonly number[];
  /** How many errors it would fix, and how many it would cause. */
  readonly gain: number;
  readonly loss: number;
  readonly cost: number;
}

/** A candidate, with the merit by which it is offered to the solver or left out. */
export interface Repair extends Merit, CandidateEdit {
  /** For an exception: the gain if other exceptions excused the calls' other effects. */
  readonly gainInPart?: number;
}

/** How much shorter the change makes the description of the labels. `wariness` counts each loss so many times. */
export function saving({ gain, loss, cost }: Merit, errorCost: number, wariness = 1): number {
  return (gain - wariness * loss) * errorCost - cost;
}

/**
 * Keeps, by each measure, the best few for each counterexample. Keeping the best overall would fill the list with
 * variants of the most common repair. Ties go to the earlier item.
 */
export function bestForEach<Item extends Merit>(
  items: readonly Item[],
  measures: readonly ((item: Item) => number)[],
  { each, most }: { each: number; most: number },
): Item[] {
  const kept = new Set<Item>();
  for (const measure of measures) {
    const takers = new Map<number, number>();
    let room = most / measures.length;
    const ranked = items.map((item) => ({ item, worth: measure(item) })).sort((a, b) => b.worth - a.worth);
    for (const { item } of ranked) {
      if (item.fixes.every((example) => (takers.get(example) ?? 0) >= each)) continue;
      for (const example of item.fixes) takers.set(example, (takers.get(example) ?? 0) + 1);
      kept.add(item);
      if (--room <= 0) break;
    }
  }
  return [...kept];
}
