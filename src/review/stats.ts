import { posix } from "node:path";
import type { Effect } from "../effects/effect.ts";
import { withTilde } from "../effects/paths.ts";
import type { Judge } from "../judge/judge.ts";
import { judgeFor } from "../judge/specialities.ts";
import { judgeReadings, readRecorded } from "../judge/traces.ts";
import { type Habit, habitsIn } from "../rules/habits.ts";
import type { BriefCall, CallRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { rulesByVersion } from "../versions/versions.ts";
import type { PeriodCounts, Stats } from "./review.ts";

const DAY_MS = 86_400_000;
/** What is asked most is worked out from this many of the newest prompts, as each has to be read again. */
const SAMPLED_PROMPTS = 500;
const MOST_ASKED = 10;
/** A day without calls is listed if it is no longer ago than this. */
const QUIET_DAYS = 31;

type Counts = { -readonly [Name in keyof PeriodCounts]: number };

const noCalls = (): Counts => ({ calls: 0, asked: 0, refused: 0, saved: 0 });
const dayOf = (time: number): number => Math.floor(time / DAY_MS);

/** Counts the calls in the log from `since` on. */
export async function stats(store: Store, judge: Judge, since: number): Promise<Stats> {
  const total = noCalls();
  const [days, rules, clients] = [new Map<number, Counts>(), new Map<string, Counts>(), new Map<string, Counts>()];
  const rulesIn = rulesByVersion(store);
  const habitsByVersion = new Map<number, Habit[]>();
  for await (const call of store.calls.briefs(since)) {
    const groups = [entry(days, dayOf(call.at)), entry(clients, call.client)];
    for (const counts of [total, ...groups, ...call.rules.map((rule) => entry(rules, rule))]) add(counts, call);
    if (!call.habits?.length) continue;
    const habits = habitsByVersion.get(call.version) ?? habitsIn(await rulesIn(call.version));
    habitsByVersion.set(call.version, habits);
    const excusedFrom = habits.flatMap(({ id, rule }) =>
      call.habits?.includes(id) && !call.rules.includes(rule) ? rule : [],
    );
    for (const rule of new Set(excusedFrom)) entry(rules, rule).saved++;
  }
  const today = dayOf(Date.now());
  const first = since > 0 ? dayOf(since) : Math.min(...days.keys(), today);
  for (let day = Math.max(first, today - QUIET_DAYS); day <= today; day++) entry(days, day);
  return {
    since,
    ...total,
    days: [...days]
      .sort(([a], [b]) => a - b)
      .map(([day, counts]) => ({ day: new Date(day * DAY_MS).toISOString().slice(0, 10), ...counts })),
    rules: busiestFirst(rules).map(([rule, counts]) => ({ rule, ...counts })),
    clients: busiestFirst(clients).map(([client, counts]) => ({ client, ...counts })),
    mostAsked: await mostAsked(store, judge, since),
  };
}

function entry<Key>(groups: Map<Key, Counts>, key: Key): Counts {
  const counts = groups.get(key) ?? noCalls();
  groups.set(key, counts);
  return counts;
}

function add(counts: Counts, call: BriefCall): void {
  // A result that a rule fired on has a record of its own, beside its call's.
  if (call.trigger !== "after_action") counts.calls++;
  if (call.verdict === "ask") counts.asked++;
  if (call.outcome === "refused") counts.refused++;
  if (call.habits?.length) counts.saved++;
}

function busiestFirst(groups: Map<string, Counts>): [string, Counts][] {
  return [...groups].sort(([, a], [, b]) => b.asked - a.asked || b.refused - a.refused || b.calls - a.calls);
}

async function mostAsked(store: Store, judge: Judge, since: number): Promise<Stats["mostAsked"]> {
  const rulesIn = rulesByVersion(store);
  const topics = new Map<string, Stats["mostAsked"][number]>();
  for (const call of await store.calls.list({ verdict: "ask", since, limit: SAMPLED_PROMPTS })) {
    const rules = await rulesIn(call.version);
    const { firings } = judgeReadings(rules, readRecorded(call, judgeFor(rules, judge)), judge);
    const what = topicOf(call, firings.find(({ enforce }) => enforce !== "none")?.effects[0]);
    const { asked = 0, lastCall = call.id } = topics.get(what) ?? {};
    topics.set(what, { what, asked: asked + 1, lastCall });
  }
  return [...topics.values()].sort((a, b) => b.asked - a.asked).slice(0, MOST_ASKED);
}

/** Such as "rm in ~/Pictures" or "send_mail to example.com". */
function topicOf({ tool, trigger, context }: CallRecord, effect: Effect | undefined): string {
  if (trigger === "after_action") return `result of ${tool}`;
  const folder = effect?.path?.absolute && withTilde(posix.dirname(effect.path.absolute), context.place.home);
  const destination = effect?.recipient?.split("@").at(-1) ?? effect?.host;
  const place = destination ? ` to ${destination}` : folder ? ` in ${folder}` : "";
  return `${effect?.program ?? tool}${place}`;
}
