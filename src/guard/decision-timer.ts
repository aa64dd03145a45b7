import { elapsedMs } from "../base/clock.ts";
import type { Soon } from "../base/soon.ts";
import type { Decision, Waiting } from "./decision.ts";

/**
 * Runs `decide`, and reports the seconds from `started` until its decision is committed or has failed. For a held call
 * that is when it enters the queue: the wait for a person is measured apart.
 */
export function timeDecision(
  started: number,
  waiting: Waiting,
  decide: (waiting: Waiting) => Soon<Decision>,
  report: (seconds: number) => void,
): Soon<Decision> {
  let isReported = false;
  const stop = (): void => {
    if (!isReported) report((elapsedMs() - started) / 1000);
    isReported = true;
  };
  const decision = decide({
    ...waiting,
    onHold(...held) {
      stop();
      return waiting.onHold(...held);
    },
  });
  if (decision instanceof Promise) return decision.finally(stop);
  stop();
  return decision;
}
