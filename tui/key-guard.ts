import type { Key } from "./keys.ts";

/** How long a call is on screen before it can be answered. Longer than a keyboard's usual delay before it repeats. */
export const SETTLE_MS = 700;
/** Keys closer together than this are typing, or one key repeating. */
export const QUIET_MS = 250;
/** The longest delay before repeating that keyboards offer, and the time within which the next repeat then follows. */
const FIRST_REPEAT_MS = 2100;
export const NEXT_REPEAT_MS = 130;

/** Decides whether a key that answers or labels a call was meant for the call on screen. */
export class KeyGuard {
  private subject: string | undefined;
  private settleTimer: NodeJS.Timeout | undefined;
  private isSettled = false;
  private last = { name: "", at: Number.NEGATIVE_INFINITY };
  private previous = this.last;
  private waiting: NodeJS.Timeout | undefined;

  constructor(private readonly onSettled: () => void) {}

  /** Whether `subject` has been on screen for long enough. */
  settledOn(subject: string | undefined): boolean {
    return this.isSettled && subject === this.subject;
  }

  /** Says what the terminal shows now; nothing, if no call can be seen. */
  shown(subject: string | undefined): void {
    if (subject === this.subject) return;
    this.subject = subject;
    this.isSettled = false;
    clearTimeout(this.settleTimer);
    clearTimeout(this.waiting);
    if (subject === undefined) return;
    this.settleTimer = setTimeout(() => {
      this.isSettled = true;
      this.onSettled();
    }, SETTLE_MS);
  }

  /** Must hear of every key, before `repeating` or `admit` is asked about it. */
  pressed({ name }: Key): void {
    clearTimeout(this.waiting);
    this.previous = this.last;
    this.last = { name, at: performance.now() };
  }

  get repeating(): boolean {
    return this.last.name === this.previous.name && this.gap < QUIET_MS;
  }

  /** Runs `act` if the last key was meant for `subject`. Otherwise says why not. */
  admit(subject: string | undefined, act: () => void): string | undefined {
    if (this.repeating) return "the key is held down";
    if (!this.settledOn(subject)) return "this call has only just come on screen";
    if (this.gap < QUIET_MS) return "it came too soon after another key";
    // The first repeat of a held key looks like a second press. Only the repeat after it gives it away.
    if (this.last.name === this.previous.name && this.gap < FIRST_REPEAT_MS)
      this.waiting = setTimeout(act, NEXT_REPEAT_MS);
    else act();
    return undefined;
  }

  private get gap(): number {
    return this.last.at - this.previous.at;
  }
}
