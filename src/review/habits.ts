import { InputError } from "../base/errors.ts";
import { forgetHabit, listHabits, narrowHabit } from "../evolution/runs/granting/habit-list.ts";
import { labelsByHabit } from "../evolution/runs/spent-labels.ts";
import { habitsIn } from "../rules/habits.ts";
import { activeVersion, rulesOf } from "../versions/versions.ts";
import { evidenceOf } from "./history.ts";
import type { Actor } from "./offers.ts";
import type { Review } from "./review.ts";
import { summarise } from "./summary.ts";

const LISTED_LABELS = 10;
const LISTED_USES = 5;

/** The methods of `Review` that list, narrow and forget habits. */
export function habitMethods({
  store,
  judge,
  by,
}: Actor): Pick<Review, "habits" | "habitDetail" | "forgetHabit" | "narrowHabit"> {
  return {
    habits: () => listHabits(store),
    async habitDetail({ habit: id }) {
      const habit = habitsIn(rulesOf(await activeVersion(store)).rules).find((one) => one.id === id);
      if (!habit) throw new InputError(`there is no habit ${id}`);
      const versions = await store.versions.list();
      const added = versions.findLast(({ edits }) => edits.some(({ key }) => key === id));
      const labels = labelsByHabit(versions).get(id) ?? [];
      const uses = habit.does === "frees" ? { habit: id } : { rule: habit.rule };
      return {
        evidence: await Promise.all(labels.slice(0, LISTED_LABELS).map((ref) => evidenceOf(store, ref))),
        since: added && { version: added.version, author: added.author, at: added.at },
        used: (await store.calls.list({ ...uses, limit: LISTED_USES })).map(summarise),
      };
    },
    forgetHabit: async ({ habit }) => ({ version: (await forgetHabit(store, judge, habit, by)).version }),
    narrowHabit: async ({ habit, key }) => ({ version: (await narrowHabit(store, judge, habit, key, by)).version }),
  };
}
