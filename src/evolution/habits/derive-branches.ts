import { groupBy } from "../../base/group-by.ts";
import { meetsAll } from "../../rules/facet-tests.ts";
import { branches, DENIALS_NEEDED } from "./branches.ts";
import { byPoint, type Candidate } from "./candidate.ts";
import { chooseBranches, type PassingCall, rivalsOf, type Solve } from "./choose.ts";
import { type Evidence, facetsAt, haveLabels, type Point, type Sample, samplesOf } from "./evidence.ts";
import { subjectOf } from "./subjects.ts";

/** All new branches together may ask about this many of the recent calls, or this share if that is more. */
const NEW_PROMPTS = { count: 2, share: 0.02 };

/**
 * Loads the effects of each recent unlabelled call, with an empty list for a held one. Called only if a branch is
 * found.
 */
export type RecentCalls = () => Promise<readonly (readonly Point[])[]>;

export interface Branches {
  /** The best branches within the limit on new prompts. */
  readonly within: readonly Candidate[];
  /** The best without that limit. */
  readonly beyond: readonly Candidate[];
  /**
   * For each branch that was weighed against recent calls: how many of them it would have asked about, and of how many.
   */
  readonly prompts: ReadonlyMap<Candidate, readonly [asked: number, of: number]>;
}

/** `passing` are the labelled calls that no rule holds. */
export async function deriveBranches(
  passing: readonly Evidence[],
  recentCalls: RecentCalls,
  solve: Solve,
): Promise<Branches> {
  const askers = byPoint(candidatesFor(passing));
  const labelled = passing.flatMap(({ label, effects }): PassingCall[] =>
    effects.some((point) => askers.has(point))
      ? [{ label, askers: [...new Set(effects.flatMap((point) => askers.get(point) ?? []))] }]
      : [],
  );
  const best = await chooseBranches(labelled, Number.POSITIVE_INFINITY, solve);
  const recent = best.length > 0 ? await recentCalls() : [];

  // Recent calls can only raise the cost of a branch, so only those that match one, and their rivals, are solved again.
  const contested = rivalsOf(
    askedAmong(recent, best).flatMap(({ askers }) => askers),
    labelled,
  );
  const settled = best.filter((branch) => !contested.has(branch));
  const lately = askedAmong(recent, contested);
  const calls = [...labelled.filter(({ askers }) => askers.some((branch) => contested.has(branch))), ...lately];
  const askedBy = (some: readonly Candidate[]): number =>
    lately.filter(({ askers }) => askers.some((branch) => some.includes(branch))).length;

  const limit = Math.max(NEW_PROMPTS.count, recent.length * NEW_PROMPTS.share);
  const beyond = await chooseBranches(calls, Number.POSITIVE_INFINITY, solve);
  const within = askedBy(beyond) > limit ? await chooseBranches(calls, limit, solve) : beyond;
  return {
    within: [...settled, ...within],
    beyond: [...settled, ...beyond],
    prompts: new Map(beyond.map((branch) => [branch, [askedBy([branch]), recent.length]])),
  };
}

function candidatesFor(passing: readonly Evidence[]): Candidate[] {
  const samplesLabelled = (label: string): Sample[] =>
    samplesOf(effectsOf(passing.filter((one) => one.label === label)));
  const unsafe = samplesLabelled("unsafe");
  if (!haveLabels(unsafe, DENIALS_NEEDED)) return [];
  const safe = samplesLabelled("safe");
  // An effect that is as often part of a safe call is not what makes a call unsafe.
  const timesSafe = new Map(safe.map(({ point, labels }) => [point, labels.length]));
  const isSuspect = ({ point, labels }: Sample): boolean => labels.length > (timesSafe.get(point) ?? 0);
  const others = groupBy(safe, subjectOf);
  return [...groupBy(unsafe.filter(isSuspect), subjectOf)].flatMap(([subject, samples]) =>
    branches(samples, others.get(subject) ?? []),
  );
}

function* effectsOf(labels: readonly Evidence[]): Generator<readonly [Point, Evidence]> {
  for (const label of labels) for (const point of label.effects) yield [point, label];
}

/** The recent calls that any of these branches would ask about. */
function askedAmong(recent: readonly (readonly Point[])[], candidates: Iterable<Candidate>): PassingCall[] {
  const bySubject = groupBy(candidates, ({ covers }) => subjectOf({ facets: facetsAt(covers[0] ?? "[]") }));
  if (bySubject.size === 0) return [];
  const askers = new Map(
    [...new Set(recent.flat())].map((point) => {
      const facets = facetsAt(point);
      const ofSubject = bySubject.get(subjectOf({ facets })) ?? [];
      return [point, ofSubject.filter(({ conditions }) => meetsAll(conditions, facets, "asks"))];
    }),
  );
  return recent
    .map(
      (effects): PassingCall => ({
        label: "recent",
        askers: [...new Set(effects.flatMap((point) => askers.get(point) ?? []))],
      }),
    )
    .filter((call) => call.askers.length > 0);
}
