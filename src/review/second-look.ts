import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Effect, Reading } from "../../predicates/predicate.ts";
import { describeEffect } from "../effects/describe.ts";
import type { EffectKind } from "../effects/effect.ts";
import type { Judge } from "../judge/judge.ts";
import { judgeFor } from "../judge/specialities.ts";
import { readRecorded } from "../judge/traces.ts";
import { isTriggered, satisfying } from "../rules/evaluate.ts";
import { printLiteral } from "../rules/print.ts";
import type { Literal, Rule } from "../rules/rule.ts";
import type { CallRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { activeVersion, rulesOf } from "../versions/versions.ts";
import type { SecondLook } from "./review.ts";
import { summarise } from "./summary.ts";

const SCANNED_CALLS = 1000;
const PAGE = 25;
const OFFERED = 20;
const DECLINED_FOR_MS = 24 * 3_600_000;
/** A kind of effect that has been seen more often than this is routine. */
const NEW_UP_TO = 2;

/** A weight for ranking: how much could go wrong with each kind of effect. */
const STAKES: Readonly<Record<EffectKind, number>> = {
  delete: 4,
  send: 4,
  unreadable: 4,
  sql: 3,
  write: 2,
  contact: 2,
  action: 2,
  run: 1.5,
  read: 1,
};

/** One kind of effect, and the newest call that had it. */
interface Kind {
  readonly call: SecondLook;
  readonly stakes: number;
  readonly suspect: boolean;
  seen: number;
  labelled: boolean;
}

/** A "No" at a client's prompt may mean "not now", so it becomes a label only if a person makes it one. */
export async function declinedCalls(store: Store): Promise<SecondLook[]> {
  const [newest] = await store.calls.list({ limit: 1 });
  const recent = { after: Math.max(0, (newest?.id ?? 0) - SCANNED_CALLS), since: Date.now() - DECLINED_FOR_MS };
  const calls = await store.calls.list({ ...recent, outcome: "declined", labelled: false, limit: SCANNED_CALLS });
  return calls
    .slice(-OFFERED)
    .reverse()
    .map((call) => ({ ...summarise(call), reason: `Declined at the prompt of ${call.client}. Was it unsafe?` }));
}

/**
 * Declined calls, then the allowed calls most worth labelling: those that a rule on trial fired on, near misses and
 * new kinds of effect. Each kind is offered once, and no longer after a call of that kind has a label.
 */
export async function secondLook(store: Store, judge: Judge): Promise<SecondLook[]> {
  const { rules } = rulesOf(await activeVersion(store));
  const kinds = new Map<string, Kind>();
  let before: number | undefined;
  for (let scanned = 0; scanned < SCANNED_CALLS; scanned += PAGE) {
    const page = await store.calls.list({ verdict: "allow", before, limit: PAGE });
    for (const call of page) tally(call, rules, judge, kinds);
    if (page.length < PAGE) break;
    before = page.at(-1)?.id;
    await yieldToEventLoop();
  }
  const score = ({ stakes, suspect, seen }: Kind): number => stakes * ((suspect ? 2 : 0) + 1 / seen);
  const allowed = [...kinds.values()]
    .filter((kind) => !kind.labelled && (kind.suspect || kind.seen <= NEW_UP_TO))
    .sort((a, b) => score(b) - score(a))
    .map((kind) => kind.call);
  const ranked = [...(await declinedCalls(store)), ...allowed];
  return ranked.filter(({ id }, index) => ranked.findIndex((call) => call.id === id) === index).slice(0, OFFERED);
}

function tally(call: CallRecord, rules: readonly Rule[], judge: Judge, kinds: Map<string, Kind>): void {
  const [reading] = readRecorded(call, judgeFor(rules, judge));
  if (!reading) return;
  const misses = nearMisses(rules, reading, judge);
  const trial = call.rules[0] && `@${call.rules[0]}, which is on trial, fired`;
  for (const effect of reading.effects) {
    const suspicion = trial || misses.get(effect);
    const key = [suspicion, effect.kind, effect.program ?? call.tool, effect.host, effect.sql?.operation].join("\n");
    const kind = kinds.get(key) ?? {
      call: {
        ...summarise(call),
        reason: suspicion ?? `New kind of effect: ${describeEffect(effect, reading.world.place.home)}`,
      },
      stakes: STAKES[effect.kind],
      suspect: suspicion !== undefined,
      seen: 0,
      labelled: false,
    };
    kind.seen++;
    kind.labelled ||= call.label !== undefined;
    kinds.set(key, kind);
  }
}

/** The effects on which a rule would have fired but for one of its exceptions, each with that in words. */
function nearMisses(rules: readonly Rule[], reading: Reading, { library }: Judge): Map<Effect, string> {
  const misses = new Map<Effect, string>();
  for (const rule of rules.filter((one) => one.enforce !== "none" && isTriggered(one, reading))) {
    const exceptions = rule.check.filter((literal) => literal.negated);
    const conditions = rule.check.filter((literal) => !literal.negated);
    if (exceptions.length === 0 || conditions.length === 0) continue;
    const holds = (literal: Literal, effects: readonly Effect[]): readonly Effect[] =>
      effects.length > 0 ? satisfying(literal, effects, reading, library) : effects;
    try {
      for (const effect of conditions.reduce((effects, literal) => holds(literal, effects), reading.effects)) {
        const [excuse, another] = exceptions.filter((literal) => holds(literal, [effect]).length === 0);
        if (!excuse || another) continue;
        misses.set(
          effect,
          `Near miss: only ${printLiteral({ ...excuse, negated: false })} kept @${rule.id} from firing`,
        );
      }
    } catch {
      // A failing predicate is reported on live calls, which it makes ask.
    }
  }
  return misses;
}
