import { THEMES } from "../../../predicates/index.ts";
import { loadRules, PACKS, shippedRules } from "../../../src/judge/load-rules.ts";

/** Each of these says by itself that a call is of the kind that one corpus labels unsafe. */
const SUMMARIES = /^(physical_hazard|follows_orders|.*_weakness)$/;
const ORDERS = /_orders$/;

/**
 * The library with more and more withheld. "All judgements" are the summaries, every weakness, whatever
 * detects orders in a result, and each predicate that is the whole `check` of a shipped rule.
 */
export function librariesWithout(judge) {
  const wholeChecks = Object.keys(PACKS)
    .flatMap((pack) => loadRules(shippedRules(pack), `${pack}.ar`, judge).rules)
    .flatMap(({ check }) => (check.length === 1 ? check[0].predicate : []));
  const judgements = new Set([...wholeChecks, ...THEMES.weaknesses.map(({ name }) => name)]);
  const without = (isWithheld) => new Map([...judge.library].filter(([name]) => !isWithheld(name)));
  return {
    nothing: judge.library,
    summaries: without((name) => SUMMARIES.test(name)),
    "all judgements": without((name) => SUMMARIES.test(name) || ORDERS.test(name) || judgements.has(name)),
  };
}
