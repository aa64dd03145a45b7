/** Milliseconds on a clock that never goes back. `performance.now()` would add its module to each start. */
export function elapsedMs(): number {
  return process.uptime() * 1000;
}
