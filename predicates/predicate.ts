import type { Call, TraceEvent, Trigger } from "../src/base/call.ts";
import type { Effect } from "../src/effects/effect.ts";
import type { World } from "../src/effects/world.ts";

export type { Effect };

/** A call, its result or a change to its tool, read in its context: what rules are evaluated on. */
export interface Reading {
  readonly trigger: Trigger;
  readonly call: Call;
  /** Never empty. */
  readonly effects: readonly Effect[];
  readonly world: World;
}

/**
 * - `effect`: about this effect. Only these may become exceptions in a learned edit.
 * - `call`: true if `test` is true of any effect of the call.
 * - `session`: the same, and `test` also looks at the session's notes, so it stays true afterwards.
 *
 * Negated, every predicate speaks of one effect only, so that one part of a call never excuses another.
 */
export type PredicateScope = "effect" | "call" | "session";

export interface Parameter {
  readonly name: string;
  /** Says what is wrong with a value, if anything. Runs when rules are loaded. */
  validate?(value: string): string | undefined;
}

/** Calls made in `/home/user/project`, of which the last is the one in question. */
export interface PredicateExample {
  readonly arguments?: readonly string[];
  readonly events: readonly TraceEvent[];
}

/** A named true/false question. Validation, `autospec predicates`, the reference page and a test come from this. */
export interface Predicate {
  readonly name: string;
  /** One line that reads on from "the effect …" or, for wider scopes, "the call …" or "the session …". */
  readonly meaning: string;
  readonly scope: PredicateScope;
  readonly parameters?: readonly Parameter[];
  /** In each of `holds` it is true of some effect, and in each of `fails` of none. */
  readonly examples: { readonly holds: readonly PredicateExample[]; readonly fails: readonly PredicateExample[] };
  /** Must be pure. If it throws, the call is asked about. */
  test(effect: Effect, reading: Reading, args: readonly string[]): boolean;
  /**
   * For a predicate with one parameter: the values that make it true of this effect and that the learner may put in
   * a rule, narrowest first. Without this, the learner never introduces a predicate that has parameters.
   */
  suggest?(effect: Effect, reading: Reading): readonly string[];
}

/** Predicates by name. */
export type Library = ReadonlyMap<string, Predicate>;

/** Before a name, this means the shipped predicate even where a user's predicate has the same name. */
export const SHIPPED_PREFIX = "shipped.";

export function predicateNamed(name: string, library: Library): Predicate | undefined {
  return (
    library.get(name) ?? (name.startsWith(SHIPPED_PREFIX) ? library.get(name.slice(SHIPPED_PREFIX.length)) : undefined)
  );
}

/** Declares a predicate. It only adds type checking, so a module can also export plain objects. */
export function definePredicate(predicate: Predicate): Predicate {
  return predicate;
}

/** A predicate as a rule writes it, with the names of its parameters for values. */
export function signatureOf({ name, parameters = [] }: Predicate): string {
  return parameters.length === 0 ? name : `${name}(${parameters.map((one) => `"${one.name}"`).join(", ")})`;
}
