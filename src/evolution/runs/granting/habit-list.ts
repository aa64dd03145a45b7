import { InputError } from "../../../base/errors.ts";
import { visible } from "../../../base/visible.ts";
import type { Judge } from "../../../judge/judge.ts";
import { judgeFor } from "../../../judge/specialities.ts";
import { readTrace } from "../../../judge/traces.ts";
import { describeConditions } from "../../../rules/describe.ts";
import { meetsAll } from "../../../rules/facet-tests.ts";
import {
  grantedBy,
  type Habit,
  habitsIn,
  idOfUnless,
  withBranch,
  withoutHabits,
  withUnless,
} from "../../../rules/habits.ts";
import { printCheck, printRules } from "../../../rules/print.ts";
import type { Rule } from "../../../rules/rule.ts";
import type { LabelRef, VersionRecord } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { activeVersion, changeRules, rulesOf } from "../../../versions/versions.ts";
import { digestOf, type Evidence, samplesOf } from "../../habits/evidence.ts";
import { narrower } from "../../habits/ladders.ts";
import { labelsByHabit } from "../spent-labels.ts";
import type { Offer } from "./offers.ts";

/** A narrowed habit lists the values from its labels, so this keeps the list readable. */
const MAX_LISTED_LABELS = 20;

export interface ListedHabit extends Pick<Habit, "id" | "rule" | "does" | "origin"> {
  /** What it allows or asks about, as a sentence. Untrusted text. */
  readonly text: string;
  /** Its conditions, as the rules spell them. */
  readonly conditions: string;
  readonly labels: readonly LabelRef[];
  /** Of the calls still in the log, how many it let pass or asked about. */
  readonly uses: number;
}

export async function listHabits(store: Store): Promise<ListedHabit[]> {
  const habits = habitsIn(rulesOf(await activeVersion(store)).rules);
  if (habits.length === 0) return [];
  const labels = labelsByHabit(await store.versions.list());
  const freed = await store.calls.habitUses();
  const fired = new Map((await store.calls.ruleStats()).map((stats) => [stats.rule, stats.fired]));
  return habits.map(({ id, rule, does, origin, conditions }) => ({
    id,
    rule,
    does,
    origin,
    text: `${does === "frees" ? "Allow" : "Ask about"} ${describeConditions(conditions)}`,
    conditions: printCheck(conditions),
    labels: labels.get(id) ?? [],
    uses: (does === "frees" ? freed.get(id) : fired.get(rule)) ?? 0,
  }));
}

/** Removes a habit, as a new version. Its labels are spent, so it comes back only on new ones. */
export async function forgetHabit(store: Store, judge: Judge, id: string, by: string): Promise<VersionRecord> {
  const parent = await activeVersion(store);
  const { rules } = rulesOf(parent);
  const habit = habitNamed(id, rules);
  const summary = `Forgot habit ${id}: ${describeConditions(habit.conditions)}`;
  return save(store, judge, { parent, by, summary, rules: withoutHabits(rules, (one) => one.id === id) });
}

/** What a habit could be narrowed to, narrowest first. */
export async function narrowingsOf(store: Store, judge: Judge, id: string, by: string): Promise<Offer[]> {
  const { rules } = rulesOf(await activeVersion(store));
  const { rule, does, conditions } = habitNamed(id, rules);
  const others = withoutHabits(rules, (one) => one.id === id);
  const refs = labelsByHabit(await store.versions.list()).get(id) ?? [];
  const pairs: [string, Evidence][] = [];
  for (const ref of refs.slice(-MAX_LISTED_LABELS)) {
    const found = await store.labels.get(ref);
    if (!found) continue;
    const evidence = {
      ref,
      label: found.label,
      ...digestOf(readTrace(found.trace, judgeFor(rules, judge)).flat(), [], judge),
    };
    pairs.push(...evidence.effects.map((point): [string, Evidence] => [point, evidence]));
  }
  const samples = samplesOf(pairs).filter(({ facets }) =>
    meetsAll(conditions, facets, does === "frees" ? "excuses" : "asks"),
  );
  const lines = new Map(narrower(conditions, samples).map((line) => [idOfUnless(rule, line), line]));
  lines.delete(idOfUnless(rule, conditions));
  const story = grantedBy(by);
  return [...lines].map(([key, line]) => {
    const sentence = describeConditions(line);
    const revised =
      does === "frees"
        ? withUnless(others, rule, line, story)
        : withBranch(others, line, `A person wants to be asked about ${sentence}`, story);
    return { key, sentence, rules: revised };
  });
}

/** Replaces a habit with the narrowing that has this key, as a new version. */
export async function narrowHabit(
  store: Store,
  judge: Judge,
  id: string,
  key: string,
  by: string,
): Promise<VersionRecord> {
  const parent = await activeVersion(store);
  const offer = (await narrowingsOf(store, judge, id, by)).find((one) => one.key === key);
  if (!offer) throw new InputError("that habit is no longer on offer, since the rules or the labels have changed");
  return save(store, judge, { parent, by, summary: `Narrowed habit ${id} to ${offer.sentence}`, rules: offer.rules });
}

function habitNamed(id: string, rules: readonly Rule[]): Habit {
  const habit = habitsIn(rules).find((one) => one.id === id);
  if (!habit) throw new InputError(`there is no habit \`${visible(id)}\`\nhelp: \`autospec habits\` lists them`);
  return habit;
}

function save(
  store: Store,
  judge: Judge,
  { parent, by, summary, rules }: { parent: VersionRecord; by: string; summary: string; rules: readonly Rule[] },
): Promise<VersionRecord> {
  const text = printRules({ ...rulesOf(parent), rules });
  return changeRules(store, judge, { origin: "edit", author: by, summary, text, file: "the rules without it", parent });
}
