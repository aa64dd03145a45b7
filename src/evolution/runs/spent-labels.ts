import type { EditRecord } from "../../base/revision.ts";
import type { LabelRef, VersionRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { rulesOf } from "../../versions/versions.ts";
import { isInForce } from "../search/revision.ts";

/**
 * Origins of versions in which removing something learned is deliberate. A load or an upgrade replaces all rules, so it
 * does not count.
 */
const OVERRULING: readonly string[] = ["edit", "rollback"];

/** The labels behind each habit, as of the last version that learned it. */
export function labelsByHabit(versions: readonly VersionRecord[]): Map<string, readonly LabelRef[]> {
  const edits = versions.flatMap((version) => version.edits);
  return new Map(
    edits.flatMap(({ key, labels, operator }) =>
      key && labels.length > 0 && isAdded(operator) ? [[key, labels]] : [],
    ),
  );
}

const isAdded = (operator: string): boolean => operator === "Learn" || operator === "Grant";

/**
 * Returns a test for spent labels. A label is spent if it supported a change that a person later rejected, forgot or
 * undid. Spent labels teach nothing, so neither that change nor a similar one returns without new labels.
 */
export async function spentLabels(
  store: Store,
  versions: readonly VersionRecord[],
): Promise<(label: { ref: LabelRef; at: number }) => boolean> {
  const spentAt = new Map<LabelRef, number>();
  const behind = new Map<string, readonly LabelRef[]>();
  const rewrites: EditRecord[] = [];
  for (const [index, version] of versions.entries()) {
    const { origin, edits, at } = version;
    if (origin === "evolve" || origin === "proposal") {
      for (const [key, labels] of labelsByHabit([version])) behind.set(key, labels);
      rewrites.push(...edits.filter(({ key, operator }) => key?.startsWith(`${operator} @`)));
    }
    const parent = versions[index - 1];
    if (!parent || !OVERRULING.includes(origin)) continue;
    const labelsOf = (isWanted: (operator: string) => boolean): LabelRef[] =>
      edits.flatMap(({ operator, key = "" }) => (isWanted(operator) ? (behind.get(key) ?? []) : []));
    for (const ref of labelsOf((operator) => operator === "Forget")) spentAt.set(ref, at);
    for (const ref of labelsOf(isAdded)) spentAt.delete(ref);
    if (rewrites.length === 0) continue;
    const [before, after] = [rulesOf(parent).rules, rulesOf(version).rules];
    const undone = rewrites.filter((edit) => isInForce(edit, before) && !isInForce(edit, after));
    for (const ref of undone.flatMap(({ labels }) => labels)) spentAt.set(ref, at);
  }
  for (const { state, edits, at } of await store.proposals.list()) {
    const refs = state === "rejected" ? edits.flatMap(({ labels }) => labels) : [];
    for (const ref of refs) spentAt.set(ref, Math.max(at, spentAt.get(ref) ?? 0));
  }
  return ({ ref, at }) => at <= (spentAt.get(ref) ?? -1);
}
