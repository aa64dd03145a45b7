import { InputError } from "../base/errors.ts";
import { type ExplainedEffect, type Explanation, explain } from "../judge/explain.ts";
import type { Judge } from "../judge/judge.ts";
import { judgeFor } from "../judge/specialities.ts";
import { readRecorded } from "../judge/traces.ts";
import { describeConditions } from "../rules/describe.ts";
import { habitsIn } from "../rules/habits.ts";
import { printCheck } from "../rules/print.ts";
import type { Rule } from "../rules/rule.ts";
import type { CallRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { activeVersion, rulesOf } from "../versions/versions.ts";
import { argumentParts, definitionPart } from "./parts.ts";
import type { CallDetail, FiredRule, Part } from "./review.ts";
import { summarise } from "./summary.ts";

const EARLIER_CALLS = 5;

export async function recordedCall(store: Store, id: number): Promise<CallRecord> {
  const call = await store.calls.get(id);
  if (!call) throw new InputError(`there is no call ${id}`);
  return call;
}

/** Explains a recorded call by the rules of the version that judged it. */
export async function callDetail(store: Store, judge: Judge, id: number): Promise<CallDetail> {
  const call = await recordedCall(store, id);
  const [version, earlier] = await Promise.all([
    store.versions.get(call.version),
    store.calls.list({ session: call.session, before: id, limit: EARLIER_CALLS }),
  ]);
  const { rules } = rulesOf(version ?? (await activeVersion(store)));
  const explanation = explain(rules, readRecorded(call, judgeFor(rules, judge)), judge);
  const fired = explanation.effects.filter((effect) => effect.rules.some((rule) => call.rules.includes(rule)));
  const firedWords = new Set(fired.map((effect) => effect.description));
  const words = new Set([...firedWords, ...informative(explanation.effects).map((effect) => effect.description)]);
  const spans = call.trigger === "after_action" ? [] : fired.map(({ effect }) => effect.span);
  return {
    ...summarise(call),
    version: call.version,
    cwd: call.context.place.cwd,
    effects: [...words].map((description) => ({ description, fired: firedWords.has(description) })),
    firings: call.rules.map((rule) => firingOf(rule, call, rules, explanation)),
    habits: habitsIn(rules)
      .filter(({ id: habit }) => call.habits?.includes(habit))
      .map(({ id: habit, rule, conditions }) => ({ id: habit, rule, text: describeConditions(conditions) })),
    parts: withSurroundings(argumentParts(call.arguments, spans), call),
    earlier: earlier.reverse().map(summarise),
  };
}

/** Leaves out a plain "runs rm" where another effect, such as "deletes x", says what that program does. */
function informative(effects: readonly ExplainedEffect[]): ExplainedEffect[] {
  const understood = new Set(effects.flatMap(({ effect }) => (effect.kind === "run" ? [] : (effect.program ?? []))));
  return effects.filter(
    ({ effect: { kind, traits, program = "" } }) => kind !== "run" || traits.length > 0 || !understood.has(program),
  );
}

/** `id` comes from the record and not from judging the call again, because a predicate may have changed since. */
function firingOf(id: string, call: CallRecord, rules: readonly Rule[], { firings }: Explanation): FiredRule {
  const rule = rules.find((one) => one.id === id);
  if (rule) return { rule: id, because: rule.because, check: printCheck(rule.check), enforce: rule.enforce };
  return { rule: id, because: firings.find((firing) => firing.rule === id)?.because, enforce: call.enforcement };
}

/** Adds a changed tool definition and the result to the arguments. What the call was held for comes first. */
function withSurroundings(args: readonly Part[], { context, result, trigger }: CallRecord): Part[] {
  const { previousDefinition, definition } = context;
  const change = previousDefinition && definition ? [definitionPart(previousDefinition, definition)] : [];
  const returned = result === undefined ? [] : [{ name: "start of result", text: result, marks: [] }];
  return trigger === "after_action" ? [...returned, ...args] : [...change, ...args, ...returned];
}
