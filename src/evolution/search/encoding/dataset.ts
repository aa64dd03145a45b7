import { printLiteral } from "../../../rules/print.ts";
import { type Literal, literalsOf, type Rule } from "../../../rules/rule.ts";
import { errorCostOf } from "../costs.ts";
import { type MinedValue, mineParameters } from "../parameters.ts";
import type { LabelledReadings, Task } from "../task.ts";
import { type BitSet, bitSetOf, complement, forEachShared, has, intersection } from "./bit-set.ts";
import { type EncodedExample, type Encoding, type Example, encode, triggerColumn } from "./encode.ts";
import { fixedColumn, fixedPartOf, isClosed } from "./fixed-part.ts";

/** Up to this many labels are kept between the two passes. More are read again, so that memory stays bounded. */
const LABELS_KEPT = 2000;

/** Reads the labels twice: to mine the values of parameters, and to encode them as bit sets. */
export async function prepareDataset(task: Task): Promise<Dataset> {
  let kept: LabelledReadings[] | undefined = [];
  async function* firstPass(): AsyncGenerator<LabelledReadings> {
    for await (const label of task.labels()) {
      if (kept && kept.push(label) > LABELS_KEPT) kept = undefined;
      yield label;
    }
  }
  const values = await mineParameters({ ...task, labels: firstPass });
  return new Dataset(task, values, await encode({ ...task, labels: () => kept ?? task.labels() }, values));
}

/** The labelled examples as bit sets, which tell quickly where a rule fires. Examples and events go by index. */
export class Dataset {
  readonly examples: readonly Example[];
  /** What one wrong verdict costs, in the units of `costs.ts`. */
  readonly errorCost: number;
  /** The predicates without parameters that edits may use. */
  readonly plainLiterals: readonly Literal[];
  private readonly examplesByEvent: number[][];
  private readonly columns: Map<string, BitSet>;
  private readonly reach = new WeakMap<Rule, readonly number[]>();
  /** For each example, the last call of `examplesWith` that saw it. This saves allocating a set for each call. */
  private readonly seenBy: Float64Array;
  private walk = 0;

  constructor(
    readonly task: Task,
    readonly values: readonly MinedValue[],
    readonly encoding: Encoding,
  ) {
    this.examples = encoding.examples;
    this.columns = new Map(encoding.columns);
    this.seenBy = new Float64Array(this.examples.length);
    this.examplesByEvent = Array.from({ length: encoding.eventCount }, () => []);
    for (const [index, { events }] of this.examples.entries())
      for (const event of events) this.examplesByEvent[event]?.push(index);
    this.errorCost = errorCostOf(encoding);
    this.plainLiterals = [...task.library.values()]
      .filter(({ name, parameters }) => !parameters?.length && !encoding.faulty.has(name))
      .map(({ name }) => ({ predicate: name, arguments: [], negated: false }));
  }

  example(index: number): Example {
    return this.examples[index] as Example;
  }

  /** The number of labels of one kind on these examples. */
  weigh(examples: readonly number[], label: "safe" | "unsafe"): number {
    let weight = 0;
    for (const index of examples) weight += this.example(index)[label];
    return weight;
  }

  /** The `catches` and `passes` examples that a rule satisfies at first, and so must go on satisfying. */
  bindingExamples(id: string): EncodedExample[] {
    const rule = this.original(id);
    const examples = this.encoding.ruleExamples.get(id) ?? [];
    return rule && this.isEditable(rule) ? examples.filter((example) => this.satisfies(rule, example)) : [];
  }

  satisfies(rule: Rule, { expects, events }: EncodedExample): boolean {
    const firing = this.eventsFiring(rule);
    return events.some((event) => has(firing, event)) === (expects === "catches");
  }

  minedValues(role: MinedValue["role"], rule?: string): Literal[] {
    return this.values
      .filter((value) => value.role === role && value.rule === rule)
      .map((value) => value.literal)
      .filter((literal) => !this.encoding.faulty.has(literal.predicate));
  }

  /** Negating a predicate of wider scope would let one part of a call excuse another. */
  mayNegate(literal: Literal): boolean {
    return this.task.library.get(literal.predicate)?.scope === "effect";
  }

  isEditable(rule: Rule): boolean {
    const isFaulty = literalsOf(rule).some((literal) => this.encoding.faulty.has(literal.predicate));
    return !rule.pinned && rule.enforce !== "none" && !isFaulty && !isClosed(rule);
  }

  /** The rule as it was before this run, unless the run added it. */
  original(id: string): Rule | undefined {
    return this.task.rules.find((rule) => rule.id === id);
  }

  column(literal: Literal): BitSet {
    const name = printLiteral(literal);
    const column = this.columns.get(name) ?? complement(this.encoded(printLiteral({ ...literal, negated: false })));
    this.columns.set(name, column);
    return column;
  }

  eventsFiring(rule: Pick<Rule, "trigger" | "tool" | "check" | "unless">): BitSet {
    const triggered = this.encoded(triggerColumn(rule));
    const fixed = fixedPartOf(rule);
    const open = fixed ? intersection(triggered, this.encoded(fixedColumn(fixed))) : triggered;
    return isClosed(rule)
      ? open
      : rule.check.reduce((events, literal) => intersection(events, this.column(literal)), open);
  }

  eventsIn(examples: readonly number[]): BitSet {
    return bitSetOf(
      this.encoding.eventCount,
      examples.flatMap((index) => this.example(index).events),
    );
  }

  /** The examples that have an event from both sets. */
  examplesWith(events: BitSet, among: BitSet = events): number[] {
    const { seenBy, examplesByEvent } = this;
    const walk = ++this.walk;
    const found: number[] = [];
    forEachShared(events, among, (event) => {
      for (const index of examplesByEvent[event] as number[]) {
        if (seenBy[index] === walk) continue;
        seenBy[index] = walk;
        found.push(index);
      }
    });
    return found;
  }

  examplesFiring(rule: Rule): readonly number[] {
    const examples =
      this.reach.get(rule) ?? (rule.enforce === "none" ? [] : this.examplesWith(this.eventsFiring(rule)));
    this.reach.set(rule, examples);
    return examples;
  }

  /** For each example, 1 if the rules would ask about it or deny it. */
  flagged(rules: readonly Rule[]): Uint8Array {
    const flagged = new Uint8Array(this.examples.length);
    for (let index = 0; index < flagged.length; index++) if (this.example(index).alwaysAsks) flagged[index] = 1;
    for (const rule of rules) for (const index of this.examplesFiring(rule)) flagged[index] = 1;
    return flagged;
  }

  private encoded(name: string): BitSet {
    const column = this.encoding.columns.get(name);
    if (!column) throw new Error(`\`${name}\` was not evaluated on the labels`);
    return column;
  }
}
