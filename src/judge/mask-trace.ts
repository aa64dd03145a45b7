import type { Trace, TraceEvent } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import { readCall, readResult } from "../effects/read.ts";
import { maskArguments, maskSecrets } from "../effects/session/mask.ts";
import { resultText } from "../effects/session/result-text.ts";
import type { World } from "../effects/world.ts";
import { emptyDisk, RecordingWorld } from "./context.ts";
import type { Judge } from "./judge.ts";
import { placeOf } from "./traces.ts";

/** A trace as the store may keep it: with its secrets masked and its results bounded, like live calls. */
export function maskTrace(trace: Trace, judge: Judge, salt: string): Trace {
  const place = placeOf(trace, judge);
  const notes = new Map<string, Json>();
  const world = new RecordingWorld({
    place,
    mappings: judge.mappings,
    salt,
    notes,
    disk: emptyDisk,
    callsLastMinute: 1,
  });
  const events = trace.events.map((event): TraceEvent => {
    const masked = { ...event, arguments: maskArguments(event, world) };
    if (event.result === undefined) return masked;
    const { effects } = readCall(event, world);
    for (const [key, value] of readResult(event, effects, event.result, world).notes) notes.set(key, value);
    return { ...masked, result: maskedStart(event.result, LIMITS.heldResultChars, world) };
  });
  return { ...trace, events };
}

/** The start of a result's text. More is masked than kept, so that the cut cannot leave half a secret unrecognised. */
export function maskedStart(result: Json, chars: number, world: World): string {
  return maskSecrets(resultText(result).slice(0, chars + 2 * LIMITS.storedResultChars), world).slice(0, chars);
}
