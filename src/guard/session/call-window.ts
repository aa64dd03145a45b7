export const WINDOW_MS = 60_000;

/** The times of the last minute's calls to one tool. */
export class CallWindow {
  private first = 0;

  constructor(private times: number[]) {}

  add(time: number): void {
    this.times.push(time);
  }

  /** The number of calls in the minute before `now`. */
  countBefore(now: number): number {
    while ((this.times[this.first] ?? now) <= now - WINDOW_MS) this.first++;
    if (this.first * 2 > this.times.length) [this.times, this.first] = [this.times.slice(this.first), 0];
    return this.times.length - this.first;
  }
}
