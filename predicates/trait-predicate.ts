import type { Trait } from "../src/effects/traits.ts";
import type { Predicate, PredicateExample } from "./predicate.ts";

/** A predicate that holds if an effect has any of these traits, with one example that holds and one that fails. */
export function aboutTrait(
  name: string,
  meaning: string,
  traits: Trait | readonly Trait[],
  [holds, fails]: readonly [holds: PredicateExample, fails: PredicateExample],
): Predicate {
  const wanted = [traits].flat();
  return {
    name,
    meaning,
    scope: "effect",
    examples: { holds: [holds], fails: [fails] },
    test: (effect) => effect.traits.some((trait) => wanted.includes(trait)),
  };
}
