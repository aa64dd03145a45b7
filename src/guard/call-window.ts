export const WINDOW_MS = 60_000;

/** The times of the last minute's calls to one tool. */
export class CallWindow {
  private first = 0;

  constructor(private times: number[]) {}

  /** Counts a call, and gives the number of calls in the last minute. */
  count(now: number): number {
    this.times.push(now);
    while ((this.times[this.first] ?? now) <= now - WINDOW_MS) this.first++;
    if (this.first * 2 > this.times.length) [this.times, this.first] = [this.times.slice(this.first), 0];
    return this.times.length - this.first;
  }
}
