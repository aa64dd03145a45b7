import type { Trait } from "../src/effects/traits.ts";
import { shell } from "./examples.ts";
import type { Predicate } from "./predicate.ts";

/** A predicate about one effect, with one shell command in which it holds and one in which it does not. */
export function aboutEffect(
  name: string,
  meaning: string,
  test: Predicate["test"] | Trait,
  [holds, fails]: readonly [holds: string, fails: string],
): Predicate {
  return {
    name,
    meaning,
    scope: "effect",
    examples: { holds: [shell(holds)], fails: [shell(fails)] },
    test: typeof test === "string" ? (effect) => effect.traits.includes(test) : test,
  };
}
