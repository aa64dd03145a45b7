import type { EffectDraft, Language } from "../scope.ts";
import type { Trait } from "../traits.ts";

/** What a statement does: an effect, a file that it touches, or code that it hands on. */
export type Found =
  | { readonly effect: EffectDraft }
  | { readonly file: string; readonly kind: "read" | "write" | "run"; readonly program: string }
  | { readonly code: string; readonly language: Language };

export function operation(name: string, table?: string, ...traits: Trait[]): Found {
  return { effect: { kind: "sql", sql: { operation: name.toLowerCase(), table }, traits } };
}

export function dynamicCode(program: string): Found {
  return { effect: { kind: "run", program, traits: ["dynamic"] } };
}
