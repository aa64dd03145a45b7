import { groupBy } from "../../base/group-by.ts";
import { byPoint, type Candidate } from "./candidate.ts";
import { compareTexts } from "./evidence.ts";

/** Cuts the choice among candidates into programs that are small enough for the solver to prove its answer the best. */

const BATCH_CANDIDATES = 16;

/** Calls that are the same to the solver, with their number. */
export interface Kind<Call> {
  readonly call: Call;
  readonly count: number;
}

export interface Batch<Call> {
  readonly kinds: Kind<Call>[];
  readonly candidates: Candidate[];
  /** Settles ties by the id, and the same way whatever else is in the batch. */
  readonly ranks: Map<Candidate, number>;
}

export function idsOf(candidates: readonly Candidate[]): string {
  return candidates
    .map(({ id }) => id)
    .sort()
    .join(" ");
}

/** In an order that does not depend on the order of the labels. */
export function kindsOf<Call>(calls: readonly Call[], keyOf: (call: Call) => string): Kind<Call>[] {
  return [...groupBy(calls, keyOf)]
    .sort(([a], [b]) => compareTexts(a, b))
    .map(([, same]) => ({ call: same[0] as Call, count: same.length }));
}

/** Candidates that share no item do not bear on each other, so the items fall into groups that can be solved apart. */
export function groupsOf<Item>(items: readonly Item[], candidatesOf: (item: Item) => readonly Candidate[]): Item[][] {
  const parents = new Map<Candidate, Candidate>();
  const rootOf = (candidate: Candidate): Candidate => {
    let root = candidate;
    while (parents.has(root)) root = parents.get(root) as Candidate;
    if (root !== candidate) parents.set(candidate, root);
    return root;
  };
  for (const item of items) {
    const [first, ...others] = new Set(candidatesOf(item).map(rootOf));
    for (const other of others) parents.set(other, first as Candidate);
  }
  return [...groupBy(items, (item) => rootOf(candidatesOf(item)[0] as Candidate).id).values()];
}

const byId = (a: Candidate, b: Candidate): number => compareTexts(a.id, b.id);

/** Small groups share a batch, since each program costs the solver some time to start. */
export function batchesOf<Call>(
  kinds: readonly Kind<Call>[],
  candidatesOf: (call: Call) => readonly Candidate[],
): Batch<Call>[] {
  const batches: Batch<Call>[] = [];
  for (const group of groupsOf(kinds, ({ call }) => candidatesOf(call))) {
    const candidates = [...new Set(group.flatMap(({ call }) => candidatesOf(call)))].sort(byId);
    let batch = batches.at(-1);
    if (!batch || batch.candidates.length + candidates.length > BATCH_CANDIDATES) {
      batch = { kinds: [], candidates: [], ranks: new Map() };
      batches.push(batch);
    }
    for (const kind of group) batch.kinds.push(kind);
    for (const [rank, candidate] of candidates.entries()) {
      batch.candidates.push(candidate);
      batch.ranks.set(candidate, rank);
    }
  }
  return batches;
}

/** Sets of candidates that have no effect in common. Only calls with several effects tie one set to another. */
export function blocksOf(candidates: readonly Candidate[]): Set<Candidate>[] {
  const blocks: Set<Candidate>[] = [];
  for (const group of groupsOf([...byPoint(candidates.toSorted(byId)).values()], (rivals) => rivals)) {
    const rivals = new Set(group.flat());
    const last = blocks.at(-1);
    if (last && last.size + rivals.size <= BATCH_CANDIDATES) for (const one of rivals) last.add(one);
    else blocks.push(rivals);
  }
  return blocks;
}
