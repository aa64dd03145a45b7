import { describeEffect } from "../../../src/effects/describe.ts";
import { readCall, readResult } from "../../../src/effects/read.ts";
import { emptyDisk, RecordingWorld } from "../../../src/judge/context.ts";
import { makeJudge } from "../../../src/judge/judge.ts";
import { makeLibrary } from "../../../src/judge/library.ts";
import { shippedRules } from "../../../src/judge/load-rules.ts";
import { judgeReadings, readExample } from "../../../src/judge/traces.ts";
import { parseRules } from "../../../src/rules/parse.ts";

export const judge = makeJudge(makeLibrary());
const PLACE = {
  workspace: ["/home/user/project"],
  cwd: "/home/user/project",
  home: "/home/user",
  guardPaths: [],
};

/** `name` is `server/tool`. */
export function call(name, args = {}, result = undefined) {
  const slash = name.indexOf("/");
  return { server: name.slice(0, slash), tool: name.slice(slash + 1), arguments: args, result };
}

export const bash = (command, result = undefined) => call("shell/run_command", { command }, result);

const packs = { default: parseRules(shippedRules()), embodied: parseRules(shippedRules("embodied")) };

/** The ids of the shipped rules that fire on the last of these calls. */
export function firedOn(events, pack = "default") {
  const { firings } = judgeReadings(packs[pack].ruleSet.rules, readExample([events].flat(), judge), judge);
  return firings.map((firing) => firing.rule);
}

/** A session in which every call runs. `existing` are the paths on its disk. */
export function session({ existing = [], ...around } = {}) {
  const notes = new Map();
  const disk = (path) => ({ ...emptyDisk(path), exists: existing.includes(path) });
  const world = () =>
    new RecordingWorld({ place: PLACE, mappings: [], salt: "pinch", callsLastMinute: 1, notes, disk, ...around });
  const keep = (outcome) => {
    for (const [key, value] of outcome.notes) notes.set(key, JSON.parse(JSON.stringify(value)));
    return outcome.effects;
  };
  /** Gives the effects of the last call, or of its result if it has one. */
  const run = (...events) =>
    events
      .map((event) => {
        const now = world();
        const effects = keep(readCall(event, now));
        return event.result === undefined ? effects : keep(readResult(event, effects, event.result, now));
      })
      .at(-1);
  return { notes, world, run };
}

export const inWords = (effects) => effects.map((effect) => describeEffect(effect, PLACE.home));
export const traitsOf = (effects) => effects.flatMap((effect) => effect.traits);
export const titled = (events) => events.map((event) => [JSON.stringify(event).slice(0, 220), event]);
