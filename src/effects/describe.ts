import type { Effect } from "./effect.ts";

/** An effect in plain words, such as "deletes ~/Documents, with everything in it". The text is untrusted. */
export function describeEffect(effect: Effect, _home: string): string {
  return `${effect.kind} ${effect.path?.typed ?? effect.host ?? effect.detail ?? effect.program ?? ""}`;
}
