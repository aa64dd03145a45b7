import type { Command } from "commander";
import { runUi } from "../../../tui/run.tsx";
import { startScheduler } from "../../learning/scheduler.ts";
import { lateReview } from "../../review/late.ts";
import { localReview } from "../../review/local.ts";
import type { Store } from "../../store/store.ts";
import { say } from "../output.ts";
import { currentUser, loadSetup, openConfiguredStore } from "../setup.ts";

export function define(command: Command): void {
  command
    .addHelpText(
      "after",
      `
y approves and n denies the call on screen; ? explains every key.

Examples:
  autospec ui`,
    )
    .action(reviewStore);
}

async function reviewStore(): Promise<void> {
  const { config, judge } = await loadSetup();
  let store: Store | undefined;
  let stopScheduler: (() => void) | undefined;
  const review = lateReview(async () => {
    const opened = await openConfiguredStore();
    store = opened;
    stopScheduler = startScheduler(async () => opened, config);
    return localReview({ store: opened, judge, config, by: currentUser() });
  });
  try {
    await runUi(review);
    const overview = store && (await review.overview().catch(() => undefined));
    if (overview?.evolution?.running)
      say("Waiting for the run of evolution to end. Ctrl-C stops it, and changes nothing.");
  } finally {
    stopScheduler?.();
    await store?.close();
  }
}
