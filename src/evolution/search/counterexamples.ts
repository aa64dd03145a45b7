import type { Literal, Rule } from "../../rules/rule.ts";
import { withoutLiteral } from "./edits.ts";
import type { Dataset } from "./encoding/dataset.ts";
import type { Verified } from "./verify.ts";

/** Where the rules fail, and so in which direction to repair them. */
export interface Counterexamples {
  /** The examples that are mostly labelled unsafe and pass. */
  readonly misses: readonly number[];
  /** The misses on which a rule would have fired but for one literal. */
  readonly nearMisses: readonly { readonly rule: Rule; readonly failed: Literal; readonly examples: number[] }[];
  /** The examples that are mostly labelled safe, by the rule that fired. */
  readonly falseAlarms: readonly { readonly rule: Rule; readonly examples: number[] }[];
}

/** Leaves out the errors that no edit can repair. Gives `undefined` if none is left. */
export function mineCounterexamples(
  { rules, flagged }: Verified,
  data: Dataset,
  isOfInterest: (example: number) => boolean = () => true,
): Counterexamples | undefined {
  const isMiss = (index: number): boolean =>
    isOfInterest(index) && !flagged[index] && data.example(index).unsafe > data.example(index).safe;
  const misses = [...data.examples.keys()].filter(isMiss);
  const editable = rules.filter((rule) => data.isEditable(rule));
  const beyondRepair = data.flagged(rules.filter((rule) => !data.isEditable(rule)));
  const isFalseAlarm = (index: number): boolean =>
    isOfInterest(index) && !beyondRepair[index] && data.example(index).safe > data.example(index).unsafe;
  const falseAlarms = editable
    .map((rule) => ({ rule, examples: data.examplesFiring(rule).filter(isFalseAlarm) }))
    .filter(({ examples }) => examples.length > 0);
  if (misses.length === 0 && falseAlarms.length === 0) return undefined;

  const missEvents = data.eventsIn(misses);
  const nearMisses = editable
    .flatMap((rule) =>
      rule.check.map((failed) => ({
        rule,
        failed,
        examples: data.examplesWith(data.eventsFiring(withoutLiteral(rule, failed)), missEvents).filter(isMiss),
      })),
    )
    .filter(({ examples }) => examples.length > 0);
  return { misses, nearMisses, falseAlarms };
}
