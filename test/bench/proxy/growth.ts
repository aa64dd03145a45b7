import { join } from "node:path";
import { shippedRules } from "../../../src/judge/load-rules.ts";
import { openStore } from "../../../src/store/open.ts";
import { newCall, newVersion } from "../../support/store.ts";
import { latencies, median, table } from "../timing.ts";
import { startClient } from "./client.ts";
import { WRAP } from "./relays.ts";

const SESSION = "long";
const BATCH = 2000;

/** Fills a store with calls of the very session that is then measured, each of which leaves a note. */
async function prepare(home, { logged = 0, ruleCopies = 1 }) {
  const store = await openStore(home);
  const copies = Array.from({ length: ruleCopies }, (_, copy) =>
    shippedRules().replaceAll("rule @", `rule @copy${copy}_`),
  );
  await store.versions.add(newVersion({ text: copies.join("\n") }));
  await store.sessions.join(SESSION, "bench");
  for (let made = 0; made < logged; made += BATCH) {
    const record = (_, index) => {
      const path = `/project/file-${made + index}`;
      return store.calls.record(newCall({ session: SESSION, arguments: { path } }), {
        session: SESSION,
        notes: [[path, true]],
      });
    };
    await Promise.all(Array.from({ length: BATCH }, record));
  }
  await store.close();
}

/** The round trip through `wrap` as the log, the session, the rules and the arguments grow. */
export async function measureGrowth(scratch) {
  const words = (bytes) => ({ comment: "plain words ".repeat(Math.round(bytes / 12)) });
  const cases = [
    { name: "A new store" },
    { name: "100,000 calls in the log and the session", logged: 100_000 },
    { name: "1,000,000 calls in the log and the session", logged: 1_000_000 },
    { name: "10 times the rules", ruleCopies: 10 },
    { name: "1 KB of arguments, 10 times the usual", more: words(1000) },
    { name: "10 KB of arguments", more: words(10_000) },
    { name: "100 KB of arguments", more: words(100_000) },
  ];
  for (const [index, one] of cases.entries()) {
    const home = join(scratch.env.HOME, `store-${index}`);
    await prepare(home, one);
    one.client = await startClient(WRAP, {
      ...scratch,
      env: { ...scratch.env, AUTOSPEC_HOME: home, AUTOSPEC_SESSION: SESSION },
    });
    one.times = [];
  }
  for (let round = 0; round < 12; round++) {
    for (const { client, more, times } of cases) {
      const measured = await latencies(() => client.call(more), 300);
      if (round >= 6) times.push(...measured);
    }
  }
  await Promise.all(cases.map(({ client }) => client.close()));
  const base = median(cases[0].times);
  return table(
    ["`autospec wrap` with", "Round trip (µs)", "Ratio"],
    cases.map(({ name, times }) => [name, Math.round(median(times) * 1000), (median(times) / base).toFixed(2)]),
  );
}
