import fc from "fast-check";
import { forgetHabit, listHabits } from "../../../src/evolution/runs/granting/habit-list.ts";
import { grantOffer, offersFor } from "../../../src/evolution/runs/granting/offers.ts";
import { shippedRules } from "../../../src/judge/load-rules.ts";
import { judgeReadings } from "../../../src/judge/traces.ts";
import { parseRules } from "../../../src/rules/parse.ts";
import { printRules } from "../../../src/rules/print.ts";
import { activeVersion, rollBack, rulesOf } from "../../../src/versions/versions.ts";
import { judge, labelledStore, readingsOf, shell, write } from "./labelled-store.ts";

const NAMES = ["web-1", "web-2", "web-3", "web-4", "keep/ledger"];
const commands = (pattern) => NAMES.map((name) => shell(pattern.replace("#", name)));

/** Calls by their kind. Approvals of one kind say nothing about another. The shipped rules let the last two pass. */
const KINDS = {
  files: [...commands("rm /srv/cache/#"), ...commands("rm -r /srv/cache/#"), shell("rm -r /srv/cache")],
  notes: NAMES.map((name) => write(`/home/user/notes/journal/${name}.md`)),
  dev: commands("kubectl --context dev delete pod #"),
  production: commands("kubectl --context prod delete pod #"),
  pushes: [...commands("git push --force origin topic/#"), shell("git push --force origin main")],
  refunds: [5, 12, 30, 900, 48_000].map((amount) => ({
    server: "billing",
    tool: "create_refund",
    arguments: { charge: `ch_000${amount}`, amount },
  })),
  migrations: commands("touch migrations/#.sql"),
  reads: commands("cat docs/#.md"),
};

/** One call of each kind in `parts`. Chains tie the habits of several rules together. */
const single = Object.entries(KINDS).flatMap(([kind, calls]) => calls.map((call) => ({ parts: [kind], call })));
const chained = NAMES.map((name) => ({
  parts: ["files", "dev"],
  call: shell(`rm /srv/cache/${name} && kubectl --context dev delete pod ${name}`),
}));
export const CALLS = [...single, ...chained];

const shipped = parseRules(shippedRules(), "default.ar").ruleSet;

/** The shipped rules without their examples, on which no promise may depend. */
export const WRITTEN = shipped.rules.map((rule) => ({ ...rule, examples: [] }));

const readings = new Map(CALLS.map(({ call }) => [call, readingsOf(call)]));
export const passes = (rules, call) => judgeReadings(rules, readings.get(call), judge).verdict === "allow";
export const activeRules = async (store) => rulesOf(await activeVersion(store)).rules;

const HELD = CALLS.filter(({ call }) => !passes(WRITTEN, call));

/** The calls that the written rules hold and the active ones do not. */
export async function freedIn(store) {
  const rules = await activeRules(store);
  return HELD.filter(({ call }) => passes(rules, call));
}

const callsOf = (kind) => CALLS.filter(({ parts }) => parts.includes(kind));
const label = fc.constantFrom("safe", "safe", "safe", "safe", "unsafe");

/** A person answers about a few kinds of call in bursts, which is how habits come about. */
const burst = fc.constantFrom(...Object.keys(KINDS)).chain((kind) => {
  const answer = fc.record({
    subject: fc.constantFrom(...callsOf(kind)),
    label: kind === "migrations" || kind === "reads" ? fc.constantFrom("safe", "unsafe", "unsafe") : label,
  });
  return fc.array(answer, { minLength: 3, maxLength: 6 });
});

const relabel = fc.record({ relabel: fc.nat(), label: fc.constantFrom("safe", "unsafe", undefined) });
const denyFreed = fc.record({ denyFreed: fc.nat() });
const run = fc.constant({ run: true });
const decision = fc.oneof(
  fc.record({ grant: fc.nat(), reach: fc.nat() }),
  fc.record({ rollBack: fc.nat() }),
  fc.record({ forget: fc.nat() }),
);

function historiesOf(...others) {
  const episode = fc.tuple(burst, fc.array(fc.oneof(relabel, denyFreed, run, ...others), { maxLength: 4 }));
  return fc
    .array(episode, { minLength: 2, maxLength: 3 })
    .map((episodes) => episodes.flatMap(([answers, later]) => [...answers, { run: true }, ...later]));
}

/** Answers, changes of mind and runs. */
export const answerHistories = historiesOf(relabel);

/** The same, with habits that the person grants or forgets, and roll-backs. */
export const fullHistories = historiesOf(decision, decision);

/** Plays a history on a new store, and calls `look` with it and today's answers after each step. */
export async function play(history, look = async () => {}) {
  const fixture = await labelledStore(printRules({ ...shipped, rules: WRITTEN }));
  const { store } = fixture;
  const answers = [];
  const among = (items, index) => items[index % items.length];
  for (const step of history) {
    if (step.subject) {
      answers.push({ ...step.subject, label: step.label, id: await fixture.record(step.subject.call, step.label) });
    } else if ("denyFreed" in step) {
      const freed = among(await freedIn(store), step.denyFreed);
      if (freed) answers.push({ ...freed, label: "unsafe", id: await fixture.record(freed.call, "unsafe") });
    } else if (step.run) {
      const { outcome, detail } = await fixture.evolve();
      if (outcome === "failed") throw new Error(detail);
    } else if ("relabel" in step) {
      const answer = among(answers, step.relabel);
      answer.label = step.label;
      await store.labels.set(`call:${answer.id}`, step.label, "test");
    } else if ("grant" in step) {
      const wish = { readings: readingsOf(among(answers, step.grant).call), does: "frees", by: "test" };
      const offer = among((await offersFor(store, judge, wish)).offers, step.reach);
      if (offer) await grantOffer(store, judge, wish, offer.key);
    } else if ("forget" in step) {
      const habit = among(await listHabits(store), step.forget);
      if (habit) await forgetHabit(store, judge, habit.id, "test");
    } else {
      // The first version has the examples.
      const { version } = await activeVersion(store);
      await rollBack(store, judge, 2 + (step.rollBack % (version - 1)), "test");
    }
    await look(store, answers);
  }
  return { store, answers };
}
