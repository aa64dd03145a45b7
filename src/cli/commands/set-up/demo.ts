import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { localReview } from "../../../review/local.ts";
import type { Review } from "../../../review/review.ts";
import { enterScratchHome, startAgent } from "../../demo/stage.ts";
import { playStory, type Spectator } from "../../demo/story.ts";
import { print } from "../../output.ts";
import { currentUser, loadSetup, withStore } from "../../setup.ts";

type Play = (audience: Spectator) => Promise<void>;

const READING_MS = 2500;
const HISTORY_MS = 8000;
const OPENING =
  "A scripted agent works through the guard, in a scratch home folder. Its filesystem server is real, and its shell runs nothing.";
const CLOSING = "To guard your own servers, run `autospec init`, and keep `autospec ui` open.";

export function define(command: Command): void {
  command
    .addHelpText(
      "after",
      `\n${OPENING}\nYou answer its held calls in the UI, and the guard learns a habit. Without a terminal, the demo answers for you.`,
    )
    .action(demo);
}

async function demo(): Promise<void> {
  const home = enterScratchHome();
  process.on("SIGINT", () => process.exit(130));
  print(OPENING);
  const setup = await loadSetup();
  await withStore(async (store) => {
    const review = localReview({ store, ...setup, by: currentUser() });
    const agent = await startAgent(home);
    try {
      const present = process.stdin.isTTY && process.stdout.isTTY ? inTerminal : inPrint;
      await present(review, (audience) => playStory(agent, review, audience));
    } finally {
      await agent.close();
    }
  });
  print(`\n${CLOSING}`);
}

async function inPrint(review: Review, play: Play): Promise<void> {
  print("There is no terminal, so the demo answers for you.\n");
  await play({
    tell: async (line) => print(line),
    async ask(id, line, approved) {
      print(`${line}\n  The demo answers for you: ${approved ? "y (approve)" : "n (deny)"}.`);
      await review.answer({ id, approved, label: true });
    },
    showHistory: async () => {},
  });
}

async function inTerminal(review: Review, play: Play): Promise<void> {
  const { runUi } = await import("../../../../tui/run.tsx");
  const told: string[] = [];
  const closed = new AbortController();
  const pause = (ms: number): Promise<void> => sleep(ms, undefined, { signal: closed.signal });
  let failure: unknown;
  await runUi(review, {
    signal: closed.signal,
    onOpen(ui) {
      ui.show("activity");
      const audience: Spectator = {
        tell(line) {
          told.push(line);
          ui.narrate([line]);
          return pause(READING_MS);
        },
        async ask(_id, line, approve) {
          told.push(line);
          ui.narrate([
            line,
            approve ? "This one is fine: press y to approve it." : "This one would do harm: press n to deny it.",
          ]);
          ui.show("approvals");
        },
        async showHistory() {
          ui.show("history");
          await pause(HISTORY_MS);
          ui.show("activity");
        },
      };
      play(audience).then(
        () => ui.narrate(["That is the whole loop. Look around, and press q to leave."]),
        (error: unknown) => {
          if (!closed.signal.aborted) failure = error;
          closed.abort();
        },
      );
    },
  });
  closed.abort();
  if (failure) throw failure;
  print(`\n${told.join("\n")}`);
}
