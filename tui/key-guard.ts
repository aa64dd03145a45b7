import type { Key } from "./keys.ts";

/** How long a call is on screen before it can be answered. Longer than a keyboard's usual delay before it repeats. */
export const SETTLE_MS = 700;
/** Keys closer together than this are typing, or one key repeating. */
const QUIET_MS = 250;
/** A held key starts to repeat within the first time, on any keyboard setting, and then repeats within the second. */
const FIRST_REPEAT_MS = 2100;
export const NEXT_REPEAT_MS = 130;

/** Decides whether a key that answers or labels a call was meant for the call on screen. */
export class KeyGuard {
  private subject: string | undefined;
  private settling: Delay | undefined;
  private isSettled = false;
  private last = { name: "", at: Number.NEGATIVE_INFINITY };
  private previous = this.last;
  /** An answer that waits to see whether its key is being held down. */
  private doubted: Delay | undefined;

  constructor(private readonly onSettled: () => void) {}

  /** Whether `subject` has been on screen for long enough. */
  settledOn(subject: string | undefined): boolean {
    return this.isSettled && subject === this.subject;
  }

  /** Records what the terminal shows now, or `undefined` if nothing on it can be answered. */
  shown(subject: string | undefined): void {
    if (subject === this.subject) return;
    this.subject = subject;
    this.isSettled = false;
    this.settling?.cancel();
    if (subject === undefined) return;
    this.settling = delay(SETTLE_MS, () => {
      this.isSettled = true;
      this.onSettled();
    });
  }

  /** Call this for every key, before `repeating` or `admit`. */
  pressed({ name }: Key): void {
    if (name === this.last.name) this.doubted?.cancel();
    this.previous = this.last;
    this.last = { name, at: performance.now() };
  }

  get repeating(): boolean {
    return this.againWithin(QUIET_MS);
  }

  /** Runs `act` if the last key was meant for `subject`. Otherwise says why not. */
  admit(subject: string | undefined, act: () => void): string | undefined {
    if (this.repeating) return "the key is held down";
    if (!this.settledOn(subject)) return "this call has only just come on screen";
    if (this.last.at - this.previous.at < QUIET_MS) return "it came too soon after another key";
    // The first repeat of a held key looks like a second press. Only the repeat after it gives it away.
    if (this.againWithin(FIRST_REPEAT_MS)) this.doubted = delay(NEXT_REPEAT_MS, act);
    else act();
    return undefined;
  }

  private againWithin(ms: number): boolean {
    return this.last.name === this.previous.name && this.last.at - this.previous.at < ms;
  }
}

interface Delay {
  cancel(): void;
}

/** A timer that fires after pending input. A plain one, after a busy spell, would fire before keys pressed earlier. */
function delay(ms: number, then: () => void): Delay {
  let immediate: NodeJS.Immediate | undefined;
  const timer = setTimeout(() => {
    immediate = setImmediate(then);
  }, ms);
  return {
    cancel() {
      clearTimeout(timer);
      clearImmediate(immediate);
    },
  };
}
