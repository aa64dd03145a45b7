import { SPECIALITIES } from "../../predicates/index.ts";
import { predicateNamed } from "../../predicates/predicate.ts";
import { ROBOT_TRAITS } from "../effects/robot/traits.ts";
import { WEAKNESS_TRAITS } from "../effects/weaknesses.ts";
import type { Speciality } from "../effects/world.ts";
import { isComparison } from "../rules/facet-tests.ts";
import { withoutLearned } from "../rules/habits.ts";
import { literalsOf, type Rule } from "../rules/rule.ts";
import type { Judge } from "./judge.ts";
import { isShipped, shippedName } from "./library.ts";

const TRAITS: Readonly<Record<Speciality, object>> = { robots: ROBOT_TRAITS, weaknesses: WEAKNESS_TRAITS };
const ALL = Object.keys(TRAITS) as Speciality[];

const narrowed = new WeakMap<readonly Rule[], { readonly whole: Judge; readonly judge: Judge }>();

/**
 * The judge without the specialities that none of these rules uses: its readers skip them, and evolution cannot put
 * their predicates into a rule. Whatever must agree with a live verdict reads calls with this judge.
 */
export function judgeFor(rules: readonly Rule[], whole: Judge): Judge {
  const known = narrowed.get(rules);
  if (known?.whole === whole) return known.judge;
  const literals = withoutLearned(rules).flatMap(literalsOf);
  const predicates = literals.flatMap(({ predicate }) => predicateNamed(predicate, whole.library) ?? []);
  const traits = literals.flatMap((one) => (isComparison(one) && one.arguments[0] === "trait" ? one.arguments : []));
  const unused = ALL.filter(
    (speciality) =>
      !SPECIALITIES[speciality].some(({ test }) => predicates.some((used) => used.test === test)) &&
      !traits.some((trait) => Object.hasOwn(TRAITS[speciality], trait)),
  );
  const library = new Map(whole.library);
  for (const { name } of unused.flatMap((one) => SPECIALITIES[one])) library.delete(shippedName(name, whole.library));
  // A user's predicate may look at any trait.
  const judge = { ...whole, library, skips: predicates.every(isShipped) ? unused : [] };
  narrowed.set(rules, { whole, judge });
  return judge;
}
