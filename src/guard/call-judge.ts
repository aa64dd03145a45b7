import type { CallContext, Note } from "../base/call.ts";
import { messageOf } from "../base/errors.ts";
import type { Json, JsonObject } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { Soon } from "../base/soon.ts";
import type { Effect } from "../effects/effect.ts";
import type { Survey } from "../effects/loss/stake.ts";
import { type EffectsAndNotes, readCall, unreadableCall } from "../effects/read.ts";
import { maskArguments, maskSecrets } from "../effects/session/mask.ts";
import type { World } from "../effects/world.ts";
import { RecordingWorld, type WorldSources } from "../judge/context.ts";
import { lookAtDisk } from "../judge/disk.ts";
import { judgeInSteps, packEffects, unpackEffects } from "../judge/off-thread/in-steps.ts";
import type { ReaderJob, ThreadReport } from "../judge/off-thread/job.ts";
import { isLargerThan, type SliceLimits, TimeSlice } from "../judge/off-thread/time-slice.ts";
import { liveSurvey } from "../judge/survey/survey.ts";
import { judgeReadings, readingAfter, readingsBefore } from "../judge/traces.ts";
import type { Judgement } from "../rules/evaluate.ts";
import type { Services } from "./services.ts";
import type { LiveSession } from "./session/live-session.ts";

/** A live call, or its result, with its effects and its verdict. */
export interface Judged {
  readonly world: RecordingWorld;
  readonly effects: readonly Effect[];
  readonly notes: readonly Note[];
  /** The arguments as the log may keep them. */
  readonly maskedArguments: JsonObject;
  /** What a reader thread looked at, which `world` has not seen. */
  readonly threadContext?: CallContext;
  readonly judgement: Judgement;
  /** Of the rules that judged it. */
  readonly version: number;
  readonly by: CallJudge;
}

/** A result is read in one go, which takes time for each effect of its call. */
const MAX_QUICK_EFFECTS = 1000;

/** Reads a call or its result and gives the verdict: at once if that is quick, or else in a reader thread. */
export class CallJudge {
  private readonly limits: SliceLimits & { readonly textChars: number };

  constructor(
    private readonly services: Services,
    private readonly session: LiveSession,
    private readonly job: Omit<ReaderJob, "noteKeys" | "result">,
  ) {
    this.limits = services.isShared ? LIMITS.timeSlice.shared : LIMITS.timeSlice.alone;
  }

  /** `undefined` if it would keep other calls waiting. */
  quickly(): Judged | undefined {
    const { judge, active, isShared } = this.services;
    const { call, surroundings, surveySince } = this.job;
    if (isLargerThan(this.limits.textChars, call.arguments)) return undefined;
    const slice = new TimeSlice(this.limits);
    // A survey waits for git.
    const survey = liveSurvey(surroundings.place, surveySince, isShared ? () => slice.giveUp() : undefined);
    const world = this.newWorld(survey, slice);
    const { effects, notes } = readCall(call, world);
    if (slice.isOver) return undefined;
    const maskedArguments = maskArguments(call, world);
    if (slice.isOver) return undefined;
    slice.lift();
    const judgement = judgeReadings(active.rules, readingsBefore(call, effects, world), judge);
    return {
      world,
      effects,
      notes,
      maskedArguments,
      threadContext: undefined,
      judgement,
      version: active.version,
      by: this,
    };
  }

  /** `catchUp` runs after the reading, since the rules may have changed meanwhile. */
  async offThread(catchUp: () => Promise<unknown>): Promise<Judged> {
    const { call, surroundings } = this.job;
    const world = this.newWorld(liveSurvey(surroundings.place, undefined));
    const { effects, notes, call: more } = await this.readInThread(world);
    const maskedArguments = more?.maskedArguments ?? maskSecrets(call.arguments, world);
    await catchUp();
    const { judge, active } = this.services;
    const judgement = await judgeInSteps(active.rules, readingsBefore(call, effects, world), judge);
    return { ...more, world, effects, notes, maskedArguments, judgement, version: active.version, by: this };
  }

  result(before: Judged, result: Json): Soon<Judged> {
    if (before.effects.length > MAX_QUICK_EFFECTS || isLargerThan(this.limits.textChars, result)) {
      return this.resultOffThread(before, result);
    }
    const { judge, active } = this.services;
    const { world, maskedArguments, threadContext } = before;
    const { reading, notes } = readingAfter(this.job.call, before.effects, result, world);
    const judgement = judgeReadings(active.rules, [reading], judge);
    const { effects } = reading;
    return { world, effects, notes, maskedArguments, threadContext, judgement, version: active.version, by: this };
  }

  private async resultOffThread(before: Judged, value: Json): Promise<Judged> {
    const { world } = before;
    const { effects, notes } = await this.readInThread(world, { value, effects: await packEffects(before.effects) });
    const { judge, active } = this.services;
    const reading = { trigger: "after_action", call: this.job.call, effects, world } as const;
    const judgement = await judgeInSteps(active.rules, [reading], judge);
    return { ...before, effects, notes, judgement, version: active.version, by: this };
  }

  /** Never rejects: a missed deadline is an `unreadable` effect, like any other failure to read. */
  private async readInThread(
    world: World,
    result?: ReaderJob["result"],
  ): Promise<EffectsAndNotes & Pick<ThreadReport, "call">> {
    const job = { ...this.job, noteKeys: this.session.noteKeys(), result };
    try {
      const report = await this.services.readers.read(job, (key) => world.note(key));
      return { ...report, effects: await unpackEffects(report.effects) };
    } catch (error) {
      return { effects: [unreadableCall(messageOf(error))], notes: [] };
    }
  }

  private newWorld(survey: Survey, timeSlice?: TimeSlice): RecordingWorld {
    const { place, mappings, skips, salt, callsLastMinute, caller, session, definition, previousDefinition } =
      this.job.surroundings;
    // Field by field: a spread here shows in the time of every call.
    return new RecordingWorld({
      place,
      mappings,
      skips,
      salt,
      callsLastMinute,
      caller,
      session,
      definition,
      previousDefinition,
      notes: this.session,
      disk: lookAtDisk,
      survey,
      timeSlice,
    } satisfies Record<keyof WorldSources, unknown>);
  }
}

/** All that the verdict depended on, whichever thread looked at it. */
export function contextOf({ world, threadContext: read }: Judged, session: LiveSession): CallContext {
  const own = world.context(session.flags);
  if (!read) return own;
  return {
    ...own,
    notes: (read.notes || own.notes) && { ...own.notes, ...read.notes },
    disk: (read.disk || own.disk) && { ...own.disk, ...read.disk },
    worktrees: read.worktrees ?? own.worktrees,
    losses: read.losses,
  };
}
