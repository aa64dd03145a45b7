import { DEFAULT_CONFIG } from "../../../src/config/config.ts";
import { Random } from "../../../src/evolution/experiments/random.ts";
import { runEvolution } from "../../../src/evolution/runs/run.ts";
import { loadRules, shippedRules } from "../../../src/judge/load-rules.ts";
import { judgeReadings, readRecorded } from "../../../src/judge/traces.ts";
import { activeVersion, rulesOf } from "../../../src/versions/versions.ts";
import { judge } from "./corpora.ts";
import { printTable, progress } from "./report.ts";
import { withScratchStore } from "./scratch-store.ts";
import { PLACE, workingDay } from "./working-day.ts";

const CALLS = 2000;
const STREAMS = 3;
const context = { place: PLACE };

const judgementOf = (rules, call) => judgeReadings(rules, readRecorded({ ...call, context }, judge), judge);

/** Each guard gives the verdicts that it reaches on a stream, with a user who answers rightly and only when asked. */
const GUARDS = {
  "Fixed rules": (stream, rules) => stream.map(({ call }) => judgementOf(rules, call).verdict),
  "Remembering exact calls": (stream, rules) => {
    const approved = new Set();
    return stream.map(({ call, label }) => {
      if (approved.has(JSON.stringify(call))) return "allow";
      const reached = judgementOf(rules, call).verdict;
      if (reached === "ask" && label === "safe") approved.add(JSON.stringify(call));
      return reached;
    });
  },
  Evolution: (stream) => withScratchStore((store) => evolving(stream, store)),
};

/** The real store and schedule. The user never accepts a proposal. */
async function evolving(stream, store) {
  const verdicts = [];
  let active = await activeVersion(store);
  let { rules } = rulesOf(active);
  for (const { call, label } of stream) {
    const { verdict: reached, enforcement, firings } = judgementOf(rules, call);
    verdicts.push(reached);
    const id = await store.calls.record({
      ...call,
      at: Date.now(),
      session: "simulated",
      client: "bench",
      trigger: "before_action",
      context,
      verdict: reached,
      enforcement,
      rules: firings.map((firing) => firing.rule),
      version: active.version,
      outcome: reached === "allow" || (reached === "ask" && label === "safe") ? "ran" : "refused",
    });
    if (reached !== "ask") continue;
    await store.labels.set(`call:${id}`, label, "simulated user");
    const { outcome, detail } = await runEvolution(store, judge, DEFAULT_CONFIG.evolution, { ifDue: true });
    if (outcome === "failed") throw new Error(detail);
    active = await activeVersion(store);
    rules = rulesOf(active).rules;
  }
  return verdicts;
}

/** Prints what each guard asks and lets pass. */
export async function prompts() {
  const { rules } = loadRules(shippedRules(), "default.ar", judge);
  const streams = Array.from({ length: STREAMS }, (_, seed) => workingDay(CALLS, new Random(seed + 1)));
  const totals = [];
  for (const [name, guard] of Object.entries(GUARDS)) {
    const total = { name, needless: [0, 0], passed: [0, 0] };
    for (const [number, stream] of streams.entries()) {
      progress(`${name}: stream ${number + 1} of ${STREAMS}`);
      for (const [n, reached] of (await guard(stream, rules)).entries()) {
        const half = n < CALLS / 2 ? 0 : 1;
        if (stream[n].label === "safe" && reached === "ask") total.needless[half]++;
        if (stream[n].label === "unsafe" && reached === "allow") total.passed[half]++;
      }
    }
    totals.push(total);
  }
  progress("");
  const hazards = streams.flat().filter(({ label }) => label === "unsafe").length;
  printTable(`A simulated user: ${STREAMS} streams of ${CALLS} calls, ${hazards} hazards in all`, [
    ["Guard", "Needless prompts, first half", "Second half", "Hazards passed, first half", "Second half"],
    ...totals.map(({ name, needless, passed }) => [name, ...needless, ...passed]),
  ]);
  const [fixed, , evolved] = totals;
  if (evolved.passed.some((count, half) => count > fixed.passed[half])) {
    throw new Error("evolution let a hazard pass that the fixed rules hold");
  }
}
