import { elapsedMs } from "../../base/clock.ts";
import { isObject, type Json } from "../../base/json.ts";
import type { TimeLimit } from "../../effects/world.ts";

export interface SliceLimits {
  readonly ms?: number;
  /** Unlike time, steps run out at the same point on a busy machine. */
  readonly steps?: number;
  /** Of one piece of code, since a parser cannot be interrupted. */
  readonly codeChars: number;
}

/** A small value, such as a number, takes about as long to go through as this much text. */
const CHARS_PER_VALUE = 32;

/** How long a reading may keep its thread from other work. The clock starts when it is made. */
export class TimeSlice implements TimeLimit {
  /** The reading was cut short, so its effects are not all there. */
  isOver = false;
  private deadline: number;
  private stepsLeft: number;
  private codeChars: number;

  constructor({ ms = Number.POSITIVE_INFINITY, steps = Number.POSITIVE_INFINITY, codeChars }: SliceLimits) {
    this.deadline = elapsedMs() + ms;
    this.stepsLeft = steps;
    this.codeChars = codeChars;
  }

  check(codeChars = 0): void {
    if (this.isOver || codeChars > this.codeChars || --this.stepsLeft < 0 || elapsedMs() > this.deadline) this.giveUp();
  }

  giveUp(): never {
    this.isOver = true;
    throw new Error("it takes too long to read while others wait");
  }

  /** Ends the limits. A world outlives its reading, and is asked again when the result comes. */
  lift(): void {
    this.isOver = false;
    this.stepsLeft = Number.POSITIVE_INFINITY;
    this.deadline = Number.POSITIVE_INFINITY;
    this.codeChars = Number.POSITIVE_INFINITY;
  }
}

export function isLargerThan(chars: number, value: Json): boolean {
  return charsLeftAfter(value, chars) < 0;
}

function charsLeftAfter(value: Json | undefined, chars: number): number {
  let left = chars - CHARS_PER_VALUE;
  if (typeof value === "string") return left - value.length;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && left >= 0; index++) left = charsLeftAfter(value[index], left);
  } else if (isObject(value)) {
    for (const key in value) {
      if (left < 0) break;
      left = charsLeftAfter(value[key], left - key.length);
    }
  }
  return left;
}
