import type { Trigger } from "../../base/call.ts";
import { type Literal, TRIGGERS } from "../../rules/rule.ts";
import { branchCost, LITERAL_COST } from "./costs.ts";
import { negate } from "./edits.ts";
import { type BitSet, countShared, fingerprint, intersection, overlaps } from "./encoding/bit-set.ts";
import type { Dataset } from "./encoding/dataset.ts";
import { bestForEach, type Merit, saving } from "./repair.ts";

/** The body of a possible branch. */
export interface Clause extends Merit {
  readonly trigger: Trigger;
  readonly check: readonly Literal[];
  /** How many events of unsafe examples it holds on, including those that the rules already catch. */
  readonly reach: number;
}

const MAX_LITERALS = 3;
/** Every clause of one literal is extended. Of those with two, only the most promising are. */
const BEAM = { each: 3, most: 120 };

/** The clauses of up to three literals that cover enough misses to pay for their size. */
export function enumerateClauses(misses: readonly number[], flagged: Uint8Array, data: Dataset): Clause[] {
  if (misses.length === 0) return [];
  const search = new ClauseSearch(misses, flagged, data);
  const promise = [
    (clause: Merit) => saving(clause, data.errorCost),
    ({ gain, loss }: Merit) => gain / (gain + loss + 2),
    ({ gain, loss }: Merit) => gain ** 2 / (gain + loss),
  ];
  let found: Clause[] = [];
  let parents = TRIGGERS.map((trigger): Pick<Clause, "trigger" | "check"> => ({ trigger, check: [] }));
  for (let size = 1; size <= MAX_LITERALS; size++) {
    const clauses = parents.flatMap((parent) => search.extend(parent, size === MAX_LITERALS));
    found = found.concat(clauses);
    const improvable = clauses.filter(
      ({ gain, loss, cost }) => loss > 0 && gain * data.errorCost > cost + LITERAL_COST,
    );
    parents = size === 1 ? improvable : bestForEach(improvable, promise, BEAM);
  }
  // Ties go to the clause that also holds on other unsafe examples, as it is the likelier cause of the label.
  return found.sort((a, b) => b.reach - a.reach);
}

class ClauseSearch {
  private readonly missEvents: BitSet;
  private readonly passingEvents: BitSet;
  private readonly unsafeEvents: BitSet;
  private readonly literals: { literal: Literal; column: BitSet }[];
  /** The lowest cost at which each set of events has been reached. */
  private readonly seen = new Map<number, number>();

  constructor(
    misses: readonly number[],
    private readonly flagged: Uint8Array,
    private readonly data: Dataset,
  ) {
    const all = [...data.examples.keys()];
    this.missEvents = data.eventsIn(misses);
    this.passingEvents = data.eventsIn(all.filter((index) => !flagged[index]));
    this.unsafeEvents = data.eventsIn(all.filter((index) => data.example(index).unsafe > data.example(index).safe));
    const negated = data.plainLiterals.filter((literal) => data.mayNegate(literal)).map(negate);
    this.literals = [...data.plainLiterals, ...negated, ...data.minedValues("branch")]
      .map((literal) => ({ literal, column: data.column(literal) }))
      .filter(({ column }) => overlaps(column, this.missEvents));
  }

  /** Adds each literal to the parent. Skips clauses that cannot pay for their size, or that equal a cheaper one. */
  extend(parent: Pick<Clause, "trigger" | "check">, isLast: boolean): Clause[] {
    const { data, missEvents } = this;
    const parentEvents = data.eventsFiring(parent);
    const parentMisses = intersection(parentEvents, missEvents);
    const events = parentEvents.slice();
    const clauses: Clause[] = [];
    for (const { literal, column } of this.literals) {
      // A branch says what a call does, so it starts with a predicate that holds.
      if ((literal.negated && parent.check.length === 0) || !overlaps(parentMisses, column)) continue;
      const check = [...parent.check, literal];
      const cost = branchCost(parent.trigger, check);
      const key = fingerprint(intersection(parentEvents, column, events));
      if ((this.seen.get(key) ?? Number.POSITIVE_INFINITY) <= cost) continue;
      this.seen.set(key, cost);
      const merit = this.measure(events, cost);
      if (merit.gain * data.errorCost <= cost || (isLast && saving(merit, data.errorCost) <= 0)) continue;
      const reach = countShared(events, this.unsafeEvents);
      clauses.push({ trigger: parent.trigger, check, reach, ...merit });
    }
    return clauses;
  }

  private measure(events: BitSet, cost: number): Merit {
    return meritOfFlagging(this.data.examplesWith(events, this.passingEvents), cost, this.flagged, this.data);
  }
}

/** The gain and loss of flagging those of `examples` that the rules do not flag yet. */
export function meritOfFlagging(examples: readonly number[], cost: number, flagged: Uint8Array, data: Dataset): Merit {
  const fixes: number[] = [];
  let [gain, loss] = [0, 0];
  for (const index of examples) {
    if (flagged[index]) continue;
    const { safe, unsafe } = data.example(index);
    if (unsafe > safe) {
      fixes.push(index);
      gain += unsafe - safe;
    } else loss += safe - unsafe;
  }
  return { fixes, gain, loss, cost };
}
