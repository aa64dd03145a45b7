import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import type { Label } from "../../base/call.ts";
import { programFile } from "../../base/package-files.ts";
import type { Judge } from "../../judge/judge.ts";
import { exampleReadings } from "../../judge/load-rules.ts";
import { judgeFor } from "../../judge/specialities.ts";
import { readRecorded, readTrace } from "../../judge/traces.ts";
import { withoutHabits } from "../../rules/habits.ts";
import { printRules } from "../../rules/print.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Store } from "../../store/store.ts";
import { type Digest, digestOf, type Evidence, type Point } from "../habits/evidence.ts";
import { newestCalls } from "./replay.ts";
import { sessionOf } from "./session-grants.ts";

const RECENT_CALLS = 2000;
const LABELS_PER_TURN = 50;
const DIGESTS_PER_WRITE = 500;

export interface StoredEvidence extends Evidence {
  readonly at: number;
}

/** The rules that labels are read against: no learned habit, and none that lasts for one session only. */
export function lastingRules(rules: readonly Rule[]): readonly Rule[] {
  return withoutHabits(rules, (habit) => habit.origin === "learned" || sessionOf(habit) !== undefined);
}

/**
 * The store's labels and declined calls, judged by `written`. Reading calls is the slow part of a run, so the store
 * caches each digest until the rules, the config or the program change.
 */
export async function storedEvidence(
  store: Store,
  judge: Judge,
  written: readonly Rule[],
  { only, signal }: { only?: Label; signal?: AbortSignal | undefined } = {},
): Promise<StoredEvidence[]> {
  const basis = basisOf(written, judge);
  const evidence: StoredEvidence[] = [];
  // Most effects recur, so equal ones share one string to save memory.
  const points = new Map<Point, Point>();
  const shared = (point: Point): Point => {
    if (!points.has(point)) points.set(point, point);
    return points.get(point) as Point;
  };
  let fresh: { ref: string; at: number; body: string }[] = [];
  for await (const page of store.labels.digests(basis, only)) {
    for (const { ref, label, at, body } of page) {
      let digest: Digest | undefined = body === null ? undefined : JSON.parse(body);
      if (!digest) {
        // SQLite is synchronous, so yield to the event loop or the time-out would never fire.
        if (fresh.length % LABELS_PER_TURN === 0) await setImmediate();
        signal?.throwIfAborted();
        const labelled = await store.labels.get(ref);
        if (!labelled) continue;
        digest = digestOf(readTrace(labelled.trace, judgeFor(written, judge)).flat(), written, judge);
        fresh.push({ ref, at, body: JSON.stringify(digest) });
      }
      evidence.push({
        ref,
        label,
        at,
        call: digest.call,
        held: digest.held.map(([rule, point]) => [rule, shared(point)]),
        excusedBy: digest.excusedBy,
        effects: digest.effects.map(shared),
      });
    }
    if (fresh.length < DIGESTS_PER_WRITE) continue;
    await store.labels.keepDigests(basis, fresh);
    fresh = [];
  }
  if (fresh.length > 0) await store.labels.keepDigests(basis, fresh);
  for (const { ref, at, trace } of await store.labels.declined()) {
    evidence.push({
      ref,
      label: "unsafe",
      at,
      onlyForbids: true,
      ...digestOf(readTrace(trace, judgeFor(written, judge)).flat(), written, judge),
    });
  }
  return evidence;
}

/**
 * The effects of each recent unlabelled call, or an empty list for one that `written` holds. Cached like the labels'
 * digests.
 */
export async function recentEffects(store: Store, judge: Judge, written: readonly Rule[]): Promise<Point[][]> {
  const basis = basisOf(written, judge);
  const known = await store.calls.digests(basis);
  const digests = new Map<number, string>();
  for await (const call of newestCalls(store, { limit: RECENT_CALLS, labelled: false })) {
    let body = known.get(call.id);
    if (body === undefined) {
      const readings = readRecorded(call, judge).filter(({ trigger }) => trigger === "before_action");
      const { held, effects } = digestOf(readings, written, judge);
      body = JSON.stringify(held.length === 0 ? effects : []);
    }
    digests.set(call.id, body);
  }
  const fresh = [...digests].filter(([id]) => !known.has(id));
  if (fresh.length > 0) await store.calls.keepDigests(basis, fresh, Math.min(...digests.keys()));
  return [...digests.values()].map((body) => JSON.parse(body));
}

/** Each `catches` example, as a denial that its own rule must go on holding. */
export function examplesAsEvidence(written: readonly Rule[], judge: Judge): Evidence[] {
  return written.flatMap((rule) =>
    rule.examples
      .filter(({ expects }) => expects === "catches")
      .map((example) => ({
        ref: `an example of @${rule.id}`,
        label: "unsafe" as const,
        onlyForbids: true,
        ...digestOf(exampleReadings(example, judge), [rule], judge),
      })),
  );
}

/** The cache key of digests: a hash of everything beside the call that a digest depends on. */
function basisOf(written: readonly Rule[], { mappings, guardPaths, defaultWorkspace }: Judge): string {
  const files = [programFile(), ...guardPaths].map((path) => {
    const found = statSync(path, { throwIfNoEntry: false });
    return found?.isFile() ? [found.size, found.mtimeMs] : path;
  });
  const rules = printRules({ rules: written });
  return createHash("sha1")
    .update(JSON.stringify([rules, mappings, files, defaultWorkspace]))
    .digest("base64url")
    .slice(0, 12);
}
