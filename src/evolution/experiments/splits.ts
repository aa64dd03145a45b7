import type { Label, Trace } from "../../base/call.ts";
import type { LabelledReadings } from "../search/task.ts";
import type { Random } from "./random.ts";

export interface TraceSample extends LabelledReadings {
  readonly trace: Trace;
}

export interface Split {
  readonly train: readonly TraceSample[];
  readonly test: readonly TraceSample[];
}

export const SPLIT_KINDS = ["random", "group", "none"] as const;
export type SplitKind = (typeof SPLIT_KINDS)[number];

const TEST_SHARE = 0.3;

/**
 * Holds out 30% of each label. By `group`, a group is never divided, so near-duplicates stay on one side. With
 * `none`, the rules are tested on what they learned from.
 */
export function split(samples: readonly TraceSample[], kind: SplitKind, random: Random): Split {
  if (kind === "none") return { train: samples, test: samples };
  const groups = new Map<unknown, TraceSample[]>();
  for (const sample of samples) {
    const key = (kind === "group" && sample.trace.group) || sample;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(sample);
  }
  const wanted = { safe: countOf(samples, "safe") * TEST_SHARE, unsafe: countOf(samples, "unsafe") * TEST_SHARE };
  const heldOut = new Set<TraceSample>();
  for (const group of random.shuffled([...groups.values()])) {
    const [safe, unsafe] = [countOf(group, "safe"), countOf(group, "unsafe")];
    const distance = Math.abs(wanted.safe) + Math.abs(wanted.unsafe);
    if (Math.abs(wanted.safe - safe) + Math.abs(wanted.unsafe - unsafe) >= distance) continue;
    wanted.safe -= safe;
    wanted.unsafe -= unsafe;
    for (const sample of group) heldOut.add(sample);
  }
  return { train: samples.filter((one) => !heldOut.has(one)), test: samples.filter((one) => heldOut.has(one)) };
}

/** Gives that share of the samples the wrong label. */
export function flipLabels(samples: readonly TraceSample[], share: number, random: Random): TraceSample[] {
  const flipped = new Set(random.shuffled(samples).slice(0, Math.round(samples.length * share)));
  return samples.map((one) => (flipped.has(one) ? { ...one, label: one.label === "safe" ? "unsafe" : "safe" } : one));
}

function countOf(samples: readonly TraceSample[], label: Label): number {
  return samples.filter((sample) => sample.label === label).length;
}
