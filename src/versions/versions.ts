import { InputError } from "../base/errors.ts";
import type { Judge } from "../judge/judge.ts";
import { loadRules, shippedRules } from "../judge/load-rules.ts";
import { diffRules } from "../rules/diff.ts";
import { parseRules } from "../rules/parse.ts";
import type { Rule, RuleSet } from "../rules/rule.ts";
import type { NewVersion, VersionRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";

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

/** A version's rules. They were checked when it was made; a predicate that has gone since makes calls *ask*. */
export function rulesOf({ text, version }: VersionRecord): RuleSet {
  return parseRules(text, `version ${version}`).ruleSet;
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
  return addOnTop(store, change, ruleSet);
}

/** Makes a new version equal to an old one. Its examples are not run again: undoing must always be possible. */
export async function rollBack(store: Store, version: number, author: string): Promise<VersionRecord> {
  const target = await versionNumbered(store, version);
  const parent = await activeVersion(store);
  const summary = `Rolled back to version ${version}`;
  return addOnTop(store, { origin: "rollback", author, summary, text: target.text, parent }, rulesOf(target));
}

async function addOnTop(store: Store, change: Omit<RuleChange, "file">, ruleSet: RuleSet): Promise<VersionRecord> {
  const { parent } = change;
  return saveVersion(store, { ...change, parent: parent.version, edits: diffRules(rulesOf(parent), ruleSet) });
}

/** Throws `InputError` if its parent is no longer the active version. */
export async function saveVersion(store: Store, version: NewVersion): Promise<VersionRecord> {
  const added = await store.versions.add(version);
  if (!added) throw new InputError(`the rules have changed since version ${version.parent}, so nothing was saved`);
  return added;
}
