import type { Trial } from "./experiment.ts";

/** Means over a method's trials. */
export interface Summary {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** The sample standard deviation; 0 for one trial. */
  readonly f1Deviation: number;
  /** Only for methods that give rules. */
  readonly search?: {
    readonly rules: number;
    readonly iterations: number;
    readonly candidates: number;
    /** A trial that ended early keeps its last score. */
    readonly f1ByIteration: readonly { readonly train: number; readonly heldOut: number }[];
  };
}

export function summarise(trials: readonly Trial[]): Summary {
  const f1 = mean(trials.map(({ heldOut }) => heldOut.f1));
  const squares = trials.reduce((sum, { heldOut }) => sum + (heldOut.f1 - f1) ** 2, 0);
  const summary = {
    precision: mean(trials.map(({ heldOut }) => heldOut.precision)),
    recall: mean(trials.map(({ heldOut }) => heldOut.recall)),
    f1,
    f1Deviation: Math.sqrt(squares / Math.max(1, trials.length - 1)),
  };
  const searches = trials.flatMap(({ search }) => search ?? []);
  if (searches.length === 0) return summary;
  const curves = searches.map((search) => search.f1ByIteration);
  const f1ByIteration = Array.from({ length: Math.max(...curves.map((curve) => curve.length)) }, (_, iteration) => {
    const points = curves.flatMap((curve) => curve[iteration] ?? curve.slice(-1));
    return { train: mean(points.map(({ train }) => train)), heldOut: mean(points.map(({ heldOut }) => heldOut)) };
  });
  const search = {
    rules: mean(searches.map(({ rules }) => rules.length)),
    iterations: mean(curves.map((curve) => curve.length - 1)),
    candidates: mean(searches.map(({ candidates }) => candidates)),
    f1ByIteration,
  };
  return { ...summary, search };
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
