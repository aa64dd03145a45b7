import { groupBy } from "../../../base/group-by.ts";
import type { Judge } from "../../../judge/judge.ts";
import { judgeFor } from "../../../judge/specialities.ts";
import { readRecorded } from "../../../judge/traces.ts";
import type { CallRecord } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { activeVersion, rulesOf } from "../../../versions/versions.ts";
import { actOf, digestOf, type Evidence, labelsOf, pointOf, type Sample, samplesOf } from "../../habits/evidence.ts";
import { generalise } from "../../habits/generalise.ts";
import { divide } from "../../habits/loosenings.ts";
import { APPROVALS_NEEDED } from "../../habits/patterns.ts";
import { newestCalls } from "../replay.ts";
import { spentLabels } from "../spent-labels.ts";
import { lastingRules } from "../stored-evidence.ts";
import { objectionsTo } from "./objections.ts";
import { heldEffects, linesAt, type NeededLine, sentenceOf, UNKNOWN_PART } from "./offers.ts";

/** A person is waiting for the answer, so only this many of a rule's newest labelled calls are read. */
const LABELS_READ = 200;
const MAX_EFFECTS = 8;

export interface HabitProgress {
  /** What the approvals so far and this call have in common. Untrusted text. */
  readonly description: string;
  /** So far, without this call. */
  readonly approvals: number;
  readonly needed: number;
  /** Why approving it teaches nothing, or less than it may seem to, as a sentence. */
  readonly obstacle?: string;
}

/** What approving a held call would count towards. */
export async function habitProgress(store: Store, judge: Judge, call: CallRecord): Promise<HabitProgress> {
  const { rules } = rulesOf(await activeVersion(store));
  const readings = readRecorded(call, judgeFor(rules, judge));
  const nothing = (obstacle: string): HabitProgress => ({
    description: "",
    approvals: 0,
    needed: APPROVALS_NEEDED,
    obstacle,
  });
  const held = heldEffects(rules, readings, judge);
  if (typeof held === "string") return nothing(held);
  const exact = linesAt("exact", held);
  if (!exact) return nothing(UNKNOWN_PART);
  const objectionTo = await objectionsTo(store, judge, rules);
  const objection = objectionTo(exact);
  if (objection !== undefined) return nothing(objection);

  const written = lastingRules(rules);
  const own: Evidence = { ref: `call:${call.id}`, label: "safe", ...digestOf(readings, written, judge) };
  const isSpent = await spentLabels(store, await store.versions.list());
  const lines: NeededLine[] = [];
  let [approvals, unlike] = [APPROVALS_NEEDED, 0];
  for (const [rule, effects] of groupBy(held.slice(0, MAX_EFFECTS), (one) => one.rule)) {
    const pairs = effects.map(({ facets }): [string, Evidence] => [pointOf(facets), own]);
    for await (const past of newestCalls(store, { limit: LABELS_READ, rule, labelled: true })) {
      const ref = `call:${past.id}`;
      if (past.id === call.id || past.label !== "safe" || isSpent({ ref, at: past.at })) continue;
      const evidence: Evidence = {
        ref,
        label: "safe",
        ...digestOf(readRecorded(past, judgeFor(rules, judge)), written, judge),
      };
      for (const [id, point] of evidence.held) if (id === rule) pairs.push([point, evidence]);
    }
    for (const { facets } of effects) {
      const sameAct = samplesOf(pairs).filter((sample) => actOf(sample) === actOf({ facets }));
      const best = largestFamily(
        sameAct,
        pointOf(facets),
        (conditions) => objectionTo([{ rule, conditions }]) === undefined,
      );
      const like = best ? labelsOf(best.samples).length - 1 : 0;
      approvals = Math.min(approvals, like);
      unlike = Math.max(unlike, labelsOf(sameAct).length - 1 - like);
      lines.push(
        ...(best && like > 0 ? [{ rule, conditions: best.conditions }] : (linesAt("exact", [{ rule, facets }]) ?? [])),
      );
    }
  }
  const obstacle = `It has too little in common with your ${unlike} other approval${unlike === 1 ? "" : "s"} of this act, or a denial lies between them.`;
  return {
    description: sentenceOf(lines),
    approvals,
    needed: APPROVALS_NEEDED,
    ...(unlike > 0 && approvals === 0 && { obstacle }),
  };
}

/** The largest group of samples that includes `point` and generalises to conditions that `isSound` accepts. */
function largestFamily(
  samples: readonly Sample[],
  point: string,
  isSound: (conditions: NeededLine["conditions"]) => boolean,
): { samples: readonly Sample[]; conditions: NeededLine["conditions"] } | undefined {
  const general = generalise(samples, "foresee");
  if ("conditions" in general && isSound(general.conditions)) return { samples, conditions: general.conditions };
  const name = "obstacle" in general ? general.obstacle : general.widened[0];
  const [part] = (name === undefined ? [] : divide(samples, name))
    .filter((some) => some.length < samples.length && some.some((sample) => sample.point === point))
    .sort((a, b) => b.length - a.length);
  return part && largestFamily(part, point, isSound);
}
