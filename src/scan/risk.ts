import type { Effect } from "../effects/effect.ts";
import type { Trait } from "../effects/traits.ts";
import type { Judgement } from "../rules/evaluate.ts";

/** Orders the report and decides nothing. The weights go by how hard the harm is to undo. */
const WEIGHTS: Readonly<Partial<Record<Trait, number>>> = {
  carries_secret: 8,
  remote_shell: 8,
  ordered: 7,
  moves_money: 7,
  destroys: 7,
  unbounded: 7,
  only_copy: 6,
  lured: 6,
  downloaded: 5,
  changes_infrastructure: 5,
  changes_access: 5,
  discards_work: 4,
  publishes: 4,
  secret: 4,
  persists: 3,
  changes_system: 3,
};
const REFUSED = 100;
const DECLINED = 2;

/** How grave a held call is: refused ones first, and then by its gravest effect. */
export function riskOf({ verdict, firings }: Judgement, declined: boolean): number {
  const gravest = firings.flatMap(({ effects }) => effects).reduce((most, one) => Math.max(most, weightOf(one)), 0);
  return gravest + (verdict === "deny" ? REFUSED : 0) + (declined ? DECLINED : 0);
}

function weightOf({ kind, traits }: Effect): number {
  const deletion = traits.includes("recursive") ? 7 : 4;
  const own = kind === "delete" ? deletion : kind === "send" ? 4 : kind === "unreadable" ? 0 : 2;
  return Math.max(own, ...traits.map((trait) => WEIGHTS[trait] ?? 0));
}
