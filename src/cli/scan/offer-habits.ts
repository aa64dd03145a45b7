import { visible } from "../../base/visible.ts";
import { grantOffer, offersFor } from "../../evolution/runs/granting/offers.ts";
import type { Judge } from "../../judge/judge.ts";
import { readRecorded } from "../../judge/traces.ts";
import type { HeldGroup } from "../../scan/held-groups.ts";
import { activeJudge } from "../../versions/versions.ts";
import { confirm } from "../confirm.ts";
import { count, ruleNames, say } from "../output.ts";
import { currentUser, withStore } from "../setup.ts";

/** Asks about each group's habit in turn. The store is opened, or made, only once the person wants to see them. */
export async function offerHabits(recurring: readonly HeldGroup[], judge: Judge): Promise<void> {
  const groups = recurring.flatMap(({ habit, ...group }) => (habit ? [{ ...group, habit }] : []));
  if (groups.length === 0) return;
  const spared = groups.reduce((sum, { habit }) => sum + habit.calls, 0);
  const prospect = `\n${count(groups.length, "habit")} would have spared you ${count(spared, "prompt")}.`;
  if (!process.stdin.isTTY) return say(`${prospect} Run \`autospec scan\` in a terminal to choose among them.`);
  say(prospect);
  if (!(await confirm("Go through them one by one?"))) return;
  await withStore(async (store) => {
    for (const { habit, example } of groups) {
      const readings = readRecorded({ ...habit.sample, trigger: "before_action" }, await activeJudge(store, judge));
      const wish = { readings, does: "frees", by: currentUser() } as const;
      const { offers, reason = "A denial or a rule's example speaks against it." } = await offersFor(
        store,
        judge,
        wish,
      );
      say(`\n${visible(habit.sentence)}\n  ${ruleNames(example.rules)} held ${habit.calls} such calls`);
      if (!offers.some(({ key }) => key === habit.key)) say(`  Not offered. ${visible(reason)}`);
      else if (await confirm("  Always allow this?")) {
        const { habits } = await grantOffer(store, judge, wish, habit.key);
        say(`  Granted. To undo it: ${habits.map((id) => `autospec habits forget ${id}`).join("; ")}`);
      }
    }
  });
}
