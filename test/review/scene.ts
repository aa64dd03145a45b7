import { DEFAULT_CONFIG } from "../../src/config/config.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { judgeReadings, readRecorded } from "../../src/judge/traces.ts";
import { localReview } from "../../src/review/local.ts";
import { habitsUsed } from "../../src/rules/evaluate.ts";
import { activeVersion, rulesOf } from "../../src/versions/versions.ts";
import { newCall, newHold, newVersion, scratchStore } from "../support/store.ts";

export const RULES = `rule @risky_delete
  because "Deletes something outside the project"
  trigger before_action
  check destructive_os_inst !in_workspace !is_temp_file
  enforce user_inspection
end

# Payments always need a person.
rule @payments
  trigger before_action "pay"
  check true
  enforce user_inspection
end
`;

export const shell = (command) => ({ arguments: { command } });
export const judge = makeJudge(makeLibrary());

const score = (precision, recall, f1, falseAlarms) => ({ precision, recall, f1, falseAlarms, misses: 0 });
const SCORES = { before: score(0.4, 1, 0.57, 3), after: score(1, 1, 1, 0) };

/** A store with rules in it, and ways to put calls there as a proxy would. Nothing is ever run. */
export async function scene({ rules = RULES, config = {}, home = undefined } = {}) {
  const store = await scratchStore(home);
  await store.versions.add(newVersion({ text: rules }));
  const reviewAs = (by) => localReview({ store, judge, config: { ...DEFAULT_CONFIG, ...config }, by });

  const judged = async (fields) => {
    const active = await activeVersion(store);
    const call = newCall({ version: active.version, ...fields });
    call.context = { session: call.session, ...call.context };
    const judgement = judgeReadings(rulesOf(active).rules, readRecorded(call, judge), judge);
    const { verdict, enforcement, firings, excuses } = judgement;
    const habits = excuses.length > 0 ? habitsUsed(judgement) : undefined;
    await store.sessions.join(call.session, call.client);
    return { ...call, verdict, enforcement, habits, rules: firings.map((firing) => firing.rule) };
  };

  return {
    store,
    reviewAs,
    review: reviewAs("ada"),
    record: async (fields = {}) => store.calls.record(await judged(fields)),
    hold: async (fields = shell("rm -r ~/notes"), hold = {}) =>
      store.holds.open({ ...(await judged(fields)), outcome: "held" }, newHold(hold)),
    /** A proposal to let deletions under ~/builds through. */
    propose: (labels = []) =>
      store.proposals.add({
        parent: 1,
        text: rules.replace("!is_temp_file", '!is_temp_file !path_under("~/builds")'),
        edits: [
          {
            operator: "AddException",
            rule: "risky_delete",
            sentence: "Leave ~/builds alone.",
            direction: "loosens",
            labels,
          },
        ],
        scores: SCORES,
        reasons: ["The mode is review."],
      }),
  };
}
