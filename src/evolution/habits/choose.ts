import { type Batch, batchesOf, blocksOf, groupsOf, idsOf, type Kind, kindsOf } from "./batches.ts";
import type { Candidate } from "./candidate.ts";

/** Gives the shown atoms of the best model of an answer-set program. */
export type Solve = (program: string) => Promise<readonly string[]>;

/** A labelled call that the rules hold. It passes only if each of its parts is covered by a chosen habit. */
export interface LabelledHold {
  readonly isDenied: boolean;
  /** For each effect that a rule holds, the candidates that would excuse it. */
  readonly parts: readonly (readonly Candidate[])[];
}

/** A call that the rules let pass. It is asked about if any of `askers` is chosen. */
export interface PassingCall {
  readonly label: "safe" | "unsafe" | "recent";
  readonly askers: readonly Candidate[];
}

/**
 * In a very large store, chained commands link nearly all candidates. A batch with more distinct calls than this is
 * solved one block at a time, with the choices of earlier blocks fixed.
 */
const MAX_KINDS = 400;
/** This build of clingo takes programs of up to 1 MB. */
const MAX_FACTS = 40_000;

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
  calls: readonly LabelledHold[],
  banned: ReadonlySet<string>,
  solve: Solve,
): Promise<Candidate[]> {
  const partsOf = ({ parts }: LabelledHold): string[] => [...new Set(parts.map(idsOf))].sort();
  const open = withoutHopeless(calls);
  const kinds = kindsOf(open, (call) => `${call.isDenied} ${partsOf(call)}`);
  const chosen: Candidate[] = [];
  for (const batch of batchesOf(kinds, ({ parts }) => parts.flat())) {
    if (batch.kinds.every(({ call }) => call.isDenied)) continue;
    const blocks = batch.kinds.length > MAX_KINDS ? blocksOf(batch.candidates) : [];
    if (blocks.length > 1) {
      const later = new Set(batch.candidates);
      for (const block of blocks) {
        for (const candidate of block) later.delete(candidate);
        const picked = new Set(chosen);
        const inBlock = open.flatMap((call) => partInBlock(call, block, picked, later));
        chosen.push(...(await chooseLoosenings(inBlock, banned, solve)));
      }
      continue;
    }
    const facts = commonest(batch, ({ parts }) => parts.flat().length).flatMap(({ call, count }, index) => [
      call.isDenied ? `denied(${index}).` : `approved(${index}, ${count}).`,
      ...partsOf(call).flatMap((ids, part) => [
        `part(${index}, ${part}).`,
        `covers((${quoted(ids)}), ${index}, ${part}).`,
      ]),
    ]);
    const bans = batch.candidates.filter(({ id }) => banned.has(id)).map(({ id }) => `banned("${id}").`);
    chosen.push(...(await pick(batch, [FREEING, ...facts, ...bans], solve)));
  }
  return chosen;
}

/**
 * Reduces a call to the parts that this block can excuse. An approval assumes that later blocks will excuse the rest. A
 * denial is enforced only in the last block that could free it.
 */
function partInBlock(
  { isDenied, parts }: LabelledHold,
  block: ReadonlySet<Candidate>,
  picked: ReadonlySet<Candidate>,
  later: ReadonlySet<Candidate>,
): LabelledHold[] {
  const isIn = (some: ReadonlySet<Candidate>, part: readonly Candidate[]): boolean => part.some((one) => some.has(one));
  if (!parts.some((part) => isIn(block, part))) return [];
  const mayPass = parts.every((part) => isIn(block, part) || isIn(picked, part) || (!isDenied && isIn(later, part)));
  return mayPass ? [{ isDenied, parts: parts.filter((part) => isIn(block, part)) }] : [];
}

/**
 * Shrinks the problem: drops each candidate that frees a denied call by itself, and each call that no candidates can
 * free.
 */
