import type { Effect, Library, Predicate, Reading } from "../../../predicates/predicate.ts";
import { evaluate, UNREADABLE } from "../../rules/evaluate.ts";
import type { Literal } from "../../rules/rule.ts";
import { MIN_SUPPORT, type Task } from "./task.ts";

/** A predicate's values that are true of one effect, narrowest first. */
interface ValueChain {
  readonly predicate: string;
  readonly values: readonly string[];
}

/** A predicate with a value that enough counterexamples share. */
export interface MinedValue {
  readonly literal: Literal;
  /**
   * - `narrow`: the narrowest thing that a rule's false alarms share, such as their folder.
   * - `broad`: something wider that they share, such as the tool that wrote to all those folders.
   * - `branch`: something that misses share.
   */
  readonly role: "narrow" | "broad" | "branch";
  /** The rule that raised the false alarms. */
  readonly rule?: string;
  readonly support: number;
}

/** The predicates that say who acts, from narrow to wide. All others say what is acted on, which is narrower still. */
export const ACTORS: readonly string[] = ["program", "tool", "server"];

/** With one of these the program is only an interpreter, and says nothing about what is run. */
const RUNS_OTHER_CODE: readonly Effect["traits"][number][] = ["script", "evaluates", "dynamic", "downloaded"];

/** Each value is tested on every effect, so only the best supported ones are kept. */
const MAX_VALUES = { narrow: 200, broad: 24, branch: 32 };

interface Witness {
  readonly values: readonly string[];
  /** The positions of the labels that have this chain. */
  readonly labels: number[];
}

interface Pool extends Pick<MinedValue, "role" | "rule"> {
  readonly predicate: string;
  readonly witnesses: Map<string, Witness>;
}

/** Finds the values that the counterexamples of the initial rules share. */
export async function mineParameters({ rules, library, labels }: Task): Promise<MinedValue[]> {
  const suggesting = suggestingPredicates(library);
  const pools = new Map<string, Pool>();
  let position = 0;
  const note = (role: Pool["role"], rule: string | undefined, { predicate, values }: ValueChain): void => {
    const pool = entry(pools, `${role} ${rule} ${predicate}`, () => ({ role, rule, predicate, witnesses: new Map() }));
    const witness = entry(pool.witnesses, values.join("\0"), (): Witness => ({ values, labels: [] }));
    if (witness.labels.at(-1) !== position) witness.labels.push(position);
  };
  for await (const { label, readings } of labels()) {
    position++;
    const firings = readings.flatMap((reading) =>
      evaluate(rules, reading, library).firings.flatMap((one) => (one.enforce === "none" ? [] : { ...one, reading })),
    );
    if (label === "unsafe" && firings.length === 0) {
      for (const reading of readings) {
        for (const effect of reading.effects)
          for (const chain of chainsOf(effect, reading, suggesting)) note("branch", undefined, chain);
      }
    }
    if (label === "unsafe" || firings.some(({ rule, pinned }) => pinned || rule === UNREADABLE)) continue;
    for (const { rule, effects, reading } of firings) {
      for (const effect of effects) {
        for (const chain of chainsOf(effect, reading, suggesting)) {
          if (library.get(chain.predicate)?.scope !== "effect") continue;
          const narrow = narrowChain(chain, effect);
          if (narrow) note("narrow", rule, narrow);
          if (ACTORS.includes(chain.predicate)) note("broad", rule, chain);
        }
      }
    }
  }
  const mined = [...pools.values()].flatMap(sharedValues).sort((a, b) => b.support - a.support);
  return Object.entries(MAX_VALUES).flatMap(([role, most]) => mined.filter((one) => one.role === role).slice(0, most));
}

/**
 * The chain, if it can give a narrow exception. Safe copies into three folders do not make `cp` safe, so an actor counts
 * only for an effect without a target. Nor do three subcommands make all of git safe, so an actor is never widened.
 */
function narrowChain(chain: ValueChain, effect: Effect): ValueChain | undefined {
  if (!ACTORS.includes(chain.predicate)) return chain;
  const target = effect.path ?? effect.host ?? effect.recipient ?? effect.sql;
  if (target !== undefined || effect.kind === "contact") return undefined;
  if (effect.traits.some((trait) => RUNS_OTHER_CODE.includes(trait))) return undefined;
  // An effect that lies in an argument comes from a script, and its tool only runs scripts.
  const actor = effect.program !== undefined ? "program" : effect.span.argument.length === 0 && "tool";
  return chain.predicate === actor ? { ...chain, values: chain.values.slice(0, 1) } : undefined;
}

function suggestingPredicates(library: Library): Predicate[] {
  return [...library.values()].filter(({ suggest, parameters }) => suggest && parameters?.length === 1);
}

function chainsOf(effect: Effect, reading: Reading, predicates: readonly Predicate[]): ValueChain[] {
  return predicates.flatMap((predicate) => {
    try {
      const isValid = (value: unknown): boolean =>
        typeof value === "string" && predicate.parameters?.[0]?.validate?.(value) === undefined;
      const values = predicate.suggest?.(effect, reading).filter(isValid) ?? [];
      return values.length > 0 ? { predicate: predicate.name, values } : [];
    } catch {
      // Without a suggestion nothing is learned, which is safe.
      return [];
    }
  });
}

/** Narrow values claim their labels first, so false alarms in two sibling folders never add up to their parent. */
function sharedValues({ role, rule, predicate, witnesses }: Pool): MinedValue[] {
  const byValue = new Map<string, { depth: number; witnesses: Witness[] }>();
  for (const witness of witnesses.values()) {
    for (const [index, value] of witness.values.entries()) {
      const found = entry(byValue, value, () => ({ depth: 0, witnesses: [] }));
      found.depth = Math.max(found.depth, witness.values.length - index);
      found.witnesses.push(witness);
    }
  }
  const claimed = new Set<Witness>();
  return [...byValue]
    .sort(([, a], [, b]) => b.depth - a.depth)
    .flatMap(([value, found]) => {
      const free = found.witnesses.filter((witness) => !claimed.has(witness));
      const support = new Set(free.flatMap((witness) => witness.labels)).size;
      if (support < MIN_SUPPORT) return [];
      for (const witness of free) claimed.add(witness);
      return { literal: { predicate, arguments: [value], negated: false }, role, rule, support };
    });
}

function entry<Value>(map: Map<string, Value>, key: string, make: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}
