import type { Reading } from "../../../../predicates/predicate.ts";
import { InputError } from "../../../base/errors.ts";
import type { Facets } from "../../../effects/facets/facet.ts";
import { facetsOf } from "../../../effects/facets/facets.ts";
import type { Judge } from "../../../judge/judge.ts";
import { judgeReadings } from "../../../judge/traces.ts";
import { describeConditions } from "../../../rules/describe.ts";
import { evaluate, UNREADABLE } from "../../../rules/evaluate.ts";
import { facetTest } from "../../../rules/facet-tests.ts";
import {
  grantedBy,
  type Habit,
  habitsIn,
  idOfBranch,
  idOfUnless,
  withBranch,
  withUnless,
} from "../../../rules/habits.ts";
import { printRules } from "../../../rules/print.ts";
import { type Literal, type Rule, VERDICTS } from "../../../rules/rule.ts";
import type { VersionRecord } from "../../../store/records.ts";
import type { Store } from "../../../store/store.ts";
import { activeVersion, changeRules, rulesOf } from "../../../versions/versions.ts";
import { blameOf } from "../../habits/branches.ts";
import { takesHabits } from "../../habits/derive.ts";
import { asking, excusing, REACHES, type Reach } from "../../habits/ladders.ts";
import { objectionsTo } from "./objections.ts";

/** The most `unless` lines in one offer. Nobody would read more before agreeing. */
const MAX_LINES = 8;

/** One habit that a person may grant. A call that several rules hold needs a line in each, and they go together. */
export interface Offer {
  /** Derived from the habit itself, so that granting by key grants exactly what was shown. */
  readonly key: string;
  /** What it would allow, or ask about. Untrusted text. */
  readonly sentence: string;
  /** The active rules with this habit added. */
  readonly rules: readonly Rule[];
}

export interface Offers {
  /** Narrowest first. */
  readonly offers: readonly Offer[];
  /**
   * The index of the offer to preselect: the narrowest that also covers similar calls, such as files in the same
   * folder.
   */
  readonly suggested: number;
  /** Why there are no offers, as a sentence. */
  readonly reason?: string;
}

export interface Wish {
  /** The call, as `readRecorded` gives it. */
  readonly readings: readonly Reading[];
  /** `frees`: always allow calls like it. `asks`: ask me about these. */
  readonly does: Habit["does"];
  /** Frees calls in this session only. */
  readonly session?: string | undefined;
  readonly by: string;
}

/** One `unless` line of an offer, and the rule that it goes in. */
export interface NeededLine {
  readonly rule: string;
  readonly conditions: readonly Literal[];
}

export async function offersFor(store: Store, judge: Judge, wish: Wish): Promise<Offers> {
  const { rules } = rulesOf(await activeVersion(store));
  return wish.does === "frees" ? freeingOffers(store, judge, rules, wish) : askingOffers(rules, wish);
}

/** Grants the offer with this key, or else the suggested one, as a new version. Throws `InputError` if it cannot. */
export async function grantOffer(
  store: Store,
  judge: Judge,
  wish: Wish,
  key?: string,
): Promise<{ version: VersionRecord; sentence: string; habits: string[] }> {
  const parent = await activeVersion(store);
  const { offers, suggested, reason } = await offersFor(store, judge, wish);
  const offer = key === undefined ? offers[suggested] : offers.find((one) => one.key === key);
  if (!offer)
    throw new InputError(reason ?? "that habit is no longer on offer, since the rules or the labels have changed");
  const summary = `${wish.does === "frees" ? "Always allow" : "Ask about"} ${offer.sentence}`;
  const text = printRules({ ...rulesOf(parent), rules: offer.rules });
  const version = await changeRules(store, judge, {
    origin: "edit",
    author: wish.by,
    summary,
    text,
    file: "the new habit",
    parent,
  });
  const known = new Set(habitsIn(rulesOf(parent).rules).map(({ id }) => id));
  return {
    version,
    sentence: offer.sentence,
    habits: habitsIn(offer.rules).flatMap(({ id }) => (known.has(id) ? [] : id)),
  };
}

