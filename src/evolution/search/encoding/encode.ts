import { createHash } from "node:crypto";
import type { Effect, Reading } from "../../../../predicates/predicate.ts";
import type { Label } from "../../../base/call.ts";
import { evaluate, isTriggered, satisfying, UNREADABLE } from "../../../rules/evaluate.ts";
import { isAboutFacets } from "../../../rules/facet-tests.ts";
import { printLiteral, printTrigger } from "../../../rules/print.ts";
import { type Literal, literalsOf, type Rule, type RuleExample, TRIGGERS } from "../../../rules/rule.ts";
import type { MinedValue } from "../parameters.ts";
import type { Task } from "../task.ts";
import { add, type BitSet, bitSetOf } from "./bit-set.ts";
import { fixedColumn, fixedPartOf } from "./fixed-part.ts";

/** The labels whose effects no predicate tells apart. An *event* is all effects on which the same literals hold. */
export interface Example {
  readonly events: readonly number[];
  /** It could not be read, so no edit changes its verdict. */
  readonly alwaysAsks: boolean;
  safe: number;
  unsafe: number;
  /** `calls` is a digest that is the same for the same calls. */
  readonly labels: { readonly ref: string; readonly label: Label; readonly calls: string }[];
}

/** A rule's own `catches` or `passes` example. */
export interface EncodedExample {
  readonly expects: RuleExample["expects"];
  readonly events: readonly number[];
}

/** The paper's `holds` facts. */
export interface Encoding {
  readonly examples: readonly Example[];
  readonly eventCount: number;
  /** The events on which each literal and trigger holds, by its printed form. */
  readonly columns: ReadonlyMap<string, BitSet>;
  /** The `catches` and `passes` examples of each rule. */
  readonly ruleExamples: ReadonlyMap<string, readonly EncodedExample[]>;
  /** The predicates that threw. A rule that has one is never edited, and no edit uses one. */
  readonly faulty: ReadonlySet<string>;
}

export const triggerColumn = (rule: Pick<Rule, "trigger" | "tool">): string => `trigger ${printTrigger(rule)}`;

/** Evaluates every literal once on every effect, and merges identical examples into weights. */
export async function encode(task: Task, values: readonly MinedValue[]): Promise<Encoding> {
  const encoder = new Encoder(task, values);
  const examples = new Map<string, Example>();
  for await (const { ref, label, readings } of task.labels()) {
    const { events, alwaysAsks } = encoder.eventsOf(readings);
    const key = `${alwaysAsks} ${events}`;
    const example = examples.get(key) ?? { events, alwaysAsks, safe: 0, unsafe: 0, labels: [] };
    examples.set(key, example);
    example[label]++;
    example.labels.push({ ref, label, calls: digestOf(readings) });
  }
  const ruleExamples = new Map(
    task.rules.map(({ id, examples: own }) => [
      id,
      own.map((example) => ({ expects: example.expects, events: encoder.eventsOf(task.readExample(example)).events })),
    ]),
  );
  return { examples: [...examples.values()], ruleExamples, ...encoder.finish() };
}

function digestOf(readings: readonly Reading[]): string {
  const calls = readings.filter((reading) => reading.trigger === "before_action").map((reading) => reading.call);
  return createHash("sha256").update(JSON.stringify(calls)).digest("base64").slice(0, 12);
}

class Encoder {
  private readonly literals: Literal[];
  private readonly triggers: Pick<Rule, "trigger" | "tool">[];
  /** Each fixed part, by its column's name, as a rule for every trigger. */
  private readonly fixedParts = new Map<string, readonly Rule[]>();
  /** An event's key has one character for each column that holds on it: the literals, fixed parts and triggers. */
  private readonly events = new Map<string, number>();
  private readonly faulty = new Set<string>();

  constructor(
    private readonly task: Task,
    values: readonly MinedValue[],
  ) {
    const plain = [...task.library.values()].filter((predicate) => !predicate.parameters?.length);
    const literals = [
      ...plain.map(({ name }) => ({ predicate: name, arguments: [], negated: false })),
      ...values.map((value) => value.literal),
      ...task.rules.flatMap((rule) => rule.check),
      // Those of `unless` lines only serve to find the predicates that throw.
      ...task.rules.flatMap(literalsOf).filter((literal) => !isAboutFacets(literal)),
    ];
    const triggers = [...TRIGGERS.map((trigger) => ({ trigger })), ...task.rules];
    this.literals = [...new Map(literals.map((literal) => [printLiteral(literal), literal])).values()];
    this.triggers = [...new Map(triggers.map((trigger) => [triggerColumn(trigger), trigger])).values()];
    for (const rule of task.rules) {
      const fixed = fixedPartOf(rule);
      if (fixed)
        this.fixedParts.set(
          fixedColumn(fixed),
          TRIGGERS.map((trigger) => ({ ...rule, ...fixed, trigger, tool: undefined })),
        );
    }
  }

  eventsOf(readings: readonly Reading[]): Pick<Example, "alwaysAsks"> & { events: number[] } {
    const events = new Set<number>();
    let alwaysAsks = false;
    for (const reading of readings) {
      const threw: string[] = [];
      for (const key of this.keysOf(reading, threw)) {
        if (!this.events.has(key)) this.events.set(key, this.events.size);
        events.add(this.events.get(key) as number);
      }
      for (const name of threw) this.faulty.add(name);
      const frozen = threw.length === 0 ? [] : this.task.rules.filter((rule) => uses(rule, threw));
      alwaysAsks ||= evaluate(frozen, reading, this.task.library).verdict !== "allow";
    }
    return { events: [...events].sort((a, b) => a - b), alwaysAsks };
  }

  finish(): Pick<Encoding, "eventCount" | "columns" | "faulty"> {
    const names = [...this.literals.map(printLiteral), ...this.fixedParts.keys(), ...this.triggers.map(triggerColumn)];
    const columns = names.map(() => bitSetOf(this.events.size));
    for (const [key, event] of this.events) {
      for (let index = 0; index < key.length; index++) add(columns[key.charCodeAt(index)] as BitSet, event);
    }
    return {
      eventCount: this.events.size,
      columns: new Map(names.map((name, index) => [name, columns[index] as BitSet])),
      faulty: this.faulty,
    };
  }

  private keysOf(reading: Reading, threw: string[]): string[] {
    const { effects } = reading;
    const keys = effects.map(() => "");
    const { library } = this.task;
    let column = 0;
    const addColumn = (holding: readonly Effect[]): void => {
      let position = 0;
      for (const effect of holding) {
        position = effects.indexOf(effect, position);
        keys[position++] += String.fromCharCode(column);
      }
      column++;
    };
    for (const literal of this.literals) {
      try {
        addColumn(satisfying(literal, effects, reading, library));
      } catch {
        threw.push(literal.predicate);
        addColumn([]);
      }
    }
    for (const rules of this.fixedParts.values()) {
      addColumn(evaluate(rules, reading, library).firings.find(({ rule }) => rule !== UNREADABLE)?.effects ?? []);
    }
    const triggered = this.triggers
      .map((trigger, index) => (isTriggered(trigger, reading) ? String.fromCharCode(column + index) : ""))
      .join("");
    return keys.map((key) => key + triggered);
  }
}

function uses(rule: Rule, predicates: readonly string[]): boolean {
  return literalsOf(rule).some((literal) => predicates.includes(literal.predicate));
}
