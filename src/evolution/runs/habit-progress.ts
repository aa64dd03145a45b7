import type { Reading } from "../../../predicates/predicate.ts";
import type { Judge } from "../../judge/judge.ts";
import { readRecorded } from "../../judge/traces.ts";
import { evaluate, UNREADABLE } from "../../rules/evaluate.ts";
import type { Rule } from "../../rules/rule.ts";
import type { CallRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { activeVersion, rulesOf } from "../../versions/versions.ts";
import { habitsOf, type ValueChain } from "../search/parameters.ts";
import { APPROVALS_NEEDED } from "../search/task.ts";
import { brokenPromises } from "./gate.ts";
import { newestCalls } from "./replay.ts";
import { evidenceFilter } from "./stored-labels.ts";

/** It is asked while a person waits, so it looks only at this many of the rule's newest labelled calls. */
const LABELS_READ = 200;

export interface HabitProgress {
  readonly rule: string;
  /** What kind of thing `value` is, such as a folder or a host. */
  readonly parameter: string;
  readonly value: string;
  /** So far, without this call. */
  readonly approvals: number;
  readonly needed: number;
}

/** What approving a held call would count towards, or `undefined` if that alone can teach nothing. */
export async function habitProgress(store: Store, judge: Judge, call: CallRecord): Promise<HabitProgress | undefined> {
  const { rules } = rulesOf(await activeVersion(store));
  const readings = readRecorded(call, judge);
  const firings = readings.flatMap((reading) => evaluate(rules, reading, judge.library).firings);
  const asking = firings.filter(({ enforce }) => enforce !== "none");
  if (asking.some(({ rule, pinned, enforce }) => pinned || rule === UNREADABLE || enforce !== "user_inspection"))
    return;
  const isEvidence = await evidenceFilter(store, rules, judge);
  let furthestBehind: HabitProgress | undefined;
  for (const rule of rules.filter(({ id }) => asking.some((firing) => firing.rule === id))) {
    const answered: Answered[] = [];
    for await (const past of newestCalls(store, { limit: LABELS_READ, rule: rule.id, labelled: true })) {
      if (past.id === call.id || !past.label) continue;
      const label = { ref: `call:${past.id}`, label: past.label, at: past.at, readings: readRecorded(past, judge) };
      if (isEvidence(label))
        answered.push({ isSafe: past.label === "safe", chains: chainsFiring(rule, label.readings, judge).flat() });
    }
    for (const chains of chainsFiring(rule, readings, judge)) {
      const nearest = nearestHabit(rule, chains, answered, judge);
      if (!nearest) return undefined;
      if (!furthestBehind || nearest.approvals < furthestBehind.approvals) furthestBehind = nearest;
    }
  }
  return furthestBehind;
}

interface Answered {
  readonly isSafe: boolean;
  readonly chains: readonly ValueChain[];
}

/** For each effect that the rule fires on, the habits that it could be part of. */
function chainsFiring(rule: Rule, readings: readonly Reading[], { library }: Judge): ValueChain[][] {
  return readings.flatMap((reading) =>
    evaluate([rule], reading, library)
      .firings.filter((firing) => firing.rule === rule.id)
      .flatMap(({ effects }) => effects.map((effect) => habitsOf(effect, reading, library))),
  );
}

/** The value with the most approvals that frees no denial and no example; of equals, the narrowest. */
function nearestHabit(
  rule: Rule,
  chains: readonly ValueChain[],
  answered: readonly Answered[],
  judge: Judge,
): HabitProgress | undefined {
  const habits = chains.flatMap(({ predicate, values }) =>
    values.flatMap((value, index) => {
      const sharing = answered.filter((one) =>
        one.chains.some((chain) => chain.predicate === predicate && chain.values.includes(value)),
      );
      if (sharing.some(({ isSafe }) => !isSafe)) return [];
      const excepted = { ...rule, check: [...rule.check, { predicate, arguments: [value], negated: true }] };
      if (brokenPromises(rule, [excepted], judge).length > 0) return [];
      // The first write to a file is more likely the start of a habit in its folder.
      if (index === 0 && sharing.length === 0 && value.startsWith(`${values[1]}/`)) return [];
      const parameter = judge.library.get(predicate)?.parameters?.[0]?.name ?? predicate;
      return {
        rule: rule.id,
        parameter,
        value,
        approvals: Math.min(sharing.length, APPROVALS_NEEDED),
        needed: APPROVALS_NEEDED,
      };
    }),
  );
  return habits.sort((a, b) => b.approvals - a.approvals)[0];
}
