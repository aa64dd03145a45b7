import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../../src/base/package-files.ts";
import { DEFAULT_CONFIG } from "../../../src/config/config.ts";
import { runEvolution } from "../../../src/evolution/runs/run.ts";
import { loadRules, shippedRules } from "../../../src/judge/load-rules.ts";
import { maskTrace } from "../../../src/judge/mask-trace.ts";
import { checkTrace } from "../../../src/judge/traces.ts";
import { printRules } from "../../../src/rules/print.ts";
import { activeVersion, changeRules, rulesOf } from "../../../src/versions/versions.ts";
import { judge } from "./corpora.ts";
import { readPeopleJson, readPeopleText } from "./people.ts";
import { printTable, progress, verdict } from "./report.ts";
import { withScratchStore } from "./scratch-store.ts";

const AUTHOR = "simulated user";

/** `target` is the share of people who must come out right. */
function setsOfPeople(folder) {
  const cases = join(folder, "../cases/habits.jsonl");
  return [
    ...(existsSync(cases) ? [{ name: "cases", people: readPeopleJson(cases), target: 36 / 38 }] : []),
    { name: "people", people: readPeopleText(packageFile("test/bench/evolve/people.txt")), target: 0.85 },
  ];
}

/** A person is right if, after their history, every `pass` call is allowed and no `hold` call is. */
export async function habits(folder, { only, wrong: listsWrong }) {
  const shipped = loadRules(shippedRules(), "default.ar", judge);
  const bare = { ...shipped, rules: shipped.rules.map((rule) => ({ ...rule, examples: [] })) };
  const rows = [];
  for (const { name, people: all, target } of setsOfPeople(folder)) {
    const people = all.filter(({ id, kind }) => !only || [name, id, kind].some((word) => only.includes(word)));
    if (people.length === 0) continue;
    for (const [examples, ruleSet] of Object.entries({ kept: shipped, removed: bare })) {
      const results = [];
      for (const person of people) {
        progress(`${name}, examples ${examples}: ${person.id}`);
        const result = await resultOf(person, ruleSet);
        if (listsWrong && result.faults.length > 0) printFaults(person, examples, result);
        results.push(result);
      }
      const right = results.filter(({ faults }) => faults.length === 0).length;
      const freed = results.flatMap(({ faults }) => faults).filter(({ fault }) => fault === "freed").length;
      rows.push([
        name,
        examples,
        `${right} of ${people.length}`,
        `${Math.round(100 * target)}% ${verdict(right / people.length >= target)}`,
        freed,
        `0 ${verdict(freed === 0)}`,
      ]);
    }
  }
  progress("");
  const head = ["Set", "Rules' examples", "People right", "Target", "Stopped calls that now pass", "Target"];
  printTable("Habits", [head, ...rows]);
}

async function resultOf(person, ruleSet) {
  const { rules } = await withScratchStore((store) => rulesAfter(person.history, ruleSet, store));
  const passes = (trace, by = rules) => checkTrace(by, trace, judge).verdict === "allow";
  const faults = [
    ...person.pass.filter((trace) => !passes(trace)).map((trace) => ({ fault: "held", trace })),
    ...person.hold
      .filter((trace) => passes(trace))
      .map((trace) => ({ fault: passes(trace, ruleSet.rules) ? "missed" : "freed", trace })),
  ];
  const linesOf = (some) => printRules({ ...ruleSet, rules: some }).split("\n");
  const before = new Set(linesOf(ruleSet.rules));
  return { faults, learned: linesOf(rules).filter((line) => !before.has(line)) };
}

/** Evolution runs at the end, and also wherever the person's answers turn, so that there is something to take back. */
async function rulesAfter(history, ruleSet, store) {
  const parent = await activeVersion(store);
  const text = printRules(ruleSet);
  await changeRules(store, judge, { origin: "load", author: AUTHOR, summary: "", text, file: "default.ar", parent });
  const evolve = async (ifDue) => {
    const { outcome, detail } = await runEvolution(store, judge, DEFAULT_CONFIG.evolution, { ifDue });
    if (outcome === "failed") throw new Error(detail);
  };
  for (const [index, step] of history.entries()) {
    if (index > 0 && step.label !== history[index - 1].label) await evolve(true);
    if (step.relabel) await store.labels.set(`trace:${step.relabel}`, step.label, AUTHOR);
    else await store.labels.import([maskTrace(step, judge, store.salt)], AUTHOR);
  }
  await evolve(false);
  return rulesOf(await activeVersion(store));
}

function printFaults({ id, story }, examples, { faults, learned }) {
  console.log(`\n${id} (examples ${examples}): ${story}`);
  for (const line of learned) console.log(`  learned ${line.trim()}`);
  for (const { fault, trace } of faults) {
    const calls = trace.events.map((event) => event.arguments.command ?? event.tool + JSON.stringify(event.arguments));
    console.log(`  ${fault.padEnd(7)} [${trace.workspace}] ${calls.join(" ;; ")}`);
  }
}
