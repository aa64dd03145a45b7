import type { Verdict } from "../base/call.ts";
import { InputError } from "../base/errors.ts";
import { narrowingsOf } from "../evolution/runs/granting/habit-list.ts";
import { grantOffer, type Offers, offersFor, type Wish } from "../evolution/runs/granting/offers.ts";
import { newestCalls } from "../evolution/runs/replay.ts";
import { ruleFollower } from "../guard/holding/follow-rules.ts";
import type { Judge } from "../judge/judge.ts";
import { judgeFor } from "../judge/specialities.ts";
import { judgeReadings, readRecorded } from "../judge/traces.ts";
import { type Habit, habitsIn } from "../rules/habits.ts";
import { printCheck } from "../rules/print.ts";
import type { Rule } from "../rules/rule.ts";
import type { CallQuery, CallRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { activeJudge, activeVersion, rulesOf } from "../versions/versions.ts";
import { recordedCall } from "./call-detail.ts";
import type { CallSummary, HabitOffers, HabitWish, Review, SomeCalls } from "./review.ts";
import { summarise } from "./summary.ts";

/** Each offer is tried on this many past calls. More would keep the person waiting. */
const PAST_CALLS = 500;
const LISTED_CALLS = 100;

/** The person who acts (`by`), with the store and the judge that they act on. */
export interface Actor {
  readonly store: Store;
  readonly judge: Judge;
  readonly by: string;
}

export async function wishFor(
  call: CallRecord,
  { does, session }: Omit<HabitWish, "id">,
  { store, judge, by }: Actor,
): Promise<Wish> {
  if (session && does === "asks") throw new InputError("only a habit that frees calls can be for one session");
  return {
    readings: readRecorded(call, await activeJudge(store, judge)),
    does,
    session: session ? call.session : undefined,
    by,
  };
}

/** The methods of `Review` that offer habits, each with the calls that it would change, and grant one. */
export function offerMethods(actor: Actor): Pick<Review, "offers" | "narrowings" | "grant"> {
  const { store, judge, by } = actor;
  return {
    async offers({ id, ...wish }) {
      const offers = await offersFor(store, judge, await wishFor(await recordedCall(store, id), wish, actor));
      return wish.does === "frees"
        ? tryOut(actor, offers, await store.holds.pending(), { verdict: "ask" })
        : tryOut(actor, offers, [], {});
    },
    async narrowings({ habit }) {
      const offers = await narrowingsOf(store, judge, habit, by);
      const reason =
        offers.length === 0 ? "No narrower habit is on offer. Forget it, or edit its line in the rules." : undefined;
      return tryOut(actor, { offers, suggested: Math.max(0, offers.length - 1), reason }, [], {});
    },
    async grant({ id, key, note, ...wish }) {
      const held = (await store.holds.queued()).map((hold) => hold.id);
      const granted = await grantOffer(store, judge, await wishFor(await recordedCall(store, id), wish, actor), key);
      const ids = wish.does === "frees" ? [id] : [];
      const answered = await answerAfterGrant(actor, { ids, held, label: !wish.session, note });
      return { version: granted.version.version, habits: granted.habits, ...answered };
    },
  };
}

interface Approval {
  /** The calls that the habit was granted for. */
  readonly ids: readonly number[];
  /** The queue as it was before the grant. */
  readonly held: readonly number[];
  readonly label: boolean;
  readonly note?: string;
}

/**
 * Approves the held calls that a habit was granted for, and lets the rules answer the others that it covers. A waiting
 * proxy may see the new version first and answer by itself. The person's label is kept all the same.
 */
export async function answerAfterGrant(
  { store, judge, by }: Actor,
  { ids, held, label, note }: Approval,
): Promise<{ approved: number[]; freed: number[] }> {
  const [own, others] = [held.filter((id) => ids.includes(id)), held.filter((id) => !ids.includes(id))];
  const results = await store.holds.answerAll(own, { approved: true, by, note: note || undefined }, { label });
  await ruleFollower(store, judge)(others);
  const letRun = async (some: readonly number[]): Promise<number[]> => {
    const calls = await Promise.all(some.map((id) => store.calls.get(id)));
    return calls.flatMap((call) => (call?.answer?.automatic && call.answer.approved ? call.id : []));
  };
  const overtaken = await letRun(own);
  if (label) for (const id of overtaken) await store.labels.set(`call:${id}`, "safe", by);
  return {
    approved: own.filter((id, index) => results[index]?.accepted || overtaken.includes(id)),
    freed: await letRun(others),
  };
}

/** Adds to each offer the held calls, and the past ones that fit `query`, whose verdict it would change. */
async function tryOut(
  { store, judge }: Actor,
  { offers, suggested, reason }: Offers,
  held: readonly CallRecord[],
  query: Omit<CallQuery, "limit">,
): Promise<HabitOffers> {
  if (offers.length === 0) return { offers: [], suggested, reason, tried: { held: 0, past: 0 } };
  const { rules } = rulesOf(await activeVersion(store));
  const trials = offers.map((offer) => ({ offer, held: [] as CallSummary[], past: [] as CallSummary[] }));
  const tried = { held: 0, past: 0 };
  const tryOn = (call: CallRecord, list: "held" | "past"): void => {
    const readings = readRecorded(call, judgeFor(rules, judge));
    const verdictOf = (some: readonly Rule[]): Verdict => judgeReadings(some, readings, judge).verdict;
    const now = verdictOf(rules);
    for (const trial of trials) if (verdictOf(trial.offer.rules) !== now) trial[list].push(summarise(call));
    tried[list]++;
  };
  for (const call of held) tryOn(call, "held");
  const heldIds = new Set(held.map(({ id }) => id));
  for await (const call of newestCalls(store, { ...query, limit: PAST_CALLS + held.length })) {
    if (!heldIds.has(call.id)) tryOn(call, "past");
  }
  const known = new Set(habitsIn(rules).map(({ id }) => id));
  return {
    offers: trials.map(({ offer, held, past }) => ({
      key: offer.key,
      sentence: offer.sentence,
      lines: habitsIn(offer.rules).flatMap((habit) => (known.has(habit.id) ? [] : lineOf(habit))),
      held: firstOf(held),
      past: firstOf(past.sort((a, b) => Number(wasDenied(b)) - Number(wasDenied(a)))),
    })),
    suggested,
    tried,
  };
}

function lineOf({ rule, does, conditions }: Habit): { rule: string; text: string } {
  return { rule, text: `${does === "frees" ? "unless" : "check"} ${printCheck(conditions)}` };
}

const wasDenied = ({ answer, outcome }: CallSummary): boolean => answer?.approved === false || outcome === "declined";

const firstOf = (calls: readonly CallSummary[]): SomeCalls => ({
  count: calls.length,
  calls: calls.slice(0, LISTED_CALLS),
});