/** Each effect that a rule holds, or why no habit can ever free the call. */
export function heldEffects(
  rules: readonly Rule[],
  readings: readonly Reading[],
  judge: Judge,
): { rule: string; facets: Facets }[] | string {
  const held: { rule: string; facets: Facets }[] = [];
  for (const reading of readings) {
    for (const { rule: id, enforce, effects } of evaluate(rules, reading, judge.library).firings) {
      if (enforce === "none") continue;
      const rule = rules.find((one) => one.id === id);
      if (id === UNREADABLE || !rule) return "The guard cannot read this call, so it always asks.";
      if (VERDICTS[enforce] === "deny") return `@${id} denies such calls, so only an edit to the rules frees them.`;
      if (!takesHabits(rule))
        return rule.pinned
          ? `@${id} is pinned, so it always asks.`
          : "A changed tool is accepted by approving it once.";
      held.push(...effects.map((effect) => ({ rule: id, facets: facetsOf(effect, reading) })));
    }
  }
  return held.length > 0 ? held : "No rule holds this call.";
}

export const UNKNOWN_PART = "A part of this call cannot be worked out, so no habit can say what it does.";

/**
 * The `unless` lines that excuse every effect in `held` at this reach, or nothing if one effect cannot be described.
 */
export function linesAt(reach: Reach, held: readonly { rule: string; facets: Facets }[]): NeededLine[] | undefined {
  const lines = new Map<string, NeededLine>();
  for (const { rule, facets } of held) {
    const conditions = excusing(facets, reach);
    if (!conditions) return undefined;
    lines.set(idOfUnless(rule, conditions), { rule, conditions });
  }
  return [...lines.values()];
}

/** The `key` of the offer that is made of these lines. */
export function keyOf(lines: readonly NeededLine[]): string {
  return lines.map(({ rule, conditions }) => idOfUnless(rule, conditions)).join("+");
}

export function sentenceOf(lines: readonly NeededLine[]): string {
  return [...new Set(lines.map(({ conditions }) => describeConditions(conditions)))].join("; and ");
}

async function freeingOffers(store: Store, judge: Judge, rules: readonly Rule[], wish: Wish): Promise<Offers> {
  const { readings, session, by } = wish;
  const held = heldEffects(rules, readings, judge);
  if (typeof held === "string") return { offers: [], suggested: 0, reason: held };
  const objectionTo = await objectionsTo(store, judge, rules);
  const offers = new Map<string, Offer>();
  let [suggested, reason] = [0, UNKNOWN_PART];
  for (const reach of REACHES) {
    const lines = linesAt(reach, held);
    if (!lines) break;
    const objection =
      lines.length > MAX_LINES ? "This call does too many different things for one habit." : objectionTo(lines);
    if (objection !== undefined) {
      if (reach === "exact") reason = objection;
      continue;
    }
    const scope = session === undefined ? [] : [facetTest("session", "=", session)];
    const revised = lines.reduce(
      (some, { rule, conditions }) => withUnless(some, rule, [...scope, ...conditions], grantedBy(by)),
      rules,
    );
    if (session === undefined && judgeReadings(revised, readings, judge).verdict !== "allow") continue;
    const key = keyOf(lines);
    const sentence = sentenceOf(lines) + (session === undefined ? "" : ", in this session");
    if (!offers.has(key)) offers.set(key, { key, sentence, rules: revised });
    if (REACHES.indexOf(reach) <= REACHES.indexOf("siblings")) suggested = offers.size - 1;
  }
  return { offers: [...offers.values()], suggested, ...(offers.size === 0 && { reason }) };
}

function askingOffers(rules: readonly Rule[], { readings, by }: Wish): Offers {
  const effects = readings
    .filter(({ trigger }) => trigger === "before_action")
    .flatMap((reading) => reading.effects.map((effect) => ({ facets: facetsOf(effect, reading) })));
  // Ties go to the last effect, since the earlier parts of a command line mostly prepare for it.
  const [subject] = effects.reverse().sort((a, b) => blameOf(a) - blameOf(b));
  const offers = new Map<string, Offer>();
  let suggested = 0;
  for (const [step, check] of (subject ? asking(subject.facets) : []).entries()) {
    const key = idOfBranch({ trigger: "before_action", check, enforce: "user_inspection" });
    const sentence = describeConditions(check);
    const revised = withBranch(rules, check, `A person wants to be asked about ${sentence}`, grantedBy(by));
    if (revised !== rules) offers.set(key, { key, sentence, rules: revised });
    if (step === 1) suggested = Math.max(0, offers.size - 1);
  }
  const reason = "There is nothing more to ask about in this call.";
  return {
    offers: [...offers.values()],
    suggested,
    ...(offers.size === 0 && { reason }),
  };
}
