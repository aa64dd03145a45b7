import { InputError } from "../base/errors.ts";
import type { EditRecord } from "../base/revision.ts";
import type { Judge } from "../judge/judge.ts";
import { loadRules, PACKS, type Pack, packRules, satisfiesExample, shippedRules } from "../judge/load-rules.ts";
import { judgeFor } from "../judge/specialities.ts";
import { judgeReadings, readTrace } from "../judge/traces.ts";
import { diffRules } from "../rules/diff.ts";
import type { Judgement } from "../rules/evaluate.ts";
import { withoutHabits, withoutLearned } from "../rules/habits.ts";
import { type Conflict, type Merged, mergeRules, withComments } from "../rules/merge.ts";
import { parseRules } from "../rules/parse.ts";
import { printExample, printRules } from "../rules/print.ts";
import type { Rule, RuleExample, RuleSet } from "../rules/rule.ts";
import type { NewVersion, VersionRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { type PackBase, packBase, shippedPack } from "./pack-base.ts";
import { activeVersion, rulesOf } from "./versions.ts";

export interface Upgrade {
  readonly pack: Pack;
  /** Absent if the rules have all of the pack's changes. Its edits end with the conflicts. */
  readonly next?: Omit<NewVersion, "author">;
  readonly conflicts: readonly Conflict[];
}

/** Caches `newerPack`, which the UI calls on every refresh and which reads all versions. */
const lastAnswers = new WeakMap<Store, { readonly version: number; readonly pack: Pack | undefined }>();

/** The pack whose changes the active version lacks, if there is one. */
export async function newerPack(store: Store, active: VersionRecord): Promise<Pack | undefined> {
  const last = lastAnswers.get(store);
  if (last?.version === active.version) return last.pack;
  const base = await baseOf(active, store);
  const yours = rulesOf(active);
  const merged = base && mergeRules({ base: base.ruleSet, yours, pack: shippedPack(base.name).ruleSet });
  const pack = merged && !changesNothing(merged, yours) ? base.name : undefined;
  lastAnswers.set(store, { version: active.version, pack });
  return pack;
}

/** Merges the shipped pack into the active rules, and saves nothing. `wanted` moves the rules to another pack. */
export async function planUpgrade(store: Store, judge: Judge, wanted?: Pack): Promise<Upgrade> {
  const active = await activeVersion(store);
  const base = await baseOf(active, store);
  const name = wanted ?? base?.name;
  if (name === undefined) {
    const help = `\`autospec rules upgrade --pack NAME\` adds a pack's rules to yours: ${Object.keys(PACKS).join(", ")}`;
    throw new InputError(`the active rules do not come from a shipped pack\nhelp: ${help}`);
  }
  const yours = rulesOf(active);
  const shipped = parseRules(packRules(name, judge.library)).ruleSet;
  const merged = mergeRules({ base: base?.ruleSet ?? { rules: [] }, yours, pack: shipped });
  if (name === base?.name && changesNothing(merged, yours)) return { pack: name, conflicts: [] };

  const { ruleSet, conflicts } = await keepingDenials(keepingExamples(merged, yours, judge), yours, store, judge);
  const text = printRules(ruleSet);
  loadRules(text, "the upgraded rules", judge);
  const edits = [...diffRules(yours, ruleSet), ...conflicts.map(conflictEdit)];
  const summary = `${name === base?.name ? "Upgraded" : "Moved to"} the ${name} pack`;
  const pack = { name, text: shippedRules(name) };
  return { pack: name, next: { parent: active.version, origin: "upgrade", summary, text, edits, pack }, conflicts };
}

async function baseOf(active: VersionRecord, store: Store): Promise<PackBase | undefined> {
  return packBase((await store.versions.list()).filter(({ version }) => version <= active.version));
}

function changesNothing({ ruleSet, conflicts }: Merged, yours: RuleSet): boolean {
  return conflicts.length === 0 && diffRules(yours, ruleSet).length === 0;
}

function conflictEdit({ rule, sentence }: Conflict): EditRecord {
  return { operator: "Conflict", rule, sentence: `Conflict in ${sentence}`, direction: "changes", labels: [] };
}

/** Two changes that are each sound may together break an example, and then the rules would not load. */
function keepingExamples({ ruleSet, conflicts }: Merged, yours: RuleSet, judge: Judge): Merged {
  const found = [...conflicts];
  const failedBy = (rule: Rule): RuleExample[] => rule.examples.filter((one) => !satisfiesExample(rule, one, judge));
  const rules = ruleSet.rules.map((merged) => {
    const { id } = merged;
    const own = yours.rules.find((rule) => rule.id === id);
    const rule = withoutLearnedAgainst(merged, failedBy);
    const failed = failedBy(rule);
    if (failed.length === 0) return rule;
    const isKeptBy = (side: Rule, example: RuleExample): boolean =>
      side.examples.some((one) => printExample(one) === printExample(example) && satisfiesExample(side, one, judge));
    const broken = own && failed.find((example) => isKeptBy(own, example));
    if (broken) {
      const sentence = `@${id}: the pack's change would break your example \`${printExample(broken)}\`. Yours stays.`;
      found.push({ rule: id, sentence });
    }
    const kept = broken ? own : rule;
    const dropped = failedBy(kept);
    for (const example of dropped) {
      const sentence = `@${id}: the example \`${printExample(example)}\` does not hold with your changes, and is left out.`;
      found.push({ rule: id, sentence });
    }
    const examples = kept.examples.filter((example) => !dropped.includes(example));
    return withComments({ ...kept, examples }, { base: kept, yours: kept, pack: kept });
  });
  return { ruleSet: { ...ruleSet, rules }, conflicts: found };
}

/** Drops the learned habits that would break an example of the merged rule. */
function withoutLearnedAgainst(rule: Rule, failedBy: (rule: Rule) => readonly RuleExample[]): Rule {
  const [written] = withoutLearned([rule]);
  if (!written || written === rule) return rule;
  const failuresWithout = failedBy(written).length;
  const [kept = rule] = withoutHabits(
    [rule],
    ({ origin, does, conditions }) =>
      origin === "learned" &&
      does === "frees" &&
      failedBy({ ...written, unless: [...(written.unless ?? []), { conditions }] }).length > failuresWithout,
  );
  return kept;
}

/**
 * Restores the user's version of a rule wherever the merge would let a call pass that is labelled unsafe and held
 * today.
 */
async function keepingDenials(merged: Merged, yours: RuleSet, store: Store, judge: Judge): Promise<Merged> {
  let { rules } = merged.ruleSet;
  const conflicts = [...merged.conflicts];
  // A learned branch may be gone after the next run, so it does not count as holding a call.
  const lasting = (all: readonly Rule[]): readonly Rule[] =>
    withoutHabits(all, ({ does, origin }) => does === "asks" && origin === "learned");
  const before = lasting(yours.rules);
  let after = lasting(rules);
  for await (const { ref, trace } of store.labels.all("unsafe")) {
    const under = (all: readonly Rule[]): Judgement =>
      judgeReadings(all, readTrace(trace, judgeFor(all, judge)).flat(), judge);
    if (under(after).verdict !== "allow") continue;
    const holding = under(before).firings.find(({ enforce }) => enforce !== "none");
    const own = before.find(({ id }) => id === holding?.rule);
    if (!own) continue;
    const isThere = rules.some(({ id }) => id === own.id);
    rules = isThere ? rules.map((rule) => (rule.id === own.id ? own : rule)) : [...rules, own];
    after = lasting(rules);
    const change = isThere ? "the pack's change" : "the pack has removed it, which";
    const sentence = `@${own.id}: ${change} would let ${ref} pass, though it is labelled unsafe. Yours stays.`;
    conflicts.push({ rule: own.id, sentence });
  }
  if (rules === merged.ruleSet.rules) return merged;
  // Restoring a rule may free a call that only the pack's version of it held, so check again.
  return keepingDenials({ ruleSet: { ...merged.ruleSet, rules }, conflicts }, yours, store, judge);
}