function withoutHopeless(calls: readonly LabelledHold[]): LabelledHold[] {
  const isOpen = ({ parts }: LabelledHold): boolean => parts.length > 0 && parts.every((part) => part.length > 0);
  const open = calls.filter(isOpen);
  const hopeless = new Set(
    open.flatMap(({ isDenied, parts: [first = [], ...others] }) =>
      isDenied ? first.filter((one) => others.every((part) => part.includes(one))) : [],
    ),
  );
  return open
    .map(({ isDenied, parts }) => ({ isDenied, parts: parts.map((part) => part.filter((one) => !hopeless.has(one))) }))
    .filter(isOpen);
}

/** The cheapest branches that put the most labels right, and ask about no more than `limit` of the recent calls. */
export async function chooseBranches(calls: readonly PassingCall[], limit: number, solve: Solve): Promise<Candidate[]> {
  let open = calls.filter(({ askers }) => askers.length > 0);
  const kinds = kindsOf(open, ({ label, askers }) => `${label} ${idsOf(askers)}`);
  // The limit is shared, so all branches that match a recent call must be solved together.
  const isLimited = ({ label }: PassingCall): boolean => label === "recent" && Number.isFinite(limit);
  const limited = [...new Set(open.filter(isLimited).flatMap(({ askers }) => askers))];
  const chosen: Candidate[] = [];
  for (const batch of batchesOf(kinds, (call) => (isLimited(call) ? limited : call.askers))) {
    if (!batch.kinds.some(({ call }) => call.label === "unsafe")) continue;
    const blocks = batch.kinds.length > MAX_KINDS ? blocksOf(batch.candidates) : [];
    if (blocks.length > 1) {
      let room = limit;
      for (const block of blocks) {
        const inBlock = open
          .filter(({ askers }) => askers.some((one) => block.has(one)))
          .map(({ label, askers }) => ({ label, askers: askers.filter((one) => block.has(one)) }));
        const picked = new Set(await chooseBranches(inBlock, room, solve));
        const isAsked = ({ askers }: PassingCall): boolean => askers.some((one) => picked.has(one));
        room -= inBlock.filter((call) => isLimited(call) && isAsked(call)).length;
        open = open.filter((call) => !isAsked(call));
        chosen.push(...picked);
      }
      continue;
    }
    const facts = commonest(batch, ({ askers }) => askers.length).flatMap(({ call, count }, index) => [
      `${call.label}(${index}, ${count}).`,
      `asks((${quoted(idsOf(call.askers))}), ${index}).`,
    ]);
    const bound = Number.isFinite(limit) ? [`limit(${Math.floor(limit)}).`] : [];
    chosen.push(...(await pick(batch, [ASKING, ...facts, ...bound], solve)));
  }
  return chosen;
}

/** These branches, and all that are linked to them through shared calls. */
export function rivalsOf(branches: readonly Candidate[], calls: readonly PassingCall[]): Set<Candidate> {
  const wanted = new Set(branches);
  if (wanted.size === 0) return wanted;
  const groups = groupsOf(calls, ({ askers }) => askers).map((group) => group.flatMap(({ askers }) => askers));
  return new Set(groups.filter((group) => group.some((branch) => wanted.has(branch))).flat());
}

/** Drops the rarest calls from a batch that is still too large. The evaluator checks every denial afterwards anyway. */
function commonest<Call>({ kinds }: Batch<Call>, sizeOf: (call: Call) => number): Kind<Call>[] {
  let room = MAX_FACTS;
  return kinds
    .toSorted((a, b) => b.count - a.count)
    .slice(0, 2 * MAX_KINDS)
    .filter(({ call }) => {
      room -= sizeOf(call);
      return room >= 0;
    });
}

/** Writes the ids as a clingo pool, `"a";"b"`, which expands to one fact for each. */
function quoted(ids: string): string {
  return `"${ids.replaceAll(" ", '";"')}"`;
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
