/** Milliseconds on a clock that never goes back. `performance.now()` would add its module to each start. */
export function elapsedMs(): number {
  return process.uptime() * 1000;
}

let tick = 0;
let isTickRunning = false;

/** A number that has changed before more input is read. All that is handled under one number had come before it began. */
export function currentTick(): number {
  if (!isTickRunning) process.nextTick(endTick);
  isTickRunning = true;
  return tick;
}

function endTick(): void {
  tick++;
  isTickRunning = false;
}
