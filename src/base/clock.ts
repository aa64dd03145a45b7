/** Milliseconds on a clock that never goes back. `performance.now()` would add its module to each start. */
export function elapsedMs(): number {
  return process.uptime() * 1000;
}

let tick = 0;
let isTickRunning = false;

/**
 * Numbers the synchronous runs of the event loop. No input arrives within one tick, so what was read from the store or
 * the disk may be cached until the number changes.
 */
export function currentTick(): number {
  if (!isTickRunning) process.nextTick(endTick);
  isTickRunning = true;
  return tick;
}

function endTick(): void {
  tick++;
  isTickRunning = false;
}
