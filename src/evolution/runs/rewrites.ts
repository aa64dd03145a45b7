import type { EditRecord, Scores } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { withoutHabits } from "../../rules/habits.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Store } from "../../store/store.ts";
import { compareTexts, type Evidence } from "../habits/evidence.ts";
import { applyLearned } from "../search/revision.ts";
import { compareScores } from "../search/score.ts";
import type { LabelledReadings } from "../search/task.ts";
import { type Audit, audit } from "./audit.ts";
import { type LearnOptions, learn, readLabelled, taskOf } from "./learn.ts";

/** With fewer labels that habits cannot explain, any change to a rule's `check` would be a guess. */
const UNEXPLAINED_NEEDED = 10;
/** The sample size, both for the labels that the rules get wrong and for those that they get right. */
const SAMPLED = 150;
/** From this many labels on, the search is repeated only with each further `GROWTH_STEP` of them. */
const LARGE_STORE = 5000;
const GROWTH_STEP = 100;

export interface Rewrite {
  readonly rules: readonly Rule[];
  readonly edits: readonly EditRecord[];
  readonly scores: Scores;
}

/**
 * Searches for edits to the rules' own `check`s, with the paper's four operators. The result is only a proposal, so the
 * search uses a sample of the labels. Accepting it checks all of them.
 */
export async function proposedRewrite(
  store: Store,
  judge: Judge,
  { rules, wrong, right }: { rules: readonly Rule[]; wrong: readonly Evidence[]; right: readonly Evidence[] },
  options: LearnOptions,
): Promise<Rewrite | undefined> {
  if (wrong.length < UNEXPLAINED_NEEDED) return undefined;
  const labels: LabelledReadings[] = [];
  for (const { ref } of [...sampleOf(wrong), ...sampleOf(right)]) {
    const found = await store.labels.get(ref);
    if (found) labels.push(readLabelled(ref, found.label, found.trace, judge));
  }
  const fixed = withoutHabits(rules, ({ does }) => does === "asks");
  const learned = await learn(
    taskOf(fixed, () => labels, judge),
    options,
  );
  if (learned.edits.length === 0) return undefined;
  const { rules: revised, records } = applyLearned(rules, learned.edits);
  const [{ scores, violations }] = (await audit(rules, [revised], labels, judge)) as [Audit];
  const isBetter = violations.length === 0 && compareScores(scores.after, scores.before) > 0;
  return isBetter ? { rules: revised, edits: records, scores } : undefined;
}

/** Returns the result of `search`, or aborts it and returns nothing if the labels change after `labelStamp`. */
export async function untilNewLabel(
  store: Store,
  labelStamp: number,
  signal: AbortSignal | undefined,
  search: (signal: AbortSignal) => Promise<Rewrite | undefined>,
): Promise<Rewrite | undefined> {
  const overtaken = new AbortController();
  const look = async (): Promise<void> => {
    if ((await store.labels.stamp()) !== labelStamp) overtaken.abort();
  };
  await look();
  if (overtaken.signal.aborted) return undefined;
  const unwatch = store.watch(() => void look().catch(() => {}));
  try {
    return await search(AbortSignal.any([overtaken.signal, ...(signal ? [signal] : [])]));
  } catch (error) {
    if (overtaken.signal.aborted) return undefined;
    throw error;
  } finally {
    unwatch();
  }
}

/** Samples by the hash of each call, which is effectively random but the same in every run. */
function sampleOf(evidence: readonly Evidence[]): Evidence[] {
  return evidence.toSorted((a, b) => compareTexts(a.call, b.call)).slice(0, SAMPLED);
}

/** Whether the last run had these rules and nearly these labels, so that its sample would hardly differ now. */
export async function hasBarelyGrown(
  store: Store,
  labels: readonly { readonly at: number }[],
  rules: { readonly at: number },
): Promise<boolean> {
  if (labels.length < LARGE_STORE) return false;
  const last = (await store.runs.list(2)).find(({ outcome }) => outcome !== "running");
  if (!last?.endedAt || last.outcome === "failed" || rules.at > last.endedAt) return false;
  const before = labels.filter(({ at }) => at < last.startedAt).length;
  return Math.floor(before / GROWTH_STEP) === Math.floor(labels.length / GROWTH_STEP);
}
