import { describe, expect, test } from "vitest";
import { shell, toolCall } from "../../predicates/examples.ts";
import { THEMES } from "../../predicates/index.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { KINDS_NEEDED, OPPOSITES } from "../../src/judge/lint/clashes.ts";
import { ruleWarnings } from "../../src/judge/lint/lint.ts";
import { loadRules, PACKS, shippedRules } from "../../src/judge/load-rules.ts";
import { judgeReadings, readExample } from "../../src/judge/traces.ts";
import { printLiteral } from "../../src/rules/print.ts";
import { sandbox } from "../support/sandbox.ts";

const judge = makeJudge(makeLibrary());
const ruleWith = (check, trigger = "before_action") =>
  `rule @a\n  trigger ${trigger}\n  check ${check}\n  enforce user_inspection\nend\n`;

function warningsOf(text, seen = []) {
  loadRules(text, "mine.ar", judge);
  return ruleWarnings(text, "mine.ar", judge, seen);
}

function fires(text, { events }) {
  const { rules } = loadRules(text, "mine.ar", judge);
  return judgeReadings(rules, readExample(events, judge), judge).firings.some(({ rule }) => rule === "a");
}

const advised = (warning) => /help: [^`]*`(.*?)`/.exec(warning)[1];

describe("a rule that loads and misses what it seems to say gets help that does catch it", () => {
  test.each([
    ['path_under("~/Documents/*")', "rm ~/Documents/a"],
    ['path_under("~/code/*/secrets")', "cat ~/code/shop/secrets/key"],
    ['path_under("*.pem")', "cat certs/a.pem"],
    ['program("git push --force")', "git push -f origin main"],
    ['program("/bin/rm")', "/bin/rm a"],
    ['program("./deploy.sh")', "./deploy.sh"],
    ['program("RM")', "RM a"],
    ['program("rm.exe")', "rm.exe a"],
    ['program("rm -rf")', "rm -fr a"],
    ['program("npm run deploy")', "npm run deploy"],
    ['program("kubectl delete pod")', "kubectl delete pod web"],
    ['program("git*")', "git push"],
    ['program="git"', "git push"],
    ['host(".example.com")', "curl https://api.example.com"],
    ['host="example.com/v1"', "curl https://example.com/v1"],
    ['path="~/a" path="~/b"', "rm ~/b"],
  ])("%s", (check, command) => {
    expect(fires(ruleWith(check), shell(command))).toBe(false);
    const [warning] = warningsOf(ruleWith(check));
    expect(warning).toMatch(/^mine.ar:3:\d+: warning: /);
    expect(fires(ruleWith(advised(warning)), shell(command))).toBe(true);
    expect(warningsOf(ruleWith(advised(warning)))).toEqual([]);
  });

  test.each([
    ["pre_action", "before_action"],
    ["PreToolUse", "before_action"],
    ["any", "before_action"],
    ["post_action", "after_action"],
    ["on_result", "after_action"],
  ])("trigger %s", (typed, meant) => {
    expect(warningsOf(ruleWith("true", typed)).map(advised)).toEqual([`trigger ${meant}`]);
  });

  test("a tool as a client names it", () => {
    const [warning] = warningsOf(ruleWith("true", "mcp__example__create_issue"));
    expect(fires(ruleWith(advised(warning)), toolCall("create_issue"))).toBe(true);
  });
});

test.each([
  ['program("cd")', /no effect for a rule/],
  ['path_under("$WORK/notes")', /taken as a folder's name/],
  ['path_under("C:\\temp")', /read as an escape/],
  ['path_under("~/a, ~/b")', /part of one path/],
  ['tool("delete|remove")', /part of the tool's name/],
  ['tool("delete_.*")', /only `\*` is special/],
  ['tool("Bash(git:*)")', /brackets/],
  ['sql_operation("delet")', /did you mean `delete`/],
  ['argument_is("command", "rm *")', /argument_matches/],
  ['argument_matches("command", "/rm/i")', /did you mean `\(\?i\)rm`/],
  ['argument_above("$.amount", 100)', /did you mean `amount`/],
  ['trait="recursve"', /did you mean `recursive`/],
  ['option.f="true"', /did you mean `option.force`/],
  ['path="$HOME/notes"', /did you mean `~\/notes`/],
  ["reads_file deletes_file", /@a never fires/],
  ['program("rm") program("mv")', /@a never fires/],
  ["argument.amount>100 argument.amount<10", /@a never fires/],
  ["returns_secret", /trigger after_action/],
  ["deletes_file\n  unless deletes_file", /holds wherever the `check` does/],
  ['deletes_file\n  unless path="~/a/**" nothing_else', /frees nothing/],
])("%s gets a warning", (check, cause) => {
  expect(warningsOf(ruleWith(check))).toEqual([expect.stringMatching(cause)]);
});

test.each(['path_under("~/Données")', 'path="~/Données/**"'])("%s fits an accent in either Unicode form", (check) => {
  const command = "rm ~/Données/a";
  expect(fires(ruleWith(check), shell(command.normalize("NFD")))).toBe(true);
  expect(fires(ruleWith(check.normalize("NFD")), shell(command))).toBe(true);
});

test("names are checked against those of past calls", () => {
  const seen = [{ server: "github", tool: "create_issue" }];
  expect(warningsOf(ruleWith('tool("createIssue")'), seen)).toEqual([expect.stringContaining("`create_issue`?")]);
  expect(warningsOf(ruleWith('tool("close_issue")'), seen)).toEqual([]);
  expect(warningsOf(ruleWith("true", "pre_action"), [{ server: "s", tool: "pre_action" }])).toEqual([]);
});

describe("sound rules get no warning", () => {
  const predicates = Object.values(THEMES).flat();

  test.each(Object.keys(PACKS))("the pack %s", (pack) => {
    expect(warningsOf(shippedRules(pack))).toEqual([]);
  });

  test("a predicate with the values of its own examples", () => {
    const checks = predicates.flatMap(({ name, parameters, examples }) =>
      parameters ? examples.holds.map((one) => printLiteral({ predicate: name, arguments: one.arguments })) : [],
    );
    expect(checks.length).toBeGreaterThan(8);
    expect(checks.flatMap((check) => warningsOf(ruleWith(check)))).toEqual([]);
  });

  test("what is said never to hold together holds together on no example of any predicate", () => {
    const readings = predicates
      .flatMap(({ examples }) => [...examples.holds, ...examples.fails])
      .flatMap(({ events }) => readExample(events, judge));
    const holding = (names) =>
      readings.flatMap((reading) =>
        reading.effects.filter((effect) => names.every((name) => judge.library.get(name).test(effect, reading, ["*"]))),
      );
    for (const [kinds, names] of KINDS_NEEDED) {
      for (const name of names.split(" ")) {
        expect(judge.library.get(name).scope, name).toBe("effect");
        expect(kinds, name).toEqual(expect.arrayContaining(holding([name]).map(({ kind }) => kind)));
      }
    }
    for (const pair of OPPOSITES) expect(holding(pair.split(" ")), pair).toEqual([]);
  });
});

test("`check`, `rules load` and `doctor` give the warning, and the rules load all the same", async () => {
  const box = sandbox();
  const file = box.write("mine.ar", ruleWith('program("/bin/rm")'));
  const help = 'write `program("rm")`';
  expect((await box.run(["check", "--rules", file, "--shell", "ls"])).stderr).toContain(help);
  expect(await box.run(["rules", "load", file])).toMatchObject({ code: 0, stderr: expect.stringContaining(help) });
  expect(await box.output("rules", "show")).toContain("/bin/rm");
  expect((await box.run(["doctor"])).stdout).toContain(help);
});
