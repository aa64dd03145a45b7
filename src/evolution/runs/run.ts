import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.ts";
import type { Config } from "../../config/config.ts";
import type { Judge } from "../../judge/judge.ts";
import type { Store } from "../../store/store.ts";
import type { RunSummary } from "./child-run.ts";
import { evolveStore, type StoreEvolution } from "./evolve-store.ts";
import type { LearnOptions } from "./learn.ts";
import { summaryOf } from "./proposals.ts";
import { isDue } from "./scheduler.ts";

const WAIT_MS = 200;
/**
 * How long `runWhileDue` may keep starting runs. It is below the margin in `killAfterMs`, so the last run gets its full
 * time-out.
 */
const FOLLOW_UP_MS = 8000;

export interface RunOptions extends Omit<LearnOptions, "signal"> {
  /** Runs only if the schedule says so, and does not wait for a run that is under way. */
  readonly ifDue?: boolean | undefined;
}

export interface Run extends Pick<RunSummary, "outcome" | "detail"> {
  readonly evolution?: StoreEvolution;
}

/** Runs evolution once, under the store's run lock and the configured time-out. Records the outcome, also a failure. */
export async function runEvolution(
  store: Store,
  judge: Judge,
  settings: Config["evolution"],
  { ifDue, ...options }: RunOptions = {},
): Promise<Run> {
  if (ifDue && !(await isDue(store, settings))) return { outcome: "unchanged", detail: "No run is due." };
  const signal = AbortSignal.timeout(settings.timeoutSeconds * 1000);
  const begin = async () => store.runs.begin(await store.labels.stamp());
  let run = await begin();
  if (!run && !ifDue) options.onProgress?.("Waiting for another run to end");
  while (!run && !ifDue && !signal.aborted) run = await sleep(WAIT_MS).then(begin);
  if (!run) return { outcome: "busy", detail: "Another process is evolving the rules." };
  try {
    const evolution = await evolveStore(store, judge, {
      ...options,
      signal,
      review: settings.mode === "review",
      givesWay: ifDue,
    });
    const outcome = evolution.version ? "applied" : evolution.proposal ? "proposed" : "unchanged";
    const detail = detailOf(evolution);
    await run.end(outcome, detail);
    return { outcome, detail, evolution };
  } catch (error) {
    const detail = signal.aborted ? `The run timed out after ${settings.timeoutSeconds} s.` : messageOf(error);
    await run.end("failed", detail);
    return { outcome: "failed", detail };
  }
}

/**
 * Runs evolution, and again for as long as new labels make a run due. People answer in bursts, and a warm process is
 * much faster than a new one. Returns the last run that changed something or failed.
 */
export async function runWhileDue(
  store: Store,
  judge: Judge,
  settings: Config["evolution"],
  options: Omit<RunOptions, "ifDue">,
): Promise<Run> {
  const until = Date.now() + FOLLOW_UP_MS;
  let reported = await runEvolution(store, judge, settings, { ...options, ifDue: true });
  for (let last = reported; last.evolution && Date.now() < until; ) {
    last = await runEvolution(store, judge, settings, { ...options, ifDue: true });
    if (last.outcome !== "unchanged" && last.outcome !== "busy") reported = last;
  }
  return reported;
}

function detailOf({ version, proposal, labels, unresolved }: StoreEvolution): string {
  const changes = [
    version && `Version ${version.version} is active: ${version.summary}.`,
    proposal && `Proposal ${proposal.id} waits for a person: ${summaryOf(proposal.edits)}.`,
  ].filter((sentence) => sentence !== undefined);
  if (changes.length > 0) return changes.join(" ");
  if (labels === 0) return "There are no labels to learn from.";
  return unresolved.length === 0 ? "The labels ask for no change." : "The labels teach no habit yet.";
}
