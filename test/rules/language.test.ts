import fc from "fast-check";
import { expect, test } from "vitest";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { loadRules, shippedRules } from "../../src/judge/load-rules.ts";
import { diffRules } from "../../src/rules/diff.ts";
import { parseRules } from "../../src/rules/parse.ts";
import { printRules } from "../../src/rules/print.ts";
import { RuleError } from "../../src/rules/problem.ts";
import { ENFORCEMENTS, TRIGGERS } from "../../src/rules/rule.ts";

const judge = makeJudge(makeLibrary());
const parse = (text) => parseRules(text).ruleSet;
const load = (text) => loadRules(text, "rules.ar", judge);
const rule = (middle, enforce = "user_inspection") => `rule @a\n  ${middle}\n  enforce ${enforce}\nend\n`;

const COMMENTED = `# The header.

# About the rule.
rule @risky_delete # beside the id
  because "Deletes something outside the project"
  pinned
  // above the trigger
  trigger before_action "run_*"
  check destructive_os_inst !path_under("~/a \\"b\\" 'c'") /* beside the check */
  enforce user_inspection
  catches shell "rm -rf ~/Documents"
  # above an example
  passes call "read_file" '{"path":".env"}' returns "A=1" then shell "ls"
  # before the end
end

# The footer.
`;

test("printing gives back a tidy file exactly, comments included", () => {
  expect(printRules(parse(COMMENTED))).toBe(COMMENTED);
});

test("a tool may be called unless, as in the first release", () => {
  const toolOf = (middle) => parse(rule(middle)).rules[0].tool;
  expect(toolOf("trigger unless check true")).toBe("unless");
  expect(toolOf("trigger after_action unless check true")).toBe("unless");
  expect(toolOf("trigger before_action unless in_workspace check true")).toBeUndefined();
});

test("white space, the case of keywords, a byte-order mark and CRLF make no difference", () => {
  const clean = parse(rule("trigger before_action check true !is_temp_file"));
  expect(
    parse("\ufeffRULE\r\n@a\tTrigger BEFORE_ACTION\r\ncheck True ! IS_TEMP_FILE enforce User_Inspection END"),
  ).toEqual(clean);
});

test("a tool's name narrows a trigger or stands alone", () => {
  const triggerOf = (text) => parse(rule(`trigger ${text} check true`)).rules[0];
  expect(triggerOf("PythonREPL")).toMatchObject({ trigger: "before_action", tool: "PythonREPL" });
  expect(triggerOf("after_action mail.*")).toMatchObject({ trigger: "after_action", tool: "mail.*" });
});

test("an error quotes its line, points at the fault and offers help", () => {
  expect(() => load(rule("trigger before_action\n  check destructive_os_inst !is_tmp_file"))).toThrow(
    [
      "rules.ar:3:30: unknown predicate `is_tmp_file`",
      "  check destructive_os_inst !is_tmp_file",
      "                             ^^^^^^^^^^^",
      "help: did you mean `is_temp_file`?",
    ].join("\n"),
  );
});

