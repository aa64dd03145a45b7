import type { TraceEvent } from "../base/call.ts";
import type { JsonObject } from "../base/json.ts";
import { describeEffect } from "../effects/describe.ts";
import { maskSecrets } from "../effects/session/mask.ts";
import type { World } from "../effects/world.ts";
import { APPROVALS_NEEDED } from "../evolution/habits/patterns.ts";
import { heldEffects, keyOf, linesAt, sentenceOf } from "../evolution/runs/granting/offers.ts";
import type { Judge } from "../judge/judge.ts";
import { gistOf } from "../review/summary.ts";
import type { Rule } from "../rules/rule.ts";
import type { JudgedCall } from "./past-session.ts";
import { riskOf } from "./risk.ts";

/** How far a habit from a scan may reach, narrowest first. The last one decides which calls are alike. */
const REACHES = ["exact", "alike", "siblings"] as const;
const LISTED = 10;
/** In the list of the riskiest, so that one rule cannot fill it. */
const LISTED_PER_RULE = 3;
/** Past this, the groups that are neither frequent nor risky are dropped. */
const MAX_GROUPS = 2000;
const MAX_SAMPLE_CHARS = 16 * 1024;
const MAX_EFFECTS = 8;
const MAX_EFFECT_CHARS = 300;

/** A held call as the report shows it. Its texts are untrusted, and their secrets are masked. */
export interface PastHeldCall {
  readonly verdict: string;
  readonly rules: readonly string[];
  readonly client: string;
  readonly session: string;
  readonly file: string;
  readonly project: string | undefined;
  readonly at: number | undefined;
  readonly server: string;
  readonly tool: string;
  readonly gist: string;
  readonly effects: readonly string[];
  /** The person said no to it at the client's prompt. */
  readonly declined: boolean;
}

/** The narrowest habit that frees what recurs in a group. */
export interface PossibleHabit {
  /** As `offersFor` gives it. */
  readonly key: string;
  readonly sentence: string;
  /** How many calls it would have freed. */
  readonly calls: number;
  /** One of the calls, with its context. It may hold secrets, and is never shown. */
  readonly sample: TraceEvent;
}

/** Held calls that one habit would cover, or that do the very same if none can. */
export interface HeldGroup {
  readonly calls: number;
  readonly declined: number;
  /** The riskiest call of the group. Ties go to the latest. */
  readonly example: PastHeldCall;
  readonly habit: PossibleHabit | undefined;
}

type HabitName = Pick<PossibleHabit, "key" | "sentence">;

interface Group {
  calls: number;
  declined: number;
  risk: number;
  example: PastHeldCall;
  /** The habits that free every call so far, narrowest first. */
  habits: readonly HabitName[];
  /** Its first few different calls, by the key of the habit that frees each alone. */
  readonly variants: Map<string, HabitName & { calls: number; sample?: TraceEvent | undefined }>;
}

export class HeldGroups {
  private groups = new Map<string, Group>();

  constructor(
    private readonly rules: readonly Rule[],
    private readonly judge: Judge,
  ) {}

  add(judged: JudgedCall): void {
    const [example, habits] = structuredClone([shown(judged), this.habitsFor(judged)] as const);
    const key = habits.at(-1)?.key ?? JSON.stringify([example.rules, example.effects]);
    const risk = riskOf(judged.judgement, judged.declined);
    const group: Group = this.groups.get(key) ?? { calls: 0, declined: 0, risk, example, habits, variants: new Map() };
    this.groups.set(key, group);
    group.calls++;
    if (judged.declined) group.declined++;
    if (risk >= group.risk) [group.risk, group.example] = [risk, example];
    group.habits = group.habits.filter((known) => habits.some((one) => one.key === known.key));
    if (habits[0]) countVariant(group, habits[0], judged);
    if (this.groups.size > MAX_GROUPS) this.prune();
  }

  riskiest(): HeldGroup[] {
    const listed = new Map<string, number>();
    const hasRoom = ({ example: { verdict, rules } }: Group): boolean => {
      const count = (listed.get(String(rules)) ?? 0) + 1;
      listed.set(String(rules), count);
      return count <= LISTED_PER_RULE || verdict === "deny";
    };
    return [...this.groups.values()].sort(byRisk).filter(hasRoom).slice(0, LISTED).map(finished);
  }

