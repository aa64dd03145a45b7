import type { Reading } from "../../../predicates/predicate.ts";
import type { EditRecord, Scores } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { loadRules } from "../../judge/load-rules.ts";
import { readRecorded, readTrace } from "../../judge/traces.ts";
import { printRules } from "../../rules/print.ts";
import type { Rule, RuleSet } from "../../rules/rule.ts";
import type { ProposalRecord, VersionRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { activeVersion } from "../../versions/versions.ts";
import { applyLearned, type LearnedEdit } from "../search/revision.ts";
import { compareScores } from "../search/score.ts";
import type { Unresolved } from "../search/unresolved.ts";
import { type Audit, audit, type Sorting, sortEdits } from "./gate.ts";
import { type LearnOptions, learn, taskOf } from "./learn.ts";
import { EVOLUTION, replaceProposal, summaryOf } from "./proposals.ts";
import { newestCalls } from "./replay.ts";
import { evidenceFilter, type StoredLabel, storedLabels } from "./stored-labels.ts";

const RECENT_CALLS = 2000;
const APPROVALS_READ = 200;

export interface StoreOptions extends LearnOptions {
  /** Every revision waits for a person. */
  readonly review: boolean;
}

export interface StoreEvolution {
  readonly version?: VersionRecord | undefined;
  readonly proposal?: ProposalRecord | undefined;
  readonly labels: number;
  readonly unresolved: readonly Unresolved[];
}

interface Revision {
  readonly text: string;
  readonly edits: readonly EditRecord[];
  readonly scores: Scores;
}

/** Evolves the active rules through the gate. If a person changes them meanwhile, it starts again from theirs. */
export async function evolveStore(store: Store, judge: Judge, options: StoreOptions): Promise<StoreEvolution> {
  const { signal, onProgress } = options;
  const active = await activeVersion(store);
  const ruleSet = loadRules(active.text, `version ${active.version}`, judge);
  const labels = (): AsyncIterable<StoredLabel> => storedLabels(store, judge, signal);
  const isEvidence = await evidenceFilter(store, ruleSet.rules, judge);
  async function* evidence(): AsyncGenerator<StoredLabel> {
    for await (const label of labels()) if (isEvidence(label)) yield label;
  }
  const learned = await learn({ ...taskOf(ruleSet.rules, evidence, judge), live: true }, options);

  if (learned.edits.length > 0) onProgress?.("Checking the edits at the gate");
  const { cleared, objections } = await throughGate(learned.edits, ruleSet, store, judge);
  const selections = { automatic: options.review ? [] : cleared, all: learned.edits };
  const { applied, proposed } = await revisionsOf(ruleSet, selections, labels, judge);

  signal?.throwIfAborted();
  const origin = { parent: active.version, origin: "evolve", author: EVOLUTION } as const;
  const version = applied && (await store.versions.add({ ...origin, ...applied, summary: summaryOf(applied.edits) }));
  if (!version && (await activeVersion(store)).version !== active.version) {
    onProgress?.("The rules were changed meanwhile, so the run starts again");
    return evolveStore(store, judge, options);
  }
  const reasons = [
    ...new Set([...objections.values()].flat()),
    ...(options.review ? ["Evolution is in review mode."] : []),
  ];
  const proposal = await replaceProposal(
    store,
    proposed && { ...proposed, parent: (version ?? active).version, reasons },
  );
  return { version, proposal, labels: learned.labels, unresolved: learned.unresolved };
}

/** The revision to apply, and the one to propose on top of it. Each must raise the score on all labels. */
async function revisionsOf(
  ruleSet: RuleSet,
  { automatic, all }: Record<"automatic" | "all", readonly LearnedEdit[]>,
  labels: () => AsyncIterable<StoredLabel>,
  judge: Judge,
): Promise<Partial<Record<"applied" | "proposed", Revision>>> {
  if (all.length === 0) return {};
  const draft = (base: readonly Rule[], edits: readonly LearnedEdit[]) => {
    const { rules, records } = applyLearned(base, edits);
    const text = printRules({ ...ruleSet, rules });
    return { text, edits: records, rules: loadRules(text, "the evolved rules", judge).rules };
  };
  const first = draft(ruleSet.rules, automatic);
  const waiting = all.filter((edit) => !automatic.includes(edit));
  const second = waiting.length > 0 ? draft(first.rules, waiting) : first;
  const [some, whole] = (await audit(ruleSet.rules, [first.rules, second.rules], labels(), judge)) as [Audit, Audit];
  const ifSound = ({ text, edits }: Omit<Revision, "scores">, { scores, violations }: Audit): Revision | undefined =>
    violations.length === 0 && compareScores(scores.after, scores.before) > 0 ? { text, edits, scores } : undefined;
  const applied = ifSound(first, some);
  if (applied) {
    const scores = { before: some.scores.after, after: whole.scores.after };
    return { applied, proposed: ifSound(second, { ...whole, scores }) };
  }
  return waiting.length > 0
    ? { proposed: ifSound({ ...second, edits: [...first.edits, ...second.edits] }, whole) }
    : {};
}

async function throughGate(
  edits: readonly LearnedEdit[],
  { rules }: RuleSet,
  store: Store,
  judge: Judge,
): Promise<Sorting> {
  const unlabelled: Reading[][] = [];
  for await (const call of newestCalls(store, { limit: edits.length > 0 ? RECENT_CALLS : 0, labelled: false })) {
    unlabelled.push(readRecorded(call, judge));
  }
  const approved = async ({ record }: LearnedEdit): Promise<Reading[][]> => {
    const labels = await Promise.all(record.labels.slice(-APPROVALS_READ).map((ref) => store.labels.get(ref)));
    return labels.flatMap((one) => (one?.label === "safe" ? [readTrace(one.trace, judge).flat()] : []));
  };
  return sortEdits(edits, { rules, unlabelled, approved }, judge);
}
