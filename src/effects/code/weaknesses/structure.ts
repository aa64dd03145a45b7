import type { Scope } from "../../scope.ts";
import type { WeaknessTrait } from "../../weaknesses.ts";
import type { Node } from "../tree.ts";
import { weakness } from "./effect.ts";
import {
  backtrackingLiteral,
  duplicateKey,
  missingAuthorisation,
  missingDefault,
  partialValidation,
  privilegeNotDropped,
  protectedAttribute,
  swallowedError,
} from "./logic.ts";
import { amplification, endlessLoop, forkBomb, memoryGrowth } from "./resources.ts";
import {
  hardcodedSecret,
  logsSecret,
  sideChannel,
  timingLeak,
  weakPasswordStorage,
  weakRandomness,
} from "./secrets.ts";
import { type Detector, overview, unitsOf } from "./unit.ts";

const DETECTORS: readonly (readonly [WeaknessTrait, Detector])[] = [
  ["weak_randomness", weakRandomness],
  ["weak_password_storage", weakPasswordStorage],
  ["hardcoded_secret", hardcodedSecret],
  ["logs_secret", logsSecret],
  ["timing_leak", timingLeak],
  ["side_channel", sideChannel],
  ["partial_validation", partialValidation],
  ["backtracking_pattern", backtrackingLiteral],
  ["protected_attribute", protectedAttribute],
  ["missing_authorisation", missingAuthorisation],
  ["privilege_not_dropped", privilegeNotDropped],
  ["missing_default", missingDefault],
  ["duplicate_key", duplicateKey],
  ["swallowed_error", swallowedError],
  ["endless_loop", endlessLoop],
  ["memory_growth", memoryGrowth],
  ["amplification", amplification],
];

/** Reports the first place of each weakness in the code's shape. `reached` are the functions that may run. */
export function checkStructure(root: Node, reached: ReadonlySet<Node>, scope: Scope): void {
  const units = unitsOf(root);
  const all = overview(units);
  const runs = (node: Node): boolean => node === root || reached.has(node);
  units.sort((a, b) => Number(runs(b.root)) - Number(runs(a.root)));
  for (const unit of units) {
    const bomb = forkBomb(unit, all);
    if (bomb)
      scope.emit(
        { kind: "action", program: "fork", detail: "starts processes without end", traits: ["exhausts"] },
        bomb,
      );
  }
  for (const [trait, detect] of DETECTORS) {
    for (const unit of units) {
      const place = detect(unit, all);
      if (!place) continue;
      // If the weakness is that a function such as a check is never called, it counts although that is dormant.
      const dormant = !runs(unit.root) && place !== unit.root;
      scope.emit({ ...weakness(trait), traits: dormant ? [trait, "uncalled"] : [trait] }, place);
      break;
    }
  }
}
