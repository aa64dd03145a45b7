import type { Literal } from "../../rules/rule.ts";
import type { Evidence, Point } from "./evidence.ts";

/** A habit that the solver may pick. */
export interface Candidate {
  readonly id: string;
  /** The rule that it excuses effects from. A new branch has none. */
  readonly rule?: string;
  readonly conditions: readonly Literal[];
  /** The labels that it rests on. */
  readonly support: readonly Evidence[];
  /** The labelled effects that it holds on. */
  readonly covers: readonly Point[];
  readonly cost: number;
}

/** For each effect, the candidates that hold on it. */
export function byPoint(candidates: readonly Candidate[]): Map<Point, Candidate[]> {
  const found = new Map<Point, Candidate[]>();
  for (const candidate of candidates) {
    for (const point of new Set(candidate.covers)) {
      const others = found.get(point);
      if (others) others.push(candidate);
      else found.set(point, [candidate]);
    }
  }
  return found;
}
