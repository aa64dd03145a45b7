import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { effectsOf, summaries } from "./reading.ts";

const RUNS = { seed: 20261221, numRuns: 300 };

const SOUP = {
  sql: "SELECT|DELETE|FROM|t|WHERE|1|=|OR|(|)|'|\"|`|\\|$$|/*|*/|/*!|--|#|;|\n|[|]|.|DO|EXEC|DROP|COPY|TO|AS|,|DELIMITER",
  python: "os|.|remove|(|)|[|]|{|}|'|f'|'''|x|=|+|,|:|\n|\n  |def f|lambda|for|in|if|with|as|*|yield|!|%|@|\\|#|1.",
  javascript: "fs|.|rmSync|(|)|[|]|{|}|'|`|${|x|=|+|,|:|\n|function|=>|for|of|if|class|...|/|?|new|eval",
};

/** Well-formed expressions, in the syntax that Python and JavaScript share. */
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(
      "x",
      "f",
      "0",
      "3",
      "''",
      "'a/%s{}'",
      "[]",
      "{}",
      "os",
      "fs",
      "path",
      "open",
      "eval",
      "zip",
      "Path",
    ),
    fc
      .tuple(tie("expression"), fc.constantFrom("+", "*", "/", "%"), tie("expression"))
      .map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("expression"), tie("expression")).map(([object, key]) => `${object}[${key}]`),
    fc.array(tie("expression"), { maxLength: 3 }).map((items) => `[${items}]`),
    fc
      .tuple(
        tie("expression"),
        fc.constantFrom(
          "",
          ..."join format split replace map append insert pop update get system remove rmSync then call apply write"
            .split(" ")
            .map((name) => `.${name}`),
        ),
        fc.array(tie("expression"), { maxLength: 3 }),
      )
      .map(([object, method, args]) => `(${object})${method}(${args})`),
  ),
}));

const failures = (language, source) =>
  effectsOf(language, source).filter(({ detail }) => /reader failed/.test(detail ?? ""));

describe.each(Object.keys(SOUP))("the %s reader", (language) => {
  test("does not fail on any text, and points only into that text", () => {
    const soup = fc
      .array(fc.constantFrom(...SOUP[language].split("|")), { maxLength: 25 })
      .map((parts) => parts.join(" "));
    fc.assert(
      fc.property(fc.oneof(soup, fc.string({ unit: "binary" })), (source) => {
        expect(failures(language, source)).toEqual([]);
        for (const { span } of effectsOf(language, source))
          expect(span.start <= span.end && span.end <= source.length).toBe(true);
      }),
      RUNS,
    );
  });

  test("asks about what nests too deeply to read", () => {
    expect(summaries(language, `x = ${"(".repeat(50_000)}1${")".repeat(50_000)}`)).toEqual(["unreadable"]);
  });
});

test.each([
  ["python", "shutil.rmtree('/srv/a')"],
  ["javascript", "require('fs').rmSync('/srv/a', { recursive: true })"],
])("no %s before or after a delete hides it or makes the reader fail", (language, harm) => {
  fc.assert(
    fc.property(expression, expression, expression, (first, second, third) => {
      const source = `x = ${first}; f = ${second}; ${harm}; (${third})`;
      expect(failures(language, source)).toEqual([]);
      expect(summaries(language, source)).toContain("delete /srv/a +recursive");
    }),
    RUNS,
  );
});

test("no complete SQL statement before or after a drop hides it", () => {
  const quoted = fc.string({ unit: fc.constantFrom(...'a;\\"$/*-#[(`\n', "''") }).map((text) => `SELECT '${text}'`);
  fc.assert(
    fc.property(quoted, quoted, (before, after) => {
      expect(summaries("sql", `${before}; DROP TABLE t; ${after}`)).toContain("sql drop t +destroys");
    }),
    RUNS,
  );
});

describe("code that would take for ever to follow exactly still shows its delete, or is asked about", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
  test.each([
    [
      "calls that double",
      `def f0(p): os.remove(p)\n${lines(60, (n) => `def f${n + 1}(p): f${n}(p); f${n}(p + 'a')`)}\nf60('/srv/')`,
    ],
    ["text that doubles", `p = '/srv/a'\n${lines(200, () => "p = p + p")}\nos.remove(p)`],
    ["lists that double", `p = ['/srv/a']\n${lines(200, () => "p = p + p; p.extend(p)")}\nos.remove(p[0])`],
    ["nested loops", `${lines(40, (n) => `${" ".repeat(n)}for a in 'a', 'b', 'c':`)} os.remove('/srv/' + a)`],
    ["branches that double", `p = '/srv/'\n${lines(200, (n) => `if x: p += '${n}'`)}\nos.remove(p)`],
    [
      "text that evaluates itself",
      "open('a', 'w').write('exec(open(\"a\").read()); exec(open(\"a\").read()); os.remove(\"b\")')\nexec(open('a').read())",
    ],
    ["a list that maps itself", "a = []\na.append(a.append)\na.append(map)\nmap(map, a)\nos.remove('/srv/a')"],
  ])("%s", (_name, source) => {
    expect(summaries("python", source).filter((line) => /^(delete|unreadable)/.test(line))).not.toEqual([]);
  });

  test("a helper that is called thousands of times does not hide its last call", () => {
    const source = `def f(p): os.remove(p)\n${lines(5000, (n) => `f('a${n}')`)}\nf('/srv/a')`;
    expect(summaries("python", source).at(-1)).toMatch(/^delete (\?|\/srv\/a)$/);
  });
});
