import { createHash } from "node:crypto";
import type { Reading } from "../../../predicates/predicate.ts";
import type { Label } from "../../base/call.ts";
import type { Effect } from "../../effects/effect.ts";
import type { Facet, Facets } from "../../effects/facets/facet.ts";
import { facetsOf } from "../../effects/facets/facets.ts";
import type { Judge } from "../../judge/judge.ts";
import { evaluate } from "../../rules/evaluate.ts";
import type { Rule } from "../../rules/rule.ts";

/** New branches are sought only in this many of a call's last effects. */
const MAX_EFFECTS = 64;

/** An effect as the learner sees it: its facets as one text, so that equal effects are equal strings. */
export type Point = string;

/** All that the learner needs of a labelled call or trace. It is plain data, and the store caches it between runs. */
export interface Digest {
  /** A hash that is the same for repeats of one call. */
  readonly call: string;
  /** Each effect that a written rule holds, with that rule's id. */
  readonly held: readonly (readonly [rule: string, point: Point])[];
  /** The granted or written habits that excuse a part of it. */
  readonly excusedBy?: readonly string[];
  /** Its effects in order, whether held or not. */
  readonly effects: readonly Point[];
}

export interface Evidence extends Digest {
  readonly ref: string;
  readonly label: Label;
  /** It blocks habits as a denial does, but teaches none: a rule's example, or a No at a client's own prompt. */
  readonly onlyForbids?: boolean;
}

export function digestOf(readings: readonly Reading[], written: readonly Rule[], { library }: Judge): Digest {
  const held = new Map<string, readonly [string, Point]>();
  const effects: Point[] = [];
  const excusedBy = new Set<string>();
  const call = createHash("sha1");
  for (const reading of readings) {
    const points = new Map<Effect, Point>();
    const pointFor = (effect: Effect): Point => {
      const point = points.get(effect) ?? pointOf(facetsOf(effect, reading));
      points.set(effect, point);
      return point;
    };
    const { firings, excuses } = evaluate(written, reading, library);
    for (const { habit } of excuses) excusedBy.add(habit);
    for (const { rule, enforce, effects: fired } of firings) {
      if (enforce === "none") continue;
      // A rule that could not be checked has no effect to show, and still holds the call.
      for (const point of fired.length > 0 ? fired.map(pointFor) : ["[]"]) held.set(`${rule} ${point}`, [rule, point]);
    }
    if (reading.trigger !== "before_action") continue;
    effects.push(...reading.effects.slice(-MAX_EFFECTS).map(pointFor));
    call.update(JSON.stringify([reading.call.tool, points.size, [...points.values()], wordsOfCall(reading)]));
  }
  return {
    call: call.digest("base64url").slice(0, 16),
    held: [...held.values()],
    ...(excusedBy.size > 0 && { excusedBy: [...excusedBy] }),
    effects: [...new Set(effects)].slice(-MAX_EFFECTS),
  };
}

/**
 * The text of a call's commands. Other arguments are left out, since a model rewords its `description` on each repeat.
 */
function wordsOfCall({ effects }: Reading): string[] {
  return effects.slice(-MAX_EFFECTS).map(({ command }) => command?.words.map(({ text }) => text).join(" ") ?? "");
}

/** Serialises facets in a fixed order. The session is left out, since no learned habit depends on it. */
export function pointOf(facets: Facets): Point {
  const entries = [...facets].filter(([name]) => name !== "session").sort(([a], [b]) => compareTexts(a, b));
  return JSON.stringify(entries.map(([name, { role, values }]) => [name, role, ...values.toSorted()]));
}

const parsed = new Map<Point, Facets>();
const MAX_PARSED = 200_000;

export function facetsAt(point: Point): Facets {
  let facets = parsed.get(point);
  if (!facets) {
    const entries = JSON.parse(point) as [string, Facet["role"], ...string[]][];
    facets = new Map(entries.map(([name, role, ...values]) => [name, { role, values }]));
    if (parsed.size >= MAX_PARSED) parsed.clear();
    parsed.set(point, facets);
  }
  return facets;
}

/** A key for what an effect does, made of its facets with the role `act`. A habit never generalises across acts. */
export function actOf({ facets }: Pick<Sample, "facets">): string {
  const acts = [...facets].filter(([, { role }]) => role === "act").map(([name, { values }]) => [name, ...values]);
  return JSON.stringify(acts.sort());
}

export function actAt(point: Point): string {
  return actOf({ facets: facetsAt(point) });
}

/** By code unit, so that the order is the same in every locale. */
export function compareTexts(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** One effect, with the labels that have it. */
export interface Sample {
  readonly point: Point;
  readonly facets: Facets;
  readonly labels: readonly Evidence[];
}

/** Groups labels by effect. Sorted by effect, so that the order of the labels does not matter. */
export function samplesOf(pairs: Iterable<readonly [Point, Evidence]>): Sample[] {
  const samples = new Map<Point, Sample & { labels: Evidence[] }>();
  for (const [point, label] of pairs) {
    const sample = samples.get(point);
    if (sample) sample.labels.push(label);
    else samples.set(point, { point, facets: facetsAt(point), labels: [label] });
  }
  return [...samples.values()].sort((a, b) => compareTexts(a.point, b.point));
}

export function labelsOf(samples: readonly Sample[]): Evidence[] {
  const found = new Set<Evidence>();
  for (const { labels } of samples) for (const label of labels) found.add(label);
  return [...found];
}

/** Whether the samples have that many labels between them. It is cheaper than counting thousands. */
export function haveLabels(samples: readonly Sample[], needed: number): boolean {
  return samples.some(({ labels }) => labels.length >= needed) || labelsOf(samples).length >= needed;
}
