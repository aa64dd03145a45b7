import type { Rule } from "../../rules/rule.ts";
import type { Dataset } from "./dataset.ts";
import { hasLiteral, literalsOf, loosens } from "./edits.ts";
import type { Repair } from "./repair.ts";

/** The edits to try in one iteration, the most useful first. */
export interface Suggestions {
  readonly precision: readonly Repair[];
  readonly recall: readonly Repair[];
}

const QUOTAS = { precision: 16, recall: 12 };
/** How much of its score a suggestion loses if all its literals are in the rules already. */
const NOVELTY_PENALTY = 0.25;

/** Scores each edit by how cleanly it separates the counterexamples, and keeps a small batch without near-duplicates. */
export function suggest(hypothesis: readonly Repair[], rules: readonly Rule[], data: Dataset): Suggestions {
  const precision = hypothesis.filter(({ edit }) => loosens(edit));
  const recall = hypothesis.filter(({ edit }) => !loosens(edit));
  return {
    precision: greedySetCover(precision, QUOTAS.precision, rules, data),
    recall: greedySetCover(recall, QUOTAS.recall, rules, data),
  };
}

function greedySetCover(repairs: readonly Repair[], quota: number, rules: readonly Rule[], data: Dataset): Repair[] {
  let open = repairs.map((repair) => ({ repair, novelty: noveltyOf(repair, rules), uncovered: repair.fixes }));
  const chosen: Repair[] = [];
  while (chosen.length < quota) {
    const [best] = open
      .map(({ repair, novelty, uncovered }) => ({ repair, score: novelty * separation(repair, uncovered, data) }))
      .sort((a, b) => b.score - a.score || a.repair.cost - b.repair.cost);
    if (!best || best.score <= 0) break;
    chosen.push(best.repair);
    const covered = new Set(best.repair.fixes);
    open = open
      .filter(({ repair }) => repair !== best.repair)
      .map((one) =>
        areRivals(one.repair, best.repair, data)
          ? { ...one, uncovered: one.uncovered.filter((index) => !covered.has(index)) }
          : one,
      );
  }
  return chosen;
}

/** One branch is enough for a miss, but a false alarm needs an edit to each rule that fires, and to each habit in it. */
function areRivals({ edit: a }: Repair, { edit: b }: Repair, data: Dataset): boolean {
  if (!loosens(a)) return true;
  return a.rule === b.rule && !literalsOf(a).some((literal) => data.isHabit(a.rule, literal));
}

/** The labels newly put right, less those newly put wrong. */
function separation({ loss }: Repair, uncovered: readonly number[], data: Dataset): number {
  return Math.abs(data.weigh(uncovered, "unsafe") - data.weigh(uncovered, "safe")) - loss;
}

function noveltyOf({ edit }: Repair, rules: readonly Rule[]): number {
  const literals = literalsOf(edit);
  const known = literals.filter((literal) => rules.some((rule) => hasLiteral(rule, literal)));
  return 1 - (NOVELTY_PENALTY * known.length) / literals.length;
}
