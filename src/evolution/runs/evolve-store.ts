import type { EditRecord, Score } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { loadStoredRules } from "../../judge/load-rules.ts";
import { judgeFor } from "../../judge/specialities.ts";
import { habitEdit } from "../../rules/diff.ts";
import { UNREADABLE } from "../../rules/evaluate.ts";
import { habitsIn, withoutHabits, withoutLearned } from "../../rules/habits.ts";
import { printRules } from "../../rules/print.ts";
import type { Rule } from "../../rules/rule.ts";
import type { NewProposal, ProposalRecord, VersionRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { EVOLUTION } from "../../versions/taking-back.ts";
import { activeVersion } from "../../versions/versions.ts";
import type { Candidate } from "../habits/candidate.ts";
import { type Derived, heldWith, withHabits } from "../habits/derive.ts";
import type { Evidence } from "../habits/evidence.ts";
import { VerdictTally } from "../search/score.ts";
import { withSolver } from "../search/solver.ts";
import type { Unresolved } from "../search/unresolved.ts";
import type { LearnOptions } from "./learn.ts";
import { learnHabits } from "./learn-habits.ts";
import { withoutOldEdits } from "./old-exceptions.ts";
import { openProposals, replaceProposal, summaryOf } from "./proposals.ts";
import { hasBarelyGrown, proposedRewrite, type Rewrite, untilNewLabel } from "./rewrites.ts";
import { withoutEndedGrants } from "./session-grants.ts";
import { spentLabels } from "./spent-labels.ts";
import { heldUnder, unresolvedAmong } from "./standing.ts";
import { examplesAsEvidence, lastingRules, type StoredEvidence, storedEvidence } from "./stored-evidence.ts";

export interface StoreOptions extends LearnOptions {
  /** Every new habit waits for a person. */
  readonly review: boolean;
  /** Stop searching for a proposal when a new label arrives, so that the next run can learn from that label at once. */
  readonly givesWay?: boolean | undefined;
}

export interface StoreEvolution {
  readonly version?: VersionRecord | undefined;
  readonly proposal?: ProposalRecord | undefined;
  readonly labels: number;
  readonly unresolved: readonly Unresolved[];
}

/**
 * Derives all learned habits again from the labels, and saves any difference as a version. Starts over if the rules or
 * labels change meanwhile.
 */
export async function evolveStore(store: Store, whole: Judge, options: StoreOptions): Promise<StoreEvolution> {
  const { signal, onProgress, review } = options;
  const active = await activeVersion(store);
  const labelStamp = await store.labels.stamp();
  const ruleSet = loadStoredRules(active.text, `version ${active.version}`, whole);
  const judge = judgeFor(ruleSet.rules, whole);
  const { written, undone, evidence, labels, derived } = await derive(store, judge, ruleSet.rules, options);

  const known = new Set(habitsIn(ruleSet.rules).map(({ id }) => id));
  const applied = review ? derived.automatic.filter(({ id }) => known.has(id)) : derived.automatic;
  const rules = withHabits(written, applied);
  const edits = [...habitEdits(ruleSet.rules, rules, applied), ...undone];
  const isHeld = heldWith(applied);
  const score = scoreOf(labels, isHeld);
  signal?.throwIfAborted();
  let version: VersionRecord | undefined;
  if (edits.length > 0) {
    const scores = { before: scoreOf(labels, heldUnder(ruleSet.rules)), after: score };
    const text = printRules({ ...ruleSet, rules });
    const origin = { parent: active.version, origin: "evolve", author: EVOLUTION } as const;
    version = await store.versions.add({ ...origin, text, edits, scores, summary: summaryOf(edits) }, labelStamp);
    if (!version) {
      onProgress?.("The rules or the labels were changed meanwhile, so the run starts again");
      return evolveStore(store, whole, options);
    }
  }

  const isWrong = (one: Evidence): boolean => isHeld(one) !== (one.label === "unsafe");
  const counted = evidence.filter(({ onlyForbids }) => !onlyForbids);
  const wrong = counted.filter(isWrong);
  let next = habitProposal(written, applied, derived, review);
  const keepsProposal = !next && (await hasBarelyGrown(store, labels, active));
  if (next) next = { ...next, scores: { before: score, after: scoreOf(labels, heldWith(derived.withConsent)) } };
  else if (!keepsProposal) {
    const right = counted.filter((one) => !isWrong(one));
    const mendable = wrong.filter(({ held }) => !held.some(([rule]) => rule === UNREADABLE));
    const search = (signal: AbortSignal | undefined): Promise<Rewrite | undefined> =>
      proposedRewrite(store, judge, { rules, wrong: mendable, right }, { ...options, signal });
    const rewrite = await (options.givesWay ? untilNewLabel(store, labelStamp, signal, search) : search(signal));
    next = rewrite && {
      ...rewrite,
      reasons: ["It changes the `check` of a rule, or adds one, which only a person does."],
    };
  }
  const parent = (version ?? active).version;
  const draft = next?.scores && {
    parent,
    text: printRules({ ...ruleSet, rules: next.rules }),
    edits: next.edits,
    scores: next.scores,
    reasons: next.reasons,
  };
  const proposal = keepsProposal ? (await openProposals(store))[0] : await replaceProposal(store, draft);
  const isWaiting = heldWith(derived.withConsent);
  const left = labels.filter((one) => isWrong(one) && isWaiting(one) === isHeld(one));
  const standing = { labels, written, rules, evidence: [...evidence, ...examplesAsEvidence(written, judge)] };
  return { version, proposal, labels: labels.length, unresolved: unresolvedAmong(left, standing) };
}

interface Findings {
  /** The active rules without learned habits, and without any other habit that would let a denied call pass. */
  readonly written: readonly Rule[];
  readonly undone: readonly EditRecord[];
  /** What the habits were derived from: the declined calls, and the labels that are not spent (see `spentLabels`). */
  readonly evidence: readonly Evidence[];
  readonly labels: readonly StoredEvidence[];
  readonly derived: Derived;
}

function derive(
  store: Store,
  judge: Judge,
  active: readonly Rule[],
  { signal, onProgress, review }: StoreOptions,
): Promise<Findings> {
  // The solver loads while the labels are being read.
  return withSolver(async (solver) => {
    onProgress?.("Reading the labels");
    const versions = await store.versions.list();
    // In review mode the habits that would replace an old edit have to wait, so the edit stays.
    const { rules: current, edits: undone } = withoutOldEdits(active, review ? [] : versions);
    let written = await withoutEndedGrants(withoutLearned(current), store);
    let all = await storedEvidence(store, judge, lastingRules(written), { signal });
    const overruled = new Set(
      all.flatMap(({ label, held, excusedBy = [] }) => (label === "unsafe" && held.length === 0 ? excusedBy : [])),
    );
    if (overruled.size > 0) {
      written = withoutHabits(written, ({ id }) => overruled.has(id));
      all = await storedEvidence(store, judge, lastingRules(written), { signal });
    }
    const isSpent = await spentLabels(store, versions);
    // A spent label teaches no habit. It is kept if it agrees with the written rules, so that it can still block one.
    const evidence = all.filter((one) => !isSpent(one) || (one.label === "safe") === (one.held.length === 0));
    onProgress?.("Choosing habits");
    const solve = (program: string): Promise<string[]> => solver.optimise(program, signal);
    const derived = await learnHabits(store, judge, { active, written, evidence, solve });
    return { written, undone, evidence, labels: all.filter(({ onlyForbids }) => !onlyForbids), derived };
  });
}

/** One edit for each habit added or dropped. A habit whose label count changed gets one too, to list its labels. */
function habitEdits(before: readonly Rule[], after: readonly Rule[], habits: readonly Candidate[]): EditRecord[] {
  const [old, now] = [habitsIn(before), habitsIn(after)];
  const support = new Map(habits.map(({ id, support }) => [id, support.map(({ ref }) => ref).sort(byNumber)]));
  const storyOf = new Map(old.map(({ id, story }) => [id, story]));
  const kept = new Set(now.map(({ id }) => id));
  return [
    ...now
      .filter(({ id, story }) => support.has(id) && storyOf.get(id) !== story)
      .map((habit) => habitEdit(habit.origin === "learned" ? "Learn" : "Grant", habit, support.get(habit.id))),
    ...old.filter(({ id }) => !kept.has(id)).map((habit) => habitEdit("Drop", habit)),
  ];
}

const byNumber = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

type Draft = Pick<NewProposal, "edits" | "reasons"> &
  Partial<Pick<NewProposal, "scores">> & { readonly rules: readonly Rule[] };

function habitProposal(
  written: readonly Rule[],
  applied: readonly Candidate[],
  derived: Derived,
  review: boolean,
): Draft | undefined {
  const { automatic, withConsent, prompts } = derived;
  const waiting = withConsent.filter((habit) => !applied.includes(habit));
  if (waiting.length === 0) return undefined;
  const rules = withHabits(written, withConsent, (habit) => waiting.includes(habit));
  const reasons = waiting.flatMap((habit) => {
    if (review && automatic.includes(habit)) return "Evolution is in review mode.";
    const [asked, of] = prompts.get(habit) ?? [];
    if (asked === 0) return [];
    if (asked !== undefined)
      return `@ask_${habit.id} would have asked about ${asked} more of the last ${of} unlabelled calls.`;
    return `@${habit.rule} denies calls, and only a person loosens such a rule.`;
  });
  return { rules, edits: habitEdits(withHabits(written, applied), rules, withConsent), reasons: [...new Set(reasons)] };
}

function scoreOf(labels: readonly Evidence[], isHeld: (evidence: Evidence) => boolean): Score {
  const tally = new VerdictTally();
  for (const one of labels) tally.add(one.label, isHeld(one));
  return tally.score();
}
