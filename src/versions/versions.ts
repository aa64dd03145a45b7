import { InputError } from "../base/errors.ts";
import type { Judge } from "../judge/judge.ts";
import { loadRules, shippedRules } from "../judge/load-rules.ts";
import { judgeFor } from "../judge/specialities.ts";
import { diffRules, habitEdit } from "../rules/diff.ts";
import { grantedBy, habitsIn, withoutHabits } from "../rules/habits.ts";
import { parseRules } from "../rules/parse.ts";
import { printCheck, printRules } from "../rules/print.ts";
import type { Rule, RuleSet } from "../rules/rule.ts";
import type { NewVersion, VersionRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { type DeniedHabit, deniedHabits } from "./taking-back.ts";

/** The active version. A new store gets the shipped rules as its first. */
export async function activeVersion(store: Store): Promise<VersionRecord> {
  const active = await store.versions.active();
  if (active) return active;
  const first = { parent: 0, origin: "shipped", author: "autospec", summary: "The shipped rules", edits: [] } as const;
  return (await store.versions.add({ ...first, text: shippedRules() })) ?? activeVersion(store);
}

export async function versionNumbered(store: Store, version: number): Promise<VersionRecord> {
  const newest = await activeVersion(store);
  const found = await store.versions.get(version);
  if (!found) throw new InputError(`there is no version ${version}; the newest is ${newest.version}`);
  return found;
}

/**
 * Parses a version's rules without validating them again. If a predicate has been removed since, calls are asked about.
 */
export function rulesOf({ text, version }: VersionRecord): RuleSet {
  return parseRules(text, `version ${version}`).ruleSet;
}

/** The judge that reads calls as they are read live, under the active rules. */
export async function activeJudge(store: Store, whole: Judge): Promise<Judge> {
  return judgeFor(rulesOf(await activeVersion(store)).rules, whole);
}

/** Gives the rules of any version, and parses each version once. */
export function rulesByVersion(store: Store): (version: number) => Promise<readonly Rule[]> {
  const parsed = new Map<number, readonly Rule[]>();
  return async (version) => {
    const rules = parsed.get(version) ?? rulesOf(await versionNumbered(store, version)).rules;
    parsed.set(version, rules);
    return rules;
  };
}

export interface RuleChange extends Pick<NewVersion, "origin" | "author" | "summary" | "text" | "pack"> {
  /** Names the text in error messages. */
  readonly file: string;
  /** The version that the person saw. If another has become active since, nothing is changed. */
  readonly parent: VersionRecord;
}

/** Makes a person's rules the active version. Throws `InputError` for bad rules, and the active ones stay. */
export async function changeRules(store: Store, judge: Judge, { file, ...change }: RuleChange): Promise<VersionRecord> {
  const ruleSet = loadRules(change.text, file, judge);
  if (ruleSet.rules.length === 0) {
    throw new InputError(`${file}: there is no rule in it\nhelp: to guard nothing for a while, use shadow mode`);
  }
  const labelStamp = await store.labels.stamp();
  const text = await withOwnOrigins(store, change.text, ruleSet, change.author);
  const wanted = text === change.text ? ruleSet : parseRules(text, file).ruleSet;
  const denied = await deniedBy(store, judge, change.parent, wanted);
  const known = new Set(habitsIn(rulesOf(change.parent).rules).map(({ id }) => id));
  const refused = denied.find(({ habit }) => habit.origin !== "learned" && !known.has(habit.id));
  if (refused) {
    const { habit, ref } = refused;
    throw new InputError(
      `${file}: \`unless ${printCheck(habit.conditions)}\` in @${habit.rule} would free ${ref.replace(":", " ")}, which a person denied\n` +
        `help: narrow that line, or change the label with \`autospec label ${ref} safe\``,
    );
  }
  return addOnTop(store, { ...change, text }, wanted, denied, labelStamp);
}

/**
 * Makes a new version equal to an old one, less any habit that would free a call denied since. Its examples are not run
 * again, because a rollback must always be possible.
 */
export async function rollBack(store: Store, judge: Judge, version: number, author: string): Promise<VersionRecord> {
  const target = await versionNumbered(store, version);
  const parent = await activeVersion(store);
  const labelStamp = await store.labels.stamp();
  const ruleSet = rulesOf(target);
  const change = {
    origin: "rollback",
    author,
    summary: `Rolled back to version ${version}`,
    text: target.text,
    parent,
  } as const;
  return addOnTop(store, change, ruleSet, await deniedBy(store, judge, parent, ruleSet), labelStamp);
}

/**
 * Marks habits learned in another store as granted by `author`. They have no labels here, so the next run would drop
 * them.
 */
async function withOwnOrigins(store: Store, text: string, { rules }: RuleSet, author: string): Promise<string> {
  const learned = habitsIn(rules).filter(({ origin }) => origin === "learned");
  if (learned.length === 0) return text;
  const known = new Set((await store.versions.list()).flatMap(({ edits }) => edits.map(({ key }) => key)));
  return learned
    .filter(({ id }) => !known.has(id))
    .reduce(
      (all, { id }) =>
        all.replace(`# habit ${id}, learned`, `# habit ${id}, ${grantedBy(author)}, and elsewhere learned`),
      text,
    );
}

/**
 * The habits in `wanted` that would free a denied call. This reads every denial, so it is skipped if the change only
 * tightens.
 */
async function deniedBy(store: Store, judge: Judge, parent: VersionRecord, wanted: RuleSet): Promise<DeniedHabit[]> {
  const mayFreeMore = diffRules(rulesOf(parent), wanted).some(({ direction }) => direction !== "tightens");
  return mayFreeMore && wanted.rules.some((rule) => rule.unless) ? deniedHabits(store, judge, wanted.rules) : [];
}

async function addOnTop(
  store: Store,
  { parent, ...change }: Omit<RuleChange, "file">,
  wanted: RuleSet,
  denied: readonly DeniedHabit[],
  labelStamp: number,
): Promise<VersionRecord> {
  const isDenied = (id: string | undefined): boolean => denied.some(({ habit }) => habit.id === id);
  const ruleSet = { ...wanted, rules: withoutHabits(wanted.rules, ({ id }) => isDenied(id)) };
  const edits = [
    ...diffRules(rulesOf(parent), ruleSet).filter(({ key }) => !isDenied(key)),
    ...denied.map(({ habit, ref }) => habitEdit("Suspend", habit, [ref])),
  ];
  const text = denied.length > 0 ? printRules(ruleSet) : change.text;
  return saveVersion(store, { ...change, text, parent: parent.version, edits }, labelStamp);
}

/** Throws `InputError` if its parent is no longer the active version, or a denial has come since `labelStamp`. */
export async function saveVersion(store: Store, version: NewVersion, labelStamp?: number): Promise<VersionRecord> {
  const added = await store.versions.add(version, labelStamp);
  if (added) return added;
  const isStale = (await activeVersion(store)).version !== version.parent;
  const cause = isStale ? `the rules have changed since version ${version.parent}` : "a label has just changed";
  throw new InputError(`${cause}, so nothing was saved`);
}
