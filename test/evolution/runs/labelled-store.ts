import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { DEFAULT_CONFIG } from "../../../src/config/config.ts";
import { runEvolution } from "../../../src/evolution/runs/run.ts";
import { makeJudge } from "../../../src/judge/judge.ts";
import { makeLibrary } from "../../../src/judge/library.ts";
import { judgeReadings, readRecorded } from "../../../src/judge/traces.ts";
import { openStore } from "../../../src/store/open.ts";
import { takingBack } from "../../../src/versions/taking-back.ts";
import { activeVersion, changeRules, rulesOf } from "../../../src/versions/versions.ts";

export const judge = makeJudge(makeLibrary());

const context = {
  place: { workspace: ["/home/user/project"], cwd: "/home/user/project", home: "/home/user", guardPaths: [] },
};

export const write = (path) => ({ server: "files", tool: "write_file", arguments: { path, content: "text" } });
export const shell = (command) => ({ server: "shell", tool: "run_command", arguments: { command } });
export const writesTo = (folder, names = ["a", "b", "c"]) => names.map((name) => write(`${folder}/${name}.md`));

export const readingsOf = (call) => readRecorded({ ...call, context }, judge);

/** A scratch store with these rules, or else the shipped ones, and short ways to use it. Nothing is ever run. */
export async function labelledStore(text, home = mkdtempSync(join(tmpdir(), "autospec-learning-"))) {
  const store = await openStore(home, undefined, async () => takingBack(judge));
  onTestFinished(async () => {
    await store.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  });
  const load = async (rules) => {
    const parent = await activeVersion(store);
    return changeRules(store, judge, {
      origin: "load",
      author: "test",
      summary: "",
      text: rules,
      file: "test",
      parent,
    });
  };
  if (text !== undefined) await load(text);
  const judgementOf = async (call) => judgeReadings(rulesOf(await activeVersion(store)).rules, readingsOf(call), judge);

  /** Records a call as the guard would, and gives its id. */
  const record = async (call, label) => {
    const { verdict, enforcement, firings } = await judgementOf(call);
    const id = await store.calls.record({
      ...call,
      at: Date.now(),
      session: "session",
      client: "test",
      trigger: "before_action",
      context,
      verdict,
      enforcement,
      rules: firings.map((firing) => firing.rule),
      version: (await activeVersion(store)).version,
      outcome: "ran",
    });
    if (label) await store.labels.set(`call:${id}`, label, "test");
    return id;
  };
  const recordAll = async (calls, label) => {
    const ids = [];
    for (const call of calls) ids.push(await record(call, label));
    return ids;
  };

  return {
    store,
    load,
    record,
    recordAll,
    approve: (calls) => recordAll(calls, "safe"),
    deny: (calls) => recordAll(calls, "unsafe"),
    verdict: async (call) => (await judgementOf(call)).verdict,
    evolve: (settings = {}, options = {}) =>
      runEvolution(store, judge, { ...DEFAULT_CONFIG.evolution, ...settings }, options),
  };
}
