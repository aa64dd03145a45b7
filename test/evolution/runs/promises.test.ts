import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printCheck } from "../../../src/rules/print.ts";
import { activeRules, answerHistories, CALLS, freedIn, fullHistories, passes, play, WRITTEN } from "./histories.ts";

const SETTINGS = { numRuns: 8, seed: 7, endOnFailure: true };

/** Each test also counts how often its promise was put to the proof, so that it cannot pass on idle histories. */
describe("evolution cannot disarm the guard", { timeout: 240_000 }, () => {
  test("a held call passes only while three approvals of its kind stand", async () => {
    let freed = 0;
    const look = async (store, answers) => {
      for (const { parts, call } of await freedIn(store)) {
        freed++;
        for (const kind of parts) {
          const approvals = answers.filter((one) => one.label === "safe" && one.parts.includes(kind));
          expect(approvals.length, JSON.stringify(call)).toBeGreaterThanOrEqual(3);
        }
      }
    };
    await fc.assert(
      fc.asyncProperty(answerHistories, async (history) => void (await play(history, look))),
      SETTINGS,
    );
    expect(freed).toBeGreaterThan(0);
  });

  test("no habit frees a call from the moment that it is labelled unsafe", async () => {
    let takenBack = 0;
    const property = fc.asyncProperty(fullHistories, async (history) => {
      let before = [];
      await play(history, async (store, answers) => {
        const freed = (await freedIn(store)).map(({ call }) => call);
        for (const { call } of answers.filter(({ label }) => label === "unsafe")) {
          expect(freed).not.toContain(call);
          if (before.includes(call)) takenBack++;
        }
        before = freed;
      });
    });
    await fc.assert(property, SETTINGS);
    expect(takenBack).toBeGreaterThan(0);
  });

  test("the same labels give the same verdicts, whatever their order and the runs between them", async () => {
    let changed = 0;
    const verdictsAfter = async (history) => {
      const { store, answers } = await play([...history, { run: true }]);
      const rules = await activeRules(store);
      return { answers, verdicts: CALLS.map(({ call }) => passes(rules, call)) };
    };
    const property = fc.asyncProperty(answerHistories, fc.gen(), async (history, generate) => {
      const { answers, verdicts } = await verdictsAfter(history);
      const shuffled = generate(fc.shuffledSubarray, answers, { minLength: answers.length });
      const atOnce = shuffled.map(({ parts, call, label }) => ({ subject: { parts, call }, label }));
      expect((await verdictsAfter(atOnce)).verdicts).toEqual(verdicts);
      if (CALLS.some(({ call }, index) => verdicts[index] !== passes(WRITTEN, call))) changed++;
    });
    await fc.assert(property, SETTINGS);
    expect(changed).toBeGreaterThan(0);
  });

  test("no run changes the check of a written rule", async () => {
    let versions = 0;
    const checks = (rules) => rules.map(({ id, check, enforce }) => `${id} ${printCheck(check)} ${enforce}`);
    const property = fc.asyncProperty(fullHistories, async (history) => {
      const { store } = await play(history, async (store) => {
        expect(checks(await activeRules(store))).toEqual(expect.arrayContaining(checks(WRITTEN)));
      });
      versions += (await store.versions.list()).filter(({ origin }) => origin === "evolve").length;
    });
    await fc.assert(property, SETTINGS);
    expect(versions).toBeGreaterThan(0);
  });
});
