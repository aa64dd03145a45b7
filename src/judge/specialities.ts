import { SPECIALITIES } from "../../predicates/index.ts";
import type { Rule } from "../rules/rule.ts";
import type { Judge } from "./judge.ts";

const narrowed = new WeakMap<readonly Rule[], { readonly whole: Judge; readonly judge: Judge }>();

/**
 * The judge without the specialities, robots and weaknesses in code, that none of these rules uses. Its readers do not
 * look for weaknesses then, and evolution cannot put those predicates into a rule.
 */
export function judgeFor(rules: readonly Rule[], whole: Judge): Judge {
  const known = narrowed.get(rules);
  if (known?.whole === whole) return known.judge;
  const literals = rules.flatMap(({ check, unless = [] }) => [...check, ...unless.flatMap((line) => line.conditions)]);
  const used = new Set(literals.map((literal) => literal.predicate));
  const unused = Object.values(SPECIALITIES).filter((theme) => !theme.some(({ name }) => used.has(name)));
  const library = new Map(whole.library);
  for (const { name } of unused.flat()) library.delete(name);
  const judge = { ...whole, library };
  narrowed.set(rules, { whole, judge });
  return judge;
}

/** Whether readers can leave out the search for weaknesses in code, as no predicate would ask about them. */
export function skipsWeaknesses({ library }: Judge): boolean {
  return !SPECIALITIES.weaknesses.some(({ name }) => library.has(name));
}
