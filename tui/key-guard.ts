import type { Key } from "./keys.ts";

/** How long a subject must be on screen before a key can act on it. Longer than a keyboard's usual repeat delay. */
export const SETTLE_MS = 700;
/** Keys closer together than this are typing, or one key repeating. */
const QUIET_MS = 250;
/** The longest delay before a held key starts to repeat, on any keyboard setting. */
const FIRST_REPEAT_MS = 2100;
/** The longest gap between its later repeats. */
export const NEXT_REPEAT_MS = 130;

/**
 * Decides whether a key that approves, labels, grants or confirms was pressed on purpose. The subject is a string that
 * names what the key would act on, such as `held:7`.
 */
export class KeyGuard {
  private subject: string | undefined;
  private settling: Delay | undefined;
  private isSettled = false;
  private last = { name: "", at: Number.NEGATIVE_INFINITY };
  private previous = this.last;
  /** An answer that waits to see whether its key is being held down. */
  private postponed: Delay | undefined;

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
    if (name === this.last.name) this.postponed?.cancel();
    this.previous = this.last;
    this.last = { name, at: performance.now() };
  }

  get repeating(): boolean {
    return this.againWithin(QUIET_MS);
  }

  /** Whether the last key followed another as closely as the letters of a word do. */
  get typing(): boolean {
    return this.last.at - this.previous.at < QUIET_MS;
  }

  /** Runs `act` if the last key was meant for `subject`. Otherwise says why not. */
  admit(subject: string | undefined, act: () => void): string | undefined {
    if (this.repeating) return "the key is held down";
    if (!this.settledOn(subject)) return "the screen has only just changed";
    if (this.typing) return "it came too soon after another key";
    // The first repeat of a held key looks like a second press. So wait, and drop it if another repeat follows.
    if (this.againWithin(FIRST_REPEAT_MS)) this.postponed = delay(NEXT_REPEAT_MS, act);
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

/** A timer that lets pending input be read first. If the event loop was blocked, a plain timer would overtake those keys. */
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
