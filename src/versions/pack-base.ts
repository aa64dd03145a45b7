import { isPack, PACKS, type Pack, shippedRules } from "../judge/load-rules.ts";
import { diffRules } from "../rules/diff.ts";
import { parseRules } from "../rules/parse.ts";
import type { RuleSet } from "../rules/rule.ts";
import type { VersionRecord } from "../store/records.ts";
import { rulesOf } from "./versions.ts";

/** A shipped pack as it was when the store adopted it: the base of the three-way merge in an upgrade. */
export interface PackBase {
  readonly name: Pack;
  readonly ruleSet: RuleSet;
}

/** The pack from which the last of `versions` descends, if any. */
export function packBase(versions: readonly VersionRecord[]): PackBase | undefined {
  for (let index = versions.length - 1; index >= 0; index--) {
    const version = versions[index] as VersionRecord;
    const taken = packTakenBy(version);
    if (taken) return related([taken], rulesOf(versions.at(-1) as VersionRecord))[0];
    if (version.origin === "load") return nearestPack(rulesOf(version), versions.slice(0, index));
    if (version.origin === "rollback") {
      const target = versions.slice(0, index).findLastIndex(({ text }) => text === version.text);
      if (target >= 0) index = target + 1;
    }
  }
  return undefined;
}

export function shippedPack(name: Pack): PackBase {
  return parsePack(name, shippedRules(name));
}

function packTakenBy({ origin, text, pack }: VersionRecord): PackBase | undefined {
  if (origin === "shipped") return parsePack("default", text);
  return pack && isPack(pack.name) ? parsePack(pack.name, pack.text) : undefined;
}

function parsePack(name: Pack, text: string): PackBase {
  return { name, ruleSet: parseRules(text, `${name}.ar`).ruleSet };
}

/**
 * A loaded file does not name its pack, and may predate the last upgrade, so this picks the pack that differs least
 * from it.
 */
function nearestPack(loaded: RuleSet, earlier: readonly VersionRecord[]): PackBase | undefined {
  const known = related(
    earlier.toReversed().flatMap((version) => packTakenBy(version) ?? []),
    loaded,
  );
  const packs = known.length > 0 ? known : related((Object.keys(PACKS) as Pack[]).map(shippedPack), loaded);
  const distance = ({ ruleSet }: PackBase): number => diffRules(ruleSet, loaded).length;
  return packs.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** The packs that share a rule id with these rules. If none does, the rules are entirely the user's own. */
function related(packs: readonly PackBase[], { rules }: RuleSet): PackBase[] {
  const ids = new Set(rules.map(({ id }) => id));
  return packs.filter(({ ruleSet }) => ruleSet.rules.some(({ id }) => ids.has(id)));
}
