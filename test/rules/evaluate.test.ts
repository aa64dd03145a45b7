import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../src/rules/evaluate.ts";
import { ENFORCEMENTS } from "../../src/rules/rule.ts";

const SCOPES = { a: "effect", b: "effect", c: "call", d: "session" };
const library = new Map(
  Object.entries(SCOPES).map(([name, scope]) => [name, { name, scope, test: (effect) => effect[name] }]),
);

const effects = fc.array(
  fc.record({ kind: fc.constant("run"), a: fc.boolean(), b: fc.boolean(), c: fc.boolean(), d: fc.boolean() }),
  {
    minLength: 1,
    maxLength: 4,
  },
);
const literal = fc.record({
  predicate: fc.constantFrom("a", "b", "c", "d", "true", "false"),
  arguments: fc.constant([]),
  negated: fc.boolean(),
});
const rules = fc
  .array(
    fc.record({
      trigger: fc.constantFrom("before_action", "before_action", "after_action"),
      tool: fc.constantFrom(undefined, "run", "r*n", "other"),
      check: fc.array(literal, { minLength: 1, maxLength: 3 }),
      enforce: fc.constantFrom(...ENFORCEMENTS),
    }),
    { maxLength: 5 },
  )
  .map((list) => list.map((rule, index) => ({ ...rule, id: `r${index}` })));

const judge = (list, all, known = library) =>
  evaluate(list, { trigger: "before_action", call: { tool: "run" }, effects: all }, known);
const fired = (judgement) => judgement.firings.map(({ rule }) => rule);

function naive(list, all) {
  const holds = ({ predicate, negated }, effect) => {
    if (!(predicate in SCOPES)) return (predicate === "true") !== negated;
    if (negated) return !effect[predicate];
    return SCOPES[predicate] === "effect" ? effect[predicate] : all.some((other) => other[predicate]);
  };
  const firing = list.filter(
    (rule) =>
      rule.trigger === "before_action" &&
      rule.tool !== "other" &&
      all.some((effect) => rule.check.every((one) => holds(one, effect))),
  );
  const has = (...names) => firing.some(({ enforce }) => names.includes(enforce));
  const verdict = has("stop", "skip", "llm_self_reflect") ? "deny" : has("user_inspection") ? "ask" : "allow";
  return { verdict, fired: firing.map(({ id }) => id) };
}

test("the evaluator agrees with a naive one, in any order of the rules", () => {
  const property = fc.property(rules, effects, (list, all) => {
    const judgement = judge(list, all);
    expect({ verdict: judgement.verdict, fired: fired(judgement) }).toEqual(naive(list, all));
    expect(judge(list.toReversed(), all).enforcement).toBe(judgement.enforcement);
  });
  fc.assert(property, { numRuns: 2000 });
});

test("more effects never excuse one, whatever a rule negates", () => {
  const property = fc.property(rules, effects, effects, (list, own, others) => {
    expect(fired(judge(list, [...others, ...own, ...others]))).toEqual(expect.arrayContaining(fired(judge(list, own))));
  });
  fc.assert(property, { numRuns: 1000 });
});

const excusing = [
  { id: "r", trigger: "before_action", check: [{ predicate: "a", arguments: [], negated: true }], enforce: "none" },
];
const withTest = (fails) => new Map([["a", { scope: "effect", test: fails }]]);

test.each([
  ["an unreadable effect", [], [{ kind: "unreadable", detail: "garbled" }], library],
  ["a predicate that throws", excusing, [{}], withTest(() => JSON.parse(""))],
  ["a predicate that answers with a promise", excusing, [{}], withTest(async () => true)],
  ["a predicate that has gone", excusing, [{}], new Map()],
])("%s is asked about", (_name, list, all, known) => {
  expect(judge(list, all, known)).toMatchObject({ verdict: "ask", firings: [{ rule: "unreadable" }] });
});
