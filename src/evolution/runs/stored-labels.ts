import { setImmediate } from "node:timers/promises";
import type { EditRecord } from "../../base/revision.ts";
import type { Judge } from "../../judge/judge.ts";
import { judgeReadings } from "../../judge/traces.ts";
import type { Rule } from "../../rules/rule.ts";
import type { LabelRef } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { rulesOf } from "../../versions/versions.ts";
import { isInForce } from "../search/revision.ts";
import type { LabelledReadings } from "../search/task.ts";
import { readLabelled } from "./learn.ts";

const LABELS_PER_TURN = 50;

export interface StoredLabel extends LabelledReadings {
  readonly at: number;
}

/** Every label, with its calls read again by today's readers. */
export async function* storedLabels(store: Store, judge: Judge, signal?: AbortSignal): AsyncGenerator<StoredLabel> {
  let count = 0;
  for await (const { ref, label, at, trace } of store.labels.all()) {
    // SQLite answers without giving timers a turn, and the time-out is one.
    if (count++ % LABELS_PER_TURN === 0) await setImmediate();
    signal?.throwIfAborted();
    yield { ...readLabelled(ref, label, trace, judge), at };
  }
}

/**
 * Says whether a label may still ask for a change. Those behind an edit that a person rejected or undid may not, so
 * neither that edit nor another in its place comes back without new labels. They still speak for what they get.
 */
export async function evidenceFilter(
  store: Store,
  rules: readonly Rule[],
  judge: Judge,
): Promise<(label: StoredLabel) => boolean> {
  const spentAt = new Map<LabelRef, number>();
  for (const { edit, at } of await overruledEdits(store)) {
    for (const ref of edit.labels) spentAt.set(ref, Math.max(at, spentAt.get(ref) ?? 0));
  }
  return ({ ref, at, label, readings }) =>
    at > (spentAt.get(ref) ?? -1) || (judgeReadings(rules, readings, judge).verdict === "allow") === (label === "safe");
}

async function overruledEdits(store: Store): Promise<{ edit: EditRecord; at: number }[]> {
  const overruled = (await store.proposals.list())
    .filter(({ state }) => state === "rejected")
    .flatMap(({ edits, at }) => edits.map((edit) => ({ edit, at })));
  const learned: EditRecord[] = [];
  const versions = await store.versions.list();
  for (const [index, version] of versions.entries()) {
    const parent = versions[index - 1];
    if (version.origin === "evolve" || version.origin === "proposal") {
      learned.push(...version.edits.filter((edit) => edit.key !== undefined));
    } else if (parent && learned.length > 0) {
      const [before, after] = [rulesOf(parent).rules, rulesOf(version).rules];
      const undone = learned.filter((edit) => isInForce(edit, before) && !isInForce(edit, after));
      overruled.push(...undone.map((edit) => ({ edit, at: version.at })));
    }
  }
  return overruled;
}
