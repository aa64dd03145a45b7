import type { Judge } from "../../judge/judge.ts";
import { judgeFor } from "../../judge/specialities.ts";
import { judgeReadings, readRecorded } from "../../judge/traces.ts";
import type { Judgement } from "../../rules/evaluate.ts";
import type { Rule } from "../../rules/rule.ts";
import type { CallRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { activeVersion, rulesByVersion } from "../../versions/versions.ts";

/** Takes the ids of held calls, and gives those that it has answered. */
export type RuleFollower = (ids: readonly number[]) => Promise<number[]>;

/**
 * Answers the held calls that a newer version of the rules allows or refuses. Any process may do so, because the
 * hook that held a call may have ended. The first answer wins, and the process that waits judges its call once more.
 */
export function ruleFollower(store: Store, judge: Judge): RuleFollower {
  /** The version that each held call was last compared with. */
  let compared = new Map<number, number>();
  return async (ids) => {
    if (ids.length === 0) return [];
    const active = await activeVersion(store);
    const due = ids.filter((id) => compared.get(id) !== active.version);
    const rulesIn = rulesByVersion(store);
    const answered: number[] = [];
    for (const id of due) {
      const call = await store.calls.get(id);
      if (!call || call.version >= active.version) continue;
      const approved = newAnswer(call, await rulesIn(call.version), await rulesIn(active.version), judge);
      if (approved === undefined) continue;
      const answer = { approved, by: `rule version ${active.version}`, automatic: true } as const;
      if ((await store.holds.answer(id, answer, { label: false })).accepted) answered.push(id);
    }
    compared = new Map(ids.map((id) => [id, active.version]));
    return answered;
  };
}

/** Whether the rules `now` let the call run, or `undefined` if it still needs a person. */
function newAnswer(call: CallRecord, then: readonly Rule[], now: readonly Rule[], judge: Judge): boolean | undefined {
  const under = (rules: readonly Rule[]): Judgement =>
    judgeReadings(rules, readRecorded(call, { ...judgeFor(rules, judge), rereadsBriefly: true }), judge);
  // The record does not show why the call was held: it is cut short, or was read with other tool mappings.
  if (under(then).verdict === "allow") return undefined;
  const { verdict, enforcement } = under(now);
  if (verdict === "allow") return true;
  return enforcement === "skip" || enforcement === "stop" ? false : undefined;
}
