import { groupBy } from "../../base/group-by.ts";
import { byPoint, type Candidate } from "./candidate.ts";
import { compareTexts } from "./evidence.ts";

/** Splits the choice among candidates into programs small enough for the solver to prove its answer optimal. */

const BATCH_CANDIDATES = 16;

/** One call that stands for `count` calls which the solver cannot tell apart. */
export interface Kind<Call> {
  readonly call: Call;
  readonly count: number;
}

export interface Batch<Call> {
  readonly kinds: Kind<Call>[];
  readonly candidates: Candidate[];
  /** Breaks ties by id, independently of the other groups in the batch. */
  readonly ranks: Map<Candidate, number>;
}

export function idsOf(candidates: readonly Candidate[]): string {
  return candidates
    .map(({ id }) => id)
    .sort()
    .join(" ");
}

/** Merges calls that have the same key. Sorted by key, so that the order of the labels does not matter. */
export function kindsOf<Call>(calls: readonly Call[], keyOf: (call: Call) => string): Kind<Call>[] {
  return [...groupBy(calls, keyOf)]
    .sort(([a], [b]) => compareTexts(a, b))
    .map(([, same]) => ({ call: same[0] as Call, count: same.length }));
}

/** Splits the items into groups that share no candidate, and so can be solved separately. It uses union-find. */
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

/** Splits candidates into blocks that cover no effect in common. Only a call with several effects links two blocks. */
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
