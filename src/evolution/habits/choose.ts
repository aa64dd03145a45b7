import type { Candidate } from "./candidate.ts";
import { compareTexts, groupBy } from "./evidence.ts";

/** Gives the shown atoms of the best model of an answer-set program. */
export type Solve = (program: string) => Promise<readonly string[]>;

/** A labelled call that the rules hold. It passes only if each of its parts is covered by a chosen habit. */
export interface HeldCall {
  readonly isDenied: boolean;
  /** For each effect that a rule holds, the candidates that would excuse it. */
  readonly parts: readonly (readonly Candidate[])[];
}

/** A call that the rules let pass. It is asked about if any of `askers` is chosen. */
export interface PassingCall {
  readonly label: "safe" | "unsafe" | "recent";
  readonly askers: readonly Candidate[];
}

/** Independent choices go to the solver in batches, small enough for it to prove the best within its limit. */
const BATCH_CANDIDATES = 16;

const PICK = `
{ pick(C) } :- cost(C, _).
#minimize { W@2, C : pick(C), cost(C, W) }.
#minimize { R@1, C : pick(C), rank(C, R) }.
#show pick/1.`;

const FREEING = `${PICK}
excused(K, P) :- covers(C, K, P), pick(C).
held(K) :- part(K, P), not excused(K, P).
:- denied(K), not held(K).
:- banned(C), pick(C).
#minimize { N@3, K : approved(K, N), held(K) }.`;

const ASKING = `${PICK}
asked(K) :- asks(C, K), pick(C).
:- limit(L), #sum { N, K : recent(K, N), asked(K) } > L.
#minimize { N@3, K : unsafe(K, N), not asked(K); N@3, K : safe(K, N), asked(K) }.
#minimize { N@2, recent, K : recent(K, N), asked(K) }.`;

/** The cheapest habits that free the most approvals, and no denial. */
export async function chooseLoosenings(
  calls: readonly HeldCall[],
  banned: ReadonlySet<string>,
  solve: Solve,
): Promise<Candidate[]> {
  const open = calls.filter(({ parts }) => parts.length > 0 && parts.every((part) => part.length > 0));
  const partsOf = ({ parts }: HeldCall): string[] => [...new Set(parts.map(idsOf))].sort();
  const kinds = alike(open, (call) => `${call.isDenied} ${partsOf(call)}`);
  const chosen: Candidate[] = [];
  for (const batch of batchesOf(kinds, ({ item }) => item.parts.flat())) {
    if (batch.items.every(({ item }) => item.isDenied)) continue;
    const facts = batch.items.flatMap(({ item, count }, call) => [
      item.isDenied ? `denied(${call}).` : `approved(${call}, ${count}).`,
      ...partsOf(item).flatMap((ids, part) => [
        `part(${call}, ${part}).`,
        ...ids.split(" ").map((id) => `covers("${id}", ${call}, ${part}).`),
      ]),
    ]);
    const bans = batch.candidates.filter(({ id }) => banned.has(id)).map(({ id }) => `banned("${id}").`);
    chosen.push(...(await pick(batch, [FREEING, ...facts, ...bans], solve)));
  }
  return chosen;
}

/** The cheapest branches that put the most labels right, and ask about no more than `limit` of the recent calls. */
export async function chooseBranches(calls: readonly PassingCall[], limit: number, solve: Solve): Promise<Candidate[]> {
  const open = calls.filter(({ askers }) => askers.length > 0);
  const kinds = alike(open, ({ label, askers }) => `${label} ${idsOf(askers)}`);
  // The limit ties together all the branches that touch a recent call.
  const limited = [...new Set(open.flatMap(({ label, askers }) => (label === "recent" ? askers : [])))];
  const chosen: Candidate[] = [];
  const isTied = ({ label }: PassingCall): boolean => label === "recent" && Number.isFinite(limit);
  for (const batch of batchesOf(kinds, ({ item }) => (isTied(item) ? limited : item.askers))) {
    if (!batch.items.some(({ item }) => item.label === "unsafe")) continue;
    const facts = batch.items.flatMap(({ item, count }, call) => [
      `${item.label}(${call}, ${count}).`,
      ...item.askers.map(({ id }) => `asks("${id}", ${call}).`).sort(),
    ]);
    const bound = Number.isFinite(limit) ? [`limit(${Math.floor(limit)}).`] : [];
    chosen.push(...(await pick(batch, [ASKING, ...facts, ...bound], solve)));
  }
  return chosen;
}

/** These branches, and all whose choice depends on theirs. */
export function rivalsOf(branches: readonly Candidate[], calls: readonly PassingCall[]): Set<Candidate> {
  const wanted = new Set(branches);
  if (wanted.size === 0) return wanted;
  const groups = groupsOf(calls, ({ askers }) => askers).map((group) => group.flatMap(({ askers }) => askers));
  return new Set(groups.filter((group) => group.some((branch) => wanted.has(branch))).flat());
}

function idsOf(candidates: readonly Candidate[]): string {
  return candidates
    .map(({ id }) => id)
    .sort()
    .join(" ");
}

/** One of each kind with its number, in an order that does not depend on the order of the labels. */
function alike<Item>(items: readonly Item[], keyOf: (item: Item) => string): { item: Item; count: number }[] {
  return [...groupBy(items, keyOf)]
    .sort(([a], [b]) => compareTexts(a, b))
    .map(([, same]) => ({ item: same[0] as Item, count: same.length }));
}

interface Batch<Item> {
  readonly items: Item[];
  readonly candidates: Candidate[];
  /** Settles ties by the id, and the same way whatever else is in the batch. */
  readonly ranks: Map<Candidate, number>;
}

/** Candidates that share no call do not bear on each other, so the calls fall into groups that can be solved apart. */
function groupsOf<Item>(items: readonly Item[], candidatesOf: (item: Item) => readonly Candidate[]): Item[][] {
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

function batchesOf<Item>(items: readonly Item[], candidatesOf: (item: Item) => readonly Candidate[]): Batch<Item>[] {
  const batches: Batch<Item>[] = [];
  for (const part of groupsOf(items, candidatesOf)) {
    const candidates = [...new Set(part.flatMap(candidatesOf))].sort((a, b) => compareTexts(a.id, b.id));
    let batch = batches.at(-1);
    if (!batch || batch.candidates.length + candidates.length > BATCH_CANDIDATES) {
      batch = { items: [], candidates: [], ranks: new Map() };
      batches.push(batch);
    }
    for (const item of part) batch.items.push(item);
    for (const [rank, candidate] of candidates.entries()) {
      batch.candidates.push(candidate);
      batch.ranks.set(candidate, rank);
    }
  }
  return batches;
}

async function pick(
  { candidates, ranks }: Batch<unknown>,
  lines: readonly string[],
  solve: Solve,
): Promise<Candidate[]> {
  const costs = candidates.map((one) => `cost("${one.id}", ${one.cost}). rank("${one.id}", ${ranks.get(one)}).`);
  const atoms = new Set(await solve([...lines, ...costs].join("\n")));
  return candidates.filter(({ id }) => atoms.has(`pick("${id}")`));
}
