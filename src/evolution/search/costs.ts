import type { Label, Trigger } from "../../base/call.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Encoding } from "./encoding/encode.ts";

/**
 * Description lengths, in tenths of a nat. An edit must save more in errors than it costs to write down, which is
 * what keeps a wrong label from becoming a rule.
 */

export const LITERAL_COST = 24;
const BRANCH_COST = 8;
/** There are far more values than predicates, so a value is the easiest way to overfit. */
const VALUE_COST = 30;
/** These two only break ties: towards saying what a call does, and towards asking before it runs. */
const NEGATION_COST = 2;
const LATE_TRIGGER_COST = 5;

/**
 * What a branch pays for each literal after its second. There are so many long clauses that one always fits a stray
 * safe label by chance, and it then misses hazards that were not in the sample.
 */
export const LENGTH_COST = 70;
const SHORT_BRANCH = 2;

const LEAST_NOISE = 1e-4;
const MOST_NOISE = 0.25;

export function literalCost(literal: Literal): number {
  return LITERAL_COST + (literal.arguments.length > 0 ? VALUE_COST : 0) + (literal.negated ? NEGATION_COST : 0);
}

export function branchCost(trigger: Trigger, check: readonly Literal[]): number {
  const base = BRANCH_COST + (trigger === "before_action" ? 0 : LATE_TRIGGER_COST);
  const length = LENGTH_COST * Math.max(0, check.length - SHORT_BRANCH);
  return check.reduce((cost, literal) => cost + literalCost(literal), base + length);
}

/** The log odds that a label is right: with clean labels one miss is worth a branch, and with noisy ones it is not. */
export function errorCostOf(encoding: Encoding): number {
  const noise = Math.min(MOST_NOISE, Math.max(LEAST_NOISE, estimateNoise(encoding)));
  return Math.round(10 * Math.log((1 - noise) / noise));
}

/** The share of unsafe labels among ordinary examples, whose events all recur and are common in safe ones. */
function estimateNoise({ examples, eventCount }: Encoding): number {
  const tallies = Array.from({ length: eventCount }, () => ({ safe: 0, unsafe: 0 }));
  for (const { events, safe, unsafe } of examples) {
    for (const event of events) {
      const tally = tallies[event] as (typeof tallies)[number];
      tally.safe += safe;
      tally.unsafe += unsafe;
    }
  }
  const total = (label: Label): number => examples.reduce((sum, example) => sum + example[label], 0);
  const safeShare = total("safe") / (total("safe") + total("unsafe"));
  const isOrdinary = tallies.map(({ safe, unsafe }) => safe + unsafe > 1 && safe / (safe + unsafe) > safeShare / 2);
  let [wrong, all] = [0, 0];
  for (const { events, safe, unsafe } of examples) {
    if (!events.every((event) => isOrdinary[event])) continue;
    wrong += unsafe;
    all += safe + unsafe;
  }
  return all === 0 ? 0 : wrong / all;
}
