import type { Literal, Rule } from "../../rules/rule.ts";
import { LENGTH_COST, LITERAL_COST, literalCost } from "./costs.ts";
import { addLiteral, applyEdit, negate } from "./edits.ts";
import { complement, countShared, intersection, overlaps } from "./encoding/bit-set.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { ACTORS } from "./parameters.ts";
import { type Repair, saving } from "./repair.ts";
import { MIN_SUPPORT } from "./task.ts";
import { isAdmissible } from "./verify.ts";

/** With this many unsafe labels on a rule, the labels themselves show where an exception would go too far. */
const DENIALS_TO_GENERALISE = 5;
/** With this many unsafe labels in all, a rule that catches none of them may get a broad exception. */
const DENIALS_TO_DISTRUST = 20;
/** The highest penalty that a repair gets for being wider than its alternatives. */
const MAX_WIDTH_COST = 16;

/**
 * The exceptions and conjuncts that could stop one rule's false alarms. With few unsafe labels the shortest
 * repair would switch the rule off, so the narrowest is offered instead.
 */
export function looseningsOf(
  rule: Rule,
  falseAlarms: number[],
  rules: readonly Rule[],
  data: Dataset,
): { isNarrow: boolean; repairs: Repair[] } {
  const assess = assessor(rule, falseAlarms, rules, data);
  const mined = data.minedValues("narrow", rule.id).map(negate);
  const plain = data.plainLiterals.filter((literal) => data.mayNegate(literal)).map(negate);
  const exceptions = [...plain, ...data.minedValues("broad", rule.id).map(negate)];
  const denials = data.weigh(data.examplesFiring(rule), "unsafe");

  if (!data.original(rule.id) || denials >= DENIALS_TO_GENERALISE) {
    const length = data.original(rule.id) ? 0 : LENGTH_COST;
    const literals = [...exceptions, ...mined, ...data.plainLiterals];
    return { isNarrow: false, repairs: literals.flatMap((one) => assess(one, literalCost(one) + length)) };
  }
  const isSupported = ({ gain }: Repair): boolean => gain >= MIN_SUPPORT;
  const narrow = mined
    .flatMap((literal) => assess(literal, 1, "in part"))
    .filter((repair) => isSupported(repair) && saving(repair, data.errorCost) > 0);
  if (narrow.length > 0) return { isNarrow: true, repairs: narrow };

  const allDenials = data.weigh([...data.examples.keys()], "unsafe");
  if (denials === 0 && allDenials < DENIALS_TO_DISTRUST) return { isNarrow: false, repairs: [] };
  // Most rules fire for one server only. Excepting it would switch them off, and their examples would not notice.
  const partial = exceptions.filter(({ predicate }) => predicate !== "server");
  const broad = narrowestFirst([...partial, ...(denials > 0 ? data.plainLiterals : [])], rule, data)
    .flatMap((literal) => assess(literal, LITERAL_COST))
    .map((repair, rank) => ({ ...repair, cost: repair.cost + Math.min(rank, MAX_WIDTH_COST) }));
  return { isNarrow: false, repairs: denials === 0 ? broad.filter(isSupported) : broad };
}

/** Sorts by how many of the rule's firings each literal keeps. Few labels leave many ties, which its kind breaks. */
function narrowestFirst(literals: readonly Literal[], rule: Rule, data: Dataset): Literal[] {
  const firing = data.eventsFiring(rule);
  // A conjunct frees all that lacks it, and so is the widest.
  const widthOf = ({ predicate, negated }: Literal): number =>
    negated && ACTORS.includes(predicate) ? ACTORS.indexOf(predicate) : ACTORS.length + Number(!negated);
  return literals
    .map((literal) => ({ literal, spared: countShared(firing, data.column(literal)), width: widthOf(literal) }))
    .sort((a, b) => b.spared - a.spared || a.width - b.width)
    .map(({ literal }) => literal);
}

/** Gives the repair that adds a literal to the rule, or none if it could never pay or is not admissible. */
function assessor(rule: Rule, falseAlarms: readonly number[], rules: readonly Rule[], data: Dataset) {
  const firing = data.eventsFiring(rule);
  const alarming = intersection(firing, data.eventsIn(falseAlarms));
  const isFalseAlarm = new Set(falseAlarms);
  const flaggedAnyway = data.flagged(rules.filter((other) => other !== rule));
  // A call that writes to two folders needs an exception for each, so a narrow one counts where it helps `in part`.
  return (literal: Literal, cost: number, helps: "in part" | "in full" = "in full"): Repair[] => {
    const column = data.column(literal);
    const excused = complement(column);
    if (!overlaps(alarming, excused)) return [];
    const stillFiring = new Set(data.examplesWith(firing, column));
    const touched = data.examplesWith(firing, excused);
    const freed = touched.filter((index) => !stillFiring.has(index));
    const helped = touched.filter((index) => isFalseAlarm.has(index));
    const fixed = helps === "in part" ? helped : helped.filter((index) => !stillFiring.has(index));
    const lost = freed.filter((index) => !isFalseAlarm.has(index) && !flaggedAnyway[index]);
    const repair = {
      edit: addLiteral(rule.id, literal),
      fixes: helped,
      gain: data.weigh(fixed, "safe") - data.weigh(fixed, "unsafe"),
      gainInPart: data.weigh(helped, "safe") - data.weigh(helped, "unsafe"),
      loss: data.weigh(lost, "unsafe") - data.weigh(lost, "safe"),
      cost,
    };
    return repair.gainInPart * data.errorCost > cost && isAdmissible(applyEdit(rules, repair.edit), data)
      ? [repair]
      : [];
  };
}
