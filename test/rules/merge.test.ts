import fc from "fast-check";
import { expect, test } from "vitest";
import { diffRules } from "../../src/rules/diff.ts";
import { mergeRules } from "../../src/rules/merge.ts";
import { parseRules } from "../../src/rules/parse.ts";
import { printRules } from "../../src/rules/print.ts";

const rule = (id, check = "a b", more = "", enforce = "user_inspection") =>
  `rule @${id} trigger before_action check ${check}\n enforce ${enforce}\n ${more}\nend\n`;
const parse = (text) => parseRules(text).ruleSet;

function merge(base, yours, pack) {
  const { ruleSet, conflicts } = mergeRules({ base: parse(base), yours: parse(yours), pack: parse(pack) });
  return { text: printRules(ruleSet), conflicts: conflicts.map(({ sentence }) => sentence) };
}

const R = rule("r");

test.each([
  ["two exceptions to one check", R, rule("r", "a b !mine"), rule("r", "a b !new"), rule("r", "a b !new !mine")],
  ["a dropped predicate and an added one", R, rule("r", "a"), rule("r", "a b !new"), rule("r", "a !new")],
  ["different clauses", R, rule("r", "a b", "", "skip"), rule("r", "c"), rule("r", "c", "", "skip")],
  ["the same change twice", R, rule("r", "a c"), rule("r", "a c"), rule("r", "a c")],
  [
    "a habit and a new check",
    R,
    rule("r", "a b", 'unless path="~/x" # habit abc123, learned from 3 approvals'),
    rule("r", "a c", "pinned"),
    rule("r", "a c", 'unless path="~/x" # habit abc123, learned from 3 approvals\npinned'),
  ],
  [
    "new rules of both, each in its place",
    R + rule("z"),
    R + rule("z") + rule("mine"),
    R + rule("new") + rule("z"),
    R + rule("new") + rule("z") + rule("mine"),
  ],
  ["a rule that you removed", R + rule("z"), rule("z"), R + rule("z", "c"), rule("z", "c")],
  [
    "a removed rule that only has habits",
    R + rule("z"),
    rule("r", "a b", "unless c") + rule("z"),
    rule("z"),
    rule("z"),
  ],
  [
    "comments, of which one follows its example",
    rule("r", "a b", 'catches shell "x"'),
    rule("r", "a b", 'catches shell "x" # mine'),
    `# new\n${rule("r", "a b", 'catches shell "w"\ncatches shell "x"')}`,
    `# new\n${rule("r", "a b", 'catches shell "w"\ncatches shell "x" # mine')}`,
  ],
])("without a conflict: %s", (_, base, yours, pack, expected) => {
  expect(merge(base, yours, pack)).toEqual({ text: printRules(parse(expected)), conflicts: [] });
});

test.each([
  [
    R,
    rule("r", "a b", "", "none"),
    rule("r", "a b", "", "skip"),
    "`enforce none`, and the pack now has `enforce skip`",
  ],
  [R, rule("r", "a mine"), rule("r", "a new"), "`check a mine`, and the pack now has `check a new`"],
  [R, rule("r", "a"), rule("r", "a renamed"), "`check a`, and the pack now has `check a renamed`"],
  [R, rule("r", "a"), rule("r", "b"), "`check a`, and the pack now has `check b`"],
  [R, rule("r", "a b c"), rule("r", "a b !c"), "`check a b c`, and the pack now has `check a b !c`"],
  [R, rule("r", "a b", "pinned"), "", "you changed it, and the pack has removed it"],
  [R, "", rule("r", "c"), "you removed it, and the pack has changed it"],
  ["", R, rule("r", "c"), "the pack has a new rule of this id"],
])("in conflict %# your side stands, and the conflict is named", (base, yours, pack, words) => {
  expect(merge(base, yours, pack)).toEqual({
    text: printRules(parse(yours)),
    conflicts: [expect.stringContaining(words)],
  });
});

test("a side that changed nothing yields to the other, and merging again changes nothing", () => {
  const body = fc.tuple(
    fc.subarray(["a", "b", "c"], { minLength: 1 }),
    fc.subarray(["!b", "!d"]),
    fc.subarray(["pinned", 'catches shell "x"', 'passes shell "y"', 'because "z"']),
    fc.constantFrom("skip", "none"),
  );
  const rules = fc
    .dictionary(fc.constantFrom("p", "q", "r"), body)
    .map((bodies) =>
      Object.entries(bodies).map(([id, [holds, exceptions, more, enforce]]) =>
        rule(id, [...holds, ...exceptions].join(" "), more.join("\n"), enforce),
      ),
    )
    .map((texts) => texts.join(""));
  const differences = (a, b) => diffRules(parse(a), parse(b)).filter(({ sentence }) => !/new examples/.test(sentence));
  fc.assert(
    fc.property(rules, rules, rules, (base, yours, pack) => {
      expect(merge(base, yours, base)).toEqual({ text: printRules(parse(yours)), conflicts: [] });
      const taken = merge(base, base, pack);
      expect([differences(taken.text, pack), taken.conflicts]).toEqual([[], []]);
      const { text } = merge(base, yours, pack);
      expect(differences(merge(base, text, pack).text, text)).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
