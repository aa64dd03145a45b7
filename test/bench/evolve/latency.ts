import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packageFile, programFile } from "../../../src/base/package-files.ts";
import { openStore } from "../../../src/store/open.ts";
import { bareClient } from "../proxy/client.ts";
import { tracesOf } from "./corpora.ts";
import { printTable, verdict } from "./report.ts";
import { chainedCalls, inScratch } from "./speed.ts";

const LABELS = 1000;
const RECENT_CALLS = 2000;
const TARGET_SECONDS = 3;
/** Between a person's answers. With the shorter pauses, the run for the answer before is still under way. */
const PAUSES_MS = [0, 300, 1000, 2000, 5000];

async function until(find) {
  for (;;) {
    const found = await find();
    if (found) return found;
    await sleep(20);
  }
}

/** The time from a third approval to the habit, with a real `wrap`, its schedule, and a server that only records. */
export async function latency(corpora) {
  const commands = await tracesOf(corpora, ["shell"]);
  const seconds = await inScratch(async ({ folder, run, writeTraces }) => {
    run(["import", writeTraces(chainedCalls(commands, LABELS))]);
    const home = join(folder, "home");
    const server = [process.execPath, packageFile("test/support/recording-server.js"), join(folder, "record")];
    const env = { ...process.env, AUTOSPEC_HOME: home, AUTOSPEC_STORE: "" };
    const agent = await bareClient([programFile(), "wrap", "--name", "shell", "--", ...server], { env, cwd: folder });
    const shell = (command) => agent.callTool({ name: "run_command", arguments: { command } });
    for (let n = 0; n < RECENT_CALLS; n++) await shell(`grep -rn item${n} src | sort > out/${n}.txt`);
    run(["evolve"]);

    const store = await openStore(home);
    const times = [];
    for (const [trial, pause] of PAUSES_MS.entries()) {
      const context = `trial-${"abcdefgh"[trial]}`;
      for (const pod of ["web-1", "api-2", "cron-3"]) {
        await sleep(pause);
        const answered = shell(`kubectl --context ${context} delete pod ${pod}`);
        const held = await until(async () =>
          (await store.calls.list({ limit: 1 })).find((call) => call.outcome === "held"),
        );
        run(["approve", String(held.id)]);
        await answered;
      }
      const [{ answer }] = await store.calls.list({ limit: 1 });
      const version = await until(async () =>
        [await store.versions.active()].find(({ text }) => text.includes(context)),
      );
      times.push((version.at - answer.at) / 1000);
    }
    await until(async () => (await store.runs.list(1))[0].outcome !== "running");
    await Promise.all([agent.close(), store.close()]);
    return times;
  });
  printTable(`From the third approval to the habit, with ${LABELS} labels and ${RECENT_CALLS} recent calls`, [
    ["Pause between answers", "Seconds", "At most"],
    ...seconds.map((time, trial) => [
      `${PAUSES_MS[trial] / 1000} s`,
      time.toFixed(1),
      `${TARGET_SECONDS} ${verdict(time <= TARGET_SECONDS)}`,
    ]),
  ]);
}
