import { type Habit, habitsIn, withoutHabits } from "../../rules/habits.ts";
import type { Rule } from "../../rules/rule.ts";
import type { Store } from "../../store/store.ts";

/** Some clients can resume a session, so it counts as ended only after a day without calls. */
const ENDED_AFTER_MS = 24 * 60 * 60 * 1000;

/** The one session that a habit is for, if it has one. */
export function sessionOf({ conditions }: Habit): string | undefined {
  return conditions.find(
    ({ predicate, negated, arguments: [name] }) => predicate === "=" && !negated && name === "session",
  )?.arguments[1];
}

/** The rules without the habits that were granted for a session which has ended. */
export async function withoutEndedGrants(rules: readonly Rule[], store: Store): Promise<readonly Rule[]> {
  const ended = new Set<string>();
  for (const habit of habitsIn(rules)) {
    const session = habit.origin === "granted" ? sessionOf(habit) : undefined;
    if (session === undefined) continue;
    const { lastSeenAt = 0 } = (await store.sessions.get(session)) ?? {};
    if (Date.now() - lastSeenAt > ENDED_AFTER_MS) ended.add(habit.id);
  }
  return withoutHabits(rules, ({ id }) => ended.has(id));
}