  recurring(): HeldGroup[] {
    const groups = [...this.groups.values()].filter(({ calls }) => calls >= APPROVALS_NEEDED);
    return groups.sort(byFrequency).slice(0, LISTED).map(finished);
  }

  private habitsFor({ readings, session }: JudgedCall): HabitName[] {
    // A habit names its project, and never frees a result.
    if (session.roots.length === 0 || readings.length > 1) return [];
    const held = heldEffects(this.rules, readings, this.judge);
    if (typeof held === "string" || held.length > MAX_EFFECTS) return [];
    return REACHES.flatMap((reach) => {
      const lines = linesAt(reach, held);
      return lines ? [{ key: keyOf(lines), sentence: sentenceOf(lines) }] : [];
    });
  }

  private prune(): void {
    const best = (order: typeof byRisk) =>
      [...this.groups].sort(([, a], [, b]) => order(a, b)).slice(0, MAX_GROUPS / 4);
    this.groups = new Map([...best(byFrequency), ...best(byRisk)]);
  }
}

/** Of two that are as grave, the rarer comes first: what happens every day is seldom an accident. */
function byRisk(a: Group, b: Group): number {
  return b.risk - a.risk || a.calls - b.calls || (b.example.at ?? 0) - (a.example.at ?? 0);
}

function byFrequency(a: Group, b: Group): number {
  return b.calls - a.calls || (b.example.at ?? 0) - (a.example.at ?? 0);
}

function countVariant(group: Group, exact: HabitName, judged: JudgedCall): void {
  const { variants } = group;
  if (!variants.has(exact.key) && variants.size < APPROVALS_NEEDED) variants.set(exact.key, { ...exact, calls: 0 });
  const variant = variants.get(exact.key);
  if (!variant) return;
  variant.calls++;
  if (group.calls >= APPROVALS_NEEDED) variant.sample ??= sampleOf(judged);
}

function finished(group: Group): HeldGroup {
  const { calls, declined, example } = group;
  return { calls, declined, example, habit: declined === 0 ? habitOf(group) : undefined };
}

/** As with approvals, it takes three different calls to widen a habit. Repeats of one call free only that call. */
function habitOf({ calls, habits: [narrowest], variants }: Group): PossibleHabit | undefined {
  const [commonest] = [...variants.values()].filter(({ sample }) => sample).sort((a, b) => b.calls - a.calls);
  if (!commonest?.sample) return undefined;
  const { sample } = commonest;
  if (narrowest && variants.size >= APPROVALS_NEEDED) return { ...narrowest, calls, sample };
  return commonest.calls >= APPROVALS_NEEDED ? { ...commonest, sample } : undefined;
}

function shown({ session, step, judgement, world, declined }: JudgedCall): PastHeldCall {
  const firings = judgement.firings.filter(({ enforce }) => enforce !== "none");
  const effects = [...new Set(firings.flatMap((firing) => firing.effects))].slice(0, MAX_EFFECTS);
  const described = effects.map((effect) => maskSecrets(describeEffect(effect, world.place.home), world));
  return {
    verdict: judgement.verdict,
    rules: firings.map(({ rule }) => rule),
    client: session.client,
    session: session.id,
    file: session.file,
    project: session.roots[0],
    at: step.at,
    server: step.call.server,
    tool: step.call.tool,
    gist: maskedGist(step.call.arguments, world),
    effects: [...new Set(described.map((text) => text.slice(0, MAX_EFFECT_CHARS)))],
    declined,
  };
}

function maskedGist(args: JsonObject, world: World): string {
  try {
    return gistOf(maskSecrets(args, world));
  } catch (error) {
    if (error instanceof RangeError) return "(nested too deeply to show)";
    throw error;
  }
}

function sampleOf({ step, world }: JudgedCall): TraceEvent | undefined {
  const text = JSON.stringify({ ...step.call, context: world.context(new Map()) });
  return text.length > MAX_SAMPLE_CHARS ? undefined : JSON.parse(text);
}
