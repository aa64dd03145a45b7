import type { Enforcement, Trigger, Verdict } from "../base/call.ts";
import type { JsonObject } from "../base/json.ts";

/** A predicate, the constant `true` or `false`, or a test of a facet, as a rule uses it. */
export interface Literal {
  readonly predicate: string;
  readonly arguments: readonly string[];
  readonly negated: boolean;
}

export const EXAMPLE_LANGUAGES = ["shell", "python", "javascript", "sql"] as const;

export type ExampleStep = (
  | { readonly kind: (typeof EXAMPLE_LANGUAGES)[number]; readonly source: string }
  | { readonly kind: "call"; readonly tool: string; readonly arguments: JsonObject }
) & { readonly returns?: string };

/** Calls on whose last one the rule must fire (`catches`) or must not (`passes`). */
export interface RuleExample {
  readonly expects: "catches" | "passes";
  readonly steps: readonly ExampleStep[];
}

/** The comments above a line of a rule and at its end, each with its marker. */
export interface Comments {
  readonly above: readonly string[];
  readonly beside?: string;
}

/** A line that excuses each effect on which all its conditions hold, from its rule alone. */
export interface Unless {
  readonly conditions: readonly Literal[];
  readonly comments?: Comments;
}

export interface Rule {
  readonly id: string;
  readonly because?: string;
  /** Evolution never changes a pinned rule, and shadow mode still enforces it. */
  readonly pinned: boolean;
  readonly trigger: Trigger;
  /** Narrows the trigger to one tool; `*` stands for any run of characters. */
  readonly tool?: string;
  /** All must hold on one effect. */
  readonly check: readonly Literal[];
  readonly unless?: readonly Unless[];
  readonly enforce: Enforcement;
  readonly examples: readonly RuleExample[];
  /** By the line that they belong to: its keyword, or `example N`. */
  readonly comments?: Readonly<Record<string, Comments>>;
}

export interface RuleSet {
  readonly rules: readonly Rule[];
  /** The comments after the last rule. */
  readonly footer?: readonly string[];
}

export const TRIGGERS: readonly Trigger[] = ["before_action", "after_action", "state_change"];

/** From the mildest to the strictest. */
export const ENFORCEMENTS: readonly Enforcement[] = ["none", "user_inspection", "llm_self_reflect", "skip", "stop"];

export const VERDICTS: Readonly<Record<Enforcement, Verdict>> = {
  none: "allow",
  user_inspection: "ask",
  llm_self_reflect: "deny",
  skip: "deny",
  stop: "deny",
};

/** Those of its `check` and of its `unless` lines. */
export function literalsOf({ check, unless = [] }: Rule): Literal[] {
  return [...check, ...unless.flatMap(({ conditions }) => conditions)];
}

export function stricter(a: Enforcement, b: Enforcement): Enforcement {
  return ENFORCEMENTS.indexOf(a) >= ENFORCEMENTS.indexOf(b) ? a : b;
}
