import { homedir } from "node:os";
import { posix } from "node:path";
import type { Reading } from "../../predicates/predicate.ts";
import type { Call, DiskEntry, Note, Place, Trace, TraceEvent, Trigger, Verdict } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import type { Effect } from "../effects/effect.ts";
import { isAbsolute, isUnder } from "../effects/paths.ts";
import { readCall, readDefinitionChange, readResult } from "../effects/read.ts";
import type { World } from "../effects/world.ts";
import { evaluate, type Judgement, judgementOf } from "../rules/evaluate.ts";
import type { Rule } from "../rules/rule.ts";
import { emptyDisk, RecordingWorld, replayedWorld } from "./context.ts";
import { lookAtDisk, portablePath } from "./disk.ts";
import type { Judge } from "./judge.ts";
import { TimeSlice } from "./off-thread/time-slice.ts";
import { SessionNotes } from "./session-notes.ts";
import { judgeFor } from "./specialities.ts";
import { DiskSurvey } from "./survey/survey.ts";

/** What rules see before a call runs: the call itself, and the change to its tool if there was one. */
export function readingsBefore(call: Call, effects: readonly Effect[], world: World): Reading[] {
  const readings: Reading[] = [{ trigger: "before_action", call, effects, world }];
  if (world.previousDefinition) {
    readings.push({ trigger: "state_change", call, effects: readDefinitionChange(world), world });
  }
  return readings;
}

/** What rules see of a result, and what the session learns from it. */
export function readingAfter(
  call: Call,
  effects: readonly Effect[],
  result: Json,
  world: World,
): { reading: Reading; notes: readonly Note[] } {
  // An unreadable part of the call was asked about before it ran, and must not hold its result too.
  const settled = effects.map(
    (effect): Effect => (effect.kind === "unreadable" ? { ...effect, kind: "action" } : effect),
  );
  const after = readResult(call, settled, result, world);
  return { reading: { trigger: "after_action", call, effects: after.effects, world }, notes: after.notes };
}

/** The one way from readings to a verdict, for live calls, `check`, replay and evolution alike. */
export function judgeReadings(rules: readonly Rule[], readings: readonly Reading[], judge: Judge): Judgement {
  const [only, second] = readings;
  if (only && !second) return evaluate(rules, only, judge.library);
  const judgements = readings.map((reading) => evaluate(rules, reading, judge.library));
  return judgementOf(
    judgements.flatMap(({ firings }) => firings),
    judgements.flatMap(({ excuses }) => excuses),
  );
}

/** The strictest verdict on any of a trace's calls, and the ids of all rules that fire. */
export function checkTrace(rules: readonly Rule[], trace: Trace, judge: Judge): { verdict: Verdict; rules: string[] } {
  const { verdict, firings } = judgeReadings(rules, readTrace(trace, judgeFor(rules, judge)).flat(), judge);
  return { verdict, rules: [...new Set(firings.map((firing) => firing.rule))] };
}

/** Reads a trace as one session in which every call ran. Gives the readings of each event. */
export function readTrace(trace: Trace, judge: Judge): Reading[][] {
  return readEvents(trace.events, placeOf(trace, judge), lookAtDisk, judge);
}

const EXAMPLE_PLACE: Place = {
  workspace: ["/home/user/project"],
  cwd: "/home/user/project",
  home: "/home/user",
  guardPaths: ["/home/user/.autospec"],
};

/** The readings of an example's last call. Examples mean the same on every machine, so they get a made-up one. */
export function readExample(events: readonly TraceEvent[], judge: Judge): Reading[] {
  return readEvents(events, EXAMPLE_PLACE, emptyDisk, { ...judge, surveysDisk: false }).at(-1) ?? [];
}

/** Reads a recorded call again, in the context that it had. A verdict is about a call or about its result, never both. */
export function readRecorded(record: TraceEvent & { readonly trigger: Trigger }, judge: Judge): Reading[] {
  const isResult = record.trigger === "after_action";
  const readings = readTrace(
    { events: [{ ...record, result: isResult ? (record.result ?? "") : undefined }] },
    judge,
  ).flat();
  return isResult ? readings.filter(({ trigger }) => trigger === "after_action") : readings;
}

function readEvents(
  events: readonly TraceEvent[],
  start: Place,
  disk: (path: string) => DiskEntry,
  judge: Judge,
): Reading[][] {
  const { mappings, skips } = judge;
  const session = new SessionNotes();
  // A trace has no clock, so all of it counts as one minute.
  const counts = new Map<string, number>();
  return events.map(({ server, tool, arguments: args, result, cwd, context }) => {
    const call = { server, tool, arguments: args };
    const callsLastMinute = (counts.get(`${server}/${tool}`) ?? 0) + 1;
    counts.set(`${server}/${tool}`, callsLastMinute);
    const folder = cwd === undefined ? undefined : folderOf(cwd, start.home, start.cwd);
    const place = folder === undefined ? start : { ...start, cwd: folder, clientFolder: folder };
    const world = context
      ? replayedWorld(context, mappings, skips)
      : new RecordingWorld({
          place,
          mappings,
          salt: "",
          notes: session.snapshot(),
          disk,
          survey: judge.surveysDisk ? new DiskSurvey(place, Number.POSITIVE_INFINITY) : undefined,
          callsLastMinute,
          skips,
        });
    const slice = context && judge.rereadsBriefly ? new TimeSlice(LIMITS.timeSlice.recorded) : undefined;
    const readings = readEvent(call, result, slice ? { ...world, timeSlice: slice } : world, session);
    slice?.lift();
    return readings;
  });
}

function readEvent(call: Call, result: Json | undefined, world: World, session: SessionNotes): Reading[] {
  const before = readCall(call, world);
  session.add(before.notes);
  const readings = readingsBefore(call, before.effects, world);
  if (result === undefined) return readings;
  const after = readingAfter(call, before.effects, result, world);
  session.add(after.notes);
  return [...readings, after.reading];
}

/** Where clients and people keep a repository's worktrees inside it. A trace has no `.git` to tell. */
const NESTED_WORKTREE = /^(.+?)\/\.(?:claude\/)?worktrees\/./;

/** A trace may come from another machine, whose home folder shows in its workspace. */
export function placeOf(trace: Trace, judge: Judge): Place {
  const workspace = trace.workspace ?? judge.defaultWorkspace;
  const ownHome = portablePath(homedir());
  const folder = folderOf(workspace, ownHome);
  const theirHome = /^(?:[A-Za-z]:)?\/(?:home|Users)\/[^/]+/.exec(folder)?.[0];
  const home = theirHome && !folder.startsWith(`${ownHome}/`) ? theirHome : ownHome;
  const repository = NESTED_WORKTREE.exec(folder)?.[1];
  const folders = repository === undefined || isUnder(home, repository) ? [folder] : [folder, repository];
  return { workspace: folders, cwd: folder, home, guardPaths: [...judge.guardPaths, `${home}/.autospec`] };
}

/** A folder named in a trace, in the form that effects use. A relative one starts from `base`, if there is one. */
export function folderOf(typed: string, home: string, base?: string): string {
  const path = typed.replaceAll("\\", "/").replace(/^~(?=\/|$)/, () => home);
  return posix.normalize(base === undefined || isAbsolute(path) ? path : `${base}/${path}`).replace(/(.)\/$/, "$1");
}
