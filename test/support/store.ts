import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { openStore } from "../../src/store/open.ts";

/** A folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "autospec-store-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** A store that is closed after the test: a new one, or the one in `home` (such as a sandbox's `guardHome`). */
export async function scratchStore(home = scratchFolder(), url = undefined) {
  const store = await openStore(home, url);
  onTestFinished(() => store.close());
  return store;
}

export const PLACE = {
  workspace: ["/home/user/project"],
  cwd: "/home/user/project",
  home: "/home/user",
  guardPaths: ["/home/user/.autospec"],
};

/** An allowed shell call. */
export const newCall = (fields = {}) => ({
  at: Date.now(),
  session: "s1",
  client: "test",
  server: "shell",
  tool: "run_command",
  arguments: { command: "ls" },
  trigger: "before_action",
  context: { place: PLACE },
  verdict: "allow",
  enforcement: "none",
  rules: [],
  version: 1,
  outcome: "ran",
  ...fields,
});

export const newHold = (fields = {}) => ({
  digest: "digest",
  waitUntil: Date.now() + 50_000,
  expiresAt: Date.now() + 900_000,
  aliveUntil: Date.now() + 900_000,
  ticketMs: 300_000,
  ...fields,
});

/** Puts a call in the queue, as a proxy would, and gives its id. */
export const holdCall = (store, call = {}, hold = {}) =>
  store.holds.open(
    newCall({ verdict: "ask", enforcement: "user_inspection", rules: ["risky_delete"], outcome: "held", ...call }),
    newHold(hold),
  );

export const newVersion = (fields = {}) => ({
  parent: 0,
  origin: "load",
  author: "test",
  summary: "Loaded from a file",
  text: "",
  edits: [],
  ...fields,
});

export const trace = (id, fields = {}) => ({
  id,
  label: "safe",
  events: [{ server: "shell", tool: "run_command", arguments: { command: "ls" } }],
  ...fields,
});

export async function* streamOf(items) {
  yield* items;
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const DAY = 86_400_000;
export const APPROVAL = { approved: true, by: "reviewer" };

/** Records the calls together, and gives their ids. */
export const recordAll = (store, calls) => Promise.all(calls.map((fields) => store.calls.record(newCall(fields))));
