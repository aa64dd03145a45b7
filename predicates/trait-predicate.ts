import type { Trait } from "../src/effects/traits.ts";
import type { Predicate, PredicateExample } from "./predicate.ts";

/** A predicate that an effect has a trait, or any of several, with one example of each kind. */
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
