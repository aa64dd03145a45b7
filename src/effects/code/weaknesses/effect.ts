import type { EffectDraft } from "../../scope.ts";
import type { WeaknessTrait } from "../../weaknesses.ts";

export function weakness(trait: WeaknessTrait): EffectDraft {
  return { kind: "action", detail: "has a weakness", traits: [trait] };
}
