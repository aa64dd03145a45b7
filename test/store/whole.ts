import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectFile } from "../support/sandbox.ts";
import { collect } from "../support/store.ts";

/** Puts a store of this format in `home`, and gives what its own release read from it. Neither may change. */
export function placeFormat(format, home) {
  mkdirSync(home, { recursive: true });
  copyFileSync(projectFile(`test/fixtures/store-format-${format}.db`), join(home, "store.db"));
  return JSON.parse(readFileSync(projectFile(`test/fixtures/store-format-${format}.json`), "utf8"));
}

export const placeFirstFormat = (home) => placeFormat(1, home);

/** All that can be read from a store, with the stamps under the names that the first release gave them. */
export async function readWhole(store) {
  const sessions = await store.sessions.list(100);
  const whole = {
    salt: store.salt,
    calls: await store.calls.list({ limit: 100 }),
    days: await store.calls.dayStats(0),
    rules: await store.calls.ruleStats(),
    sessions,
    states: await Promise.all(sessions.map(({ id }) => store.sessions.state(id, 0))),
    labels: await collect(store.labels.all()),
    labelCounts: await store.labels.counts(),
    versions: await store.versions.list(),
    proposals: await store.proposals.list(),
    runs: await store.runs.list(100),
    tools: await store.tools.list("shell"),
    tokens: await store.tokens.list(),
  };
  return JSON.parse(
    JSON.stringify(whole)
      .replace(/"(?:stamp|notesStamp)":/g, '"revision":')
      .replaceAll('"labelStamp":', '"labelRevision":'),
  );
}
