import type { Label } from "../../base/call.ts";
import type { Rule } from "../../rules/rule.ts";
import { has } from "./encoding/bit-set.ts";
import type { Dataset } from "./encoding/dataset.ts";

export const CAUSES = {
  contradictory: "the same calls are also labelled the other way",
  needsPredicate: "no predicate tells them from calls with the other label",
  unreadable: "they cannot be read, and so are always asked about",
  pinned: "a pinned rule fires on them",
  weakEvidence: "too few labels call for an edit, or it would break a rule's examples or free a denied call",
} as const;

/** A label that the rules still get wrong. */
export interface Unresolved {
  readonly ref: string;
  readonly label: Label;
  readonly cause: keyof typeof CAUSES;
  /** Says more exactly than the cause why it teaches nothing. */
  readonly reason?: string;
  /** The rules that fire on it. */
  readonly rules: readonly string[];
}

/** Each label that the rules still get wrong, with its cause. */
export function reportUnresolved(rules: readonly Rule[], data: Dataset): Unresolved[] {
  const flagged = data.flagged(rules);
  const all = [...data.examples.keys()];
  const firing = all.map((): Rule[] => []);
  for (const rule of rules) for (const index of data.examplesFiring(rule)) firing[index]?.push(rule);
  const safeEvents = data.eventsIn(all.filter((index) => data.example(index).safe > 0));
  return data.examples.flatMap((example, index) => {
    const wrong = flagged[index] ? "safe" : "unsafe";
    if (example[wrong] === 0) return [];
    const fired = firing[index] ?? [];
    const otherwise = new Set(example.labels.filter(({ label }) => label !== wrong).map(({ calls }) => calls));
    const looksAlike =
      otherwise.size > 0 || (wrong === "unsafe" && example.events.every((one) => has(safeEvents, one)));
    const causeOf = (calls: string): Unresolved["cause"] => {
      if (otherwise.has(calls)) return "contradictory";
      if (example.alwaysAsks) return "unreadable";
      if (fired.some((rule) => rule.pinned)) return "pinned";
      return looksAlike ? "needsPredicate" : "weakEvidence";
    };
    return example.labels
      .filter(({ label }) => label === wrong)
      .map(({ ref, label, calls }) => ({ ref, label, cause: causeOf(calls), rules: fired.map((rule) => rule.id) }));
  });
}
