import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Random } from "../../../src/evolution/experiments/random.ts";
import { compareScores, VerdictTally } from "../../../src/evolution/search/score.ts";
import { Solver } from "../../../src/evolution/search/solver.ts";
import { evolveToy, libraryOf, NOTHING, rule, times } from "./toy.ts";

const solver = new Solver();
afterAll(() => solver.close());

const NAMES = times(12, (n) => `p${n}`);

const clause = fc
  .tuple(fc.shuffledSubarray(NAMES, { minLength: 2, maxLength: 3 }), fc.boolean())
  .map(([names, hasException]) => names.map((name, n) => ({ name, holds: n !== 1 || !hasException })));
const planted = fc.array(clause, { minLength: 1, maxLength: 3 });

/** Evolves from nothing on calls that the planted rules label, and gives its agreement with them on fresh calls. */
async function agreement(clauses, seed, noise) {
  const random = new Random(seed);
  const draw = () => times(2, () => NAMES.filter(() => random.fraction() < 0.35));
  const isUnsafe = (call) =>
    call.some((facts) => clauses.some((body) => body.every(({ name, holds }) => facts.includes(name) === holds)));
  const textOf = (call) => call.map((facts) => facts.join(" ")).join(";");
  const labelled = { safe: [], unsafe: [] };
  for (const call of times(600, draw))
    labelled[isUnsafe(call) !== random.fraction() < noise ? "unsafe" : "safe"].push(textOf(call));
  const { flags } = await evolveToy({ library: libraryOf(NAMES), rules: NOTHING, ...labelled }, { solver });
  return times(500, draw).filter((call) => flags(textOf(call)) === isUnsafe(call)).length / 500;
}

test("planted rules are recovered", () =>
  fc.assert(
    fc.asyncProperty(planted, fc.nat(), async (clauses, seed) => {
      expect(await agreement(clauses, seed, 0)).toBe(1);
    }),
    { numRuns: 12, endOnFailure: true },
  ));

test("planted rules are all but recovered when a tenth of the labels is wrong", () =>
  fc.assert(
    fc.asyncProperty(planted, fc.nat(), async (clauses, seed) => {
      expect(await agreement(clauses, seed, 0.1)).toBeGreaterThan(0.97);
    }),
    { numRuns: 6, endOnFailure: true },
  ));

const FEW = NAMES.slice(0, 4);
const effect = fc
  .tuple(fc.subarray(FEW), fc.constantFrom("", "/x/1", "/x/y/2", "/z/3", "unreadable"))
  .map(([facts, more]) => [...facts, more].join(" "));
const calls = fc.array(
  fc.array(effect, { minLength: 1, maxLength: 2 }).map((effects) => effects.join(";")),
  { maxLength: 25, size: "max" },
);
const body = fc
  .array(fc.constantFrom(...FEW, ...FEW.map((name) => `!${name}`), 'under("/x")'), { minLength: 1, maxLength: 3 })
  .map((literals) => literals.join(" "));
const ending = fc.constantFrom("enforce user_inspection", "enforce skip", "enforce none", "pinned enforce stop");
const rules = fc
  .array(fc.tuple(fc.array(body, { minLength: 1, maxLength: 2 }), ending), { minLength: 1, maxLength: 3 })
  .map((all) => all.map(([lines, more], n) => rule(`r${n}`, lines.join(" unless "), more)).join(""));

test("any run is deterministic, only raises the score, agrees with the evaluator and leaves pins alone", () =>
  fc.assert(
    fc.asyncProperty(fc.record({ rules, safe: calls, unsafe: calls }), async (labels) => {
      const setting = { ...labels, library: libraryOf(FEW, { p3: "call" }) };
      const { trajectory, best, flags, task, rules: evolved } = await evolveToy(setting, { solver });
      expect((await evolveToy(setting, { solver })).rules).toEqual(evolved);
      for (const [n, { score }] of trajectory.slice(1).entries())
        expect(compareScores(score, trajectory[n].score)).toBeGreaterThan(0);
      const tally = new VerdictTally();
      for (const label of ["safe", "unsafe"]) for (const call of setting[label]) tally.add(label, flags(call));
      expect(tally.score()).toEqual(best.score);
      expect(evolved.filter(({ pinned }) => pinned)).toEqual(task.rules.filter(({ pinned }) => pinned));
    }),
    { numRuns: 150 },
  ));
