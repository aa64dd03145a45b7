import { SPECIALITIES } from "../../predicates/index.ts";
import { literalsOf, type Rule } from "../rules/rule.ts";
import type { Judge } from "./judge.ts";
import { shippedName } from "./library.ts";

const narrowed = new WeakMap<readonly Rule[], { readonly whole: Judge; readonly judge: Judge }>();

/**
 * The judge without the specialities, robots and weaknesses in code, that none of these rules uses. Its readers do not
 * look for weaknesses then, and evolution cannot put those predicates into a rule.
 */
export function judgeFor(rules: readonly Rule[], whole: Judge): Judge {
  const known = narrowed.get(rules);
  if (known?.whole === whole) return known.judge;
  const used = new Set(rules.flatMap(literalsOf).map((literal) => literal.predicate));
  const unused = Object.values(SPECIALITIES)
    .map((theme) => theme.map(({ name }) => shippedName(name, whole.library)))
    .filter((names) => !names.some((name) => used.has(name)));
  const library = new Map(whole.library);
  for (const name of unused.flat()) library.delete(name);
  const judge = { ...whole, library };
  narrowed.set(rules, { whole, judge });
  return judge;
}

/** Whether readers can leave out the search for weaknesses in code, as no predicate would ask about them. */
export function skipsWeaknesses({ library }: Judge): boolean {
  return !SPECIALITIES.weaknesses.some(({ name }) => library.has(name));
}