test.each([
  [rule("trigger before_action check true", 'invoke_action(t, {"a": 1})'), /3:11: `invoke_action` is not supported/],
  [rule("trigger before_action check true", "user_inspect"), /did you mean `user_inspection`/],
  [rule("trigger before_action check true", "ask"), /is a verdict.*did you mean `user_inspection`/s],
  [rule("trigger before_action check true", "allow"), /no rule can allow.*add a line such as `unless/s],
  [rule("trigger before_action check deletes_file OR in_home"), /a rule for each alternative/],
  [rule("trigger before_action check not in_home"), /write `!` before/],
  [rule("trigger before_actoin check true"), /unknown event.*did you mean `before_action`/s],
  [rule("trigger before_action\n  chek true"), /3:3: .*did you mean `check`/s],
  ["rule @a trigger before_action check true enforse stop end", /did you mean `enforce`/],
  [rule("trigger before_action"), /has no `check`/],
  [rule("trigger before_action check path_under"), /takes 1 value, but has 0/],
  [rule("trigger before_action check true check false"), /already has `check`/],
  [rule("trigger before_action check true").repeat(2), /5:7: there is already a rule @a/],
  ["rule @a trigger before_action check true enforce stop", /has no `end`/],
  [rule("because “Why” trigger before_action check true"), /straight quotes/],
  [rule('trigger before_action check false catches sql "select 1"'), /does not catch this example/],
  [rule('trigger before_action check true passes sql "select 1"'), /fires on this example/],
])("bad rules are refused with their cause: %#", (text, cause) => {
  expect(() => load(text)).toThrow(cause);
});

test.each(["default", "strict", "embodied"])("the %s pack loads, and each of its rules has a reason", (pack) => {
  expect(load(shippedRules(pack)).rules.filter(({ because }) => !because)).toEqual([]);
});

test("any rules survive printing and parsing, whatever their strings hold", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(..."\\\"'nu{1}#\n ") }));
  const literal = fc.record({
    predicate: fc.constantFrom("p", "true"),
    arguments: fc.array(text, { maxLength: 2 }),
    negated: fc.boolean(),
  });
  const step = fc.record({ kind: fc.constant("shell"), source: text });
  const anyRule = fc.record({
    id: fc.stringMatching(/^[a-z_][\w-]{0,8}$/),
    because: text,
    pinned: fc.boolean(),
    trigger: fc.constantFrom(...TRIGGERS),
    tool: text,
    check: fc.array(literal, { minLength: 1, maxLength: 3 }),
    enforce: fc.constantFrom(...ENFORCEMENTS),
    examples: fc.array(
      fc.record({
        expects: fc.constantFrom("catches", "passes"),
        steps: fc.array(step, { minLength: 1, maxLength: 2 }),
      }),
      { maxLength: 2 },
    ),
  });
  fc.assert(
    fc.property(
      fc.array(anyRule, { maxLength: 3 }),
      (rules) => void expect(parse(printRules({ rules }))).toEqual({ rules }),
    ),
  );
});

test("a damaged file either parses to rules that print stably or gives a located error", () => {
  const damage = fc.tuple(
    fc.nat(COMMENTED.length),
    fc.nat(12),
    fc.oneof(fc.string({ maxLength: 3 }), fc.constantFrom("\n", " end ", "/*", "#")),
  );
  const property = fc.property(fc.array(damage, { maxLength: 3 }), (cuts) => {
    const text = cuts.reduce(
      (whole, [at, length, put]) => whole.slice(0, at) + put + whole.slice(at + length),
      COMMENTED,
    );
    let printed = "";
    try {
      printed = printRules(parse(text));
    } catch (error) {
      expect(error).toBeInstanceOf(RuleError);
      expect(error.message).toMatch(/^rules:\d+:\d+: /);
    }
    expect(printRules(parse(printed))).toBe(printed);
  });
  fc.assert(property, { numRuns: 3000 });
});

test("a diff says of each rule what changed and in which direction", () => {
  const rules = (...bodies) =>
    parse(
      bodies.map(([id, check, enforce]) => `rule @${id} trigger t check ${check} enforce ${enforce} end`).join("\n"),
    );
  const before = rules(
    ["gone", "p", "skip"],
    ["narrowed", "p", "skip"],
    ["hardened", "p", "none"],
    ["same", "p q", "skip"],
  );
  const after = rules(
    ["same", "q p", "skip"],
    ["narrowed", "p !q", "skip"],
    ["hardened", "p", "stop"],
    ["new", "q", "skip"],
  );
  expect(diffRules(before, after).map(({ rule: id, direction }) => `${id} ${direction}`)).toEqual([
    "gone loosens",
    "narrowed loosens",
    "hardened tightens",
    "new tightens",
  ]);
});
