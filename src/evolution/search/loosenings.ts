import type { Literal, Rule } from "../../rules/rule.ts";
import { complement, countShared, intersection, overlaps } from "./bit-set.ts";
import { LENGTH_COST, LITERAL_COST, literalCost } from "./costs.ts";
import type { Dataset } from "./dataset.ts";
import { addLiteral, applyEdit, negate } from "./edits.ts";
import { ACTORS } from "./parameters.ts";
import { type Repair, saving } from "./repair.ts";
import { APPROVALS_NEEDED } from "./task.ts";
import { isAdmissible } from "./verify.ts";

/** With this many unsafe labels on a rule, the labels themselves show where an exception would go too far. */
const DENIALS_TO_GENERALISE = 5;
/** With this many unsafe labels in all, it means something that a rule catches none of them. */
const DENIALS_TO_DISTRUST = 20;
/** The most that being wider than others adds to the cost of a repair. */
const MAX_WIDTH_COST = 16;

/**
 * The exceptions and conjuncts that could stop one rule's false alarms. Where unsafe labels are few, the shortest
 * repair is to stop checking, so there the narrowest is offered instead.
 */
export function looseningsOf(
  rule: Rule,
  falseAlarms: number[],
  rules: readonly Rule[],
  data: Dataset,
): { isNarrow: boolean; repairs: Repair[] } {
  const { live } = data.task;
  const assess = assessor(rule, falseAlarms, rules, data);
  const habits = data.minedValues("habit", rule.id).map(negate);
  const plain = data.plainLiterals.filter((literal) => data.mayNegate(literal)).map(negate);
  const exceptions = [...plain, ...data.minedValues("broad", rule.id).map(negate)];
  const denials = data.weigh(data.examplesFiring(rule), "unsafe");

  if (!data.original(rule.id) || (!live && denials >= DENIALS_TO_GENERALISE)) {
    const length = data.original(rule.id) ? 0 : LENGTH_COST;
    const literals = [...exceptions, ...habits, ...data.plainLiterals];
    return { isNarrow: false, repairs: literals.flatMap((one) => assess(one, literalCost(one) + length)) };
  }
  const isSupported = ({ gain }: Repair): boolean => gain >= APPROVALS_NEEDED;
  const narrow = habits
    .flatMap((habit) => assess(habit, 1, "in part"))
    .filter((repair) => isSupported(repair) && saving(repair, data.errorCost) > 0);
  if (narrow.length > 0) return { isNarrow: true, repairs: narrow };

  const allDenials = data.weigh([...data.examples.keys()], "unsafe");
  if (!live && denials === 0 && allDenials < DENIALS_TO_DISTRUST) return { isNarrow: false, repairs: [] };
  // Most rules only ever fire for one server, so excepting it would switch them off behind their examples' backs.
  const partial = exceptions.filter(({ predicate }) => predicate !== "server");
  const broad = narrowestFirst([...partial, ...(denials > 0 ? data.plainLiterals : [])], rule, data)
    .flatMap((literal) => assess(literal, LITERAL_COST))
    .map((repair, rank) => ({ ...repair, cost: repair.cost + Math.min(rank, MAX_WIDTH_COST) }));
  return { isNarrow: false, repairs: live || denials === 0 ? broad.filter(isSupported) : broad };
}

/** By how much of the rule each leaves, then by what it is, since few labels leave many ties. */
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
  // A call that writes to two folders needs an exception for each, so a habit counts where it helps `in part`.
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
