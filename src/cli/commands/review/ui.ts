import type { Command } from "commander";
import { runUi } from "../../../../tui/run.tsx";
import { InputError } from "../../../base/errors.ts";
import { startScheduler } from "../../../evolution/runs/scheduler.ts";
import { remoteReview } from "../../../review/http/client.ts";
import { lateReview } from "../../../review/late.ts";
import { localReview } from "../../../review/local.ts";
import type { Store } from "../../../store/store.ts";
import { say } from "../../output.ts";
import { currentUser, loadSetup, openConfiguredStore } from "../../setup.ts";

export function define(command: Command): void {
  command
    .option("--url <url>", "review through `autospec serve` at this address, with the token in AUTOSPEC_TOKEN")
    .addHelpText(
      "after",
      `
y approves and n denies the call on screen; ? explains every key.

Examples:
  autospec ui
  AUTOSPEC_TOKEN=… autospec ui --url https://guard.example.com`,
    )
    .action(({ url }: { url?: string }) => (url === undefined ? reviewStore() : reviewServer(url)));
}

async function reviewServer(url: string): Promise<void> {
  const token = process.env.AUTOSPEC_TOKEN?.trim();
  if (!token)
    throw new InputError("--url needs a token in AUTOSPEC_TOKEN\nhelp: `autospec token add` on the server makes one");
  const review = remoteReview({ url, token });
  // A refused token is fatal, whereas an unreachable server may come back.
  await review.overview().catch((error: unknown) => {
    if (!(error instanceof InputError)) return;
    throw new InputError(`${error.message}\nhelp: check --url, and that AUTOSPEC_TOKEN is a reviewer's or an admin's`);
  });
  await runUi(review);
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
