import { describe, expect, test } from "vitest";
import { matchesWildcard } from "../../../src/base/wildcard.ts";
import { listOf } from "../../../src/effects/programs/options.ts";
import { FAMILIES } from "../../../src/effects/programs/tables/index.ts";
import { judgeShell } from "../../support/default-rules.ts";

// The examples in the tables are model-labelled.

const ROWS = FAMILIES.flatMap((family) => Object.entries(family));
const ALTERNATIVES = /\{([^{}"']*,[^{}"']*)\}/;
const OPTION = /^(?:--?[\w?][\w.?-]*|\/[\w?]+)$/;
const USAGE_WORD = /^[^\sA-Z|!,/-][^\sA-Z|,]*$/;
/** The parts of a pattern that can be misspelt. */
const SPELLING = /[^\s,|!]*\w[^\s,|]*/g;
/** Commands that each pass for a reason of their own, which must not reach the next command. */
const EXCUSED = [
  "RAILS_ENV=test rails db:drop",
  "aws --endpoint-url http://localhost:4566 s3 rb s3://a",
  "sqlite3 :memory: 'DROP TABLE a'",
  "git -C /tmp/clone reset --hard",
  "helm uninstall shop --dry-run",
  "terraform destroy -h",
].join("; ");

function expanded(example) {
  const [braces, inner] = ALTERNATIVES.exec(example) ?? [];
  return braces ? inner.split(",").flatMap((one) => expanded(example.replace(braces, () => one))) : [example];
}

/** A row, and the rows of its subcommands. */
function treeOf(row) {
  return [row, ...Object.values(row.commands ?? {}).flatMap(treeOf)];
}

function examplesOf(row) {
  return treeOf(row)
    .flatMap(({ examples = {} }) => Object.entries(examples))
    .flatMap(([claim, commands]) => commands.flatMap(expanded).map((command) => ({ claim, command })));
}

/** Each pattern on which a protection rests, as the object that holds it and its key there. */
function patternsOf(row) {
  return treeOf(row).flatMap((one) => [
    ...Object.keys(one.does ?? {}).map((key) => [one.does, key]),
    ...Object.keys(one.options ?? {}).map((key) => [one.options, key]),
    ...(typeof one.recursive === "string" ? [[one, "recursive"]] : []),
  ]);
}

function isUsage(usage) {
  return usage.split(/\s+/).every((term) => {
    const alternatives = term.replace(/^!/, "").split("|");
    return /^!?[-/]/.test(term)
      ? alternatives.every((option) => OPTION.test(option.split("=")[0]))
      : !term.startsWith("!") && alternatives.every((word) => USAGE_WORD.test(word));
  });
}

function malformedIn(row) {
  return treeOf(row).flatMap(({ values, abbreviates, dryRun, recursive, options = {}, does = {} }) => {
    const lists = [values, abbreviates, dryRun, recursive, ...Object.values(options)].filter(
      (list) => typeof list === "string",
    );
    const usages = Object.values(does).flatMap((all) => all.split(",").map((usage) => usage.trim()));
    return [...lists.flatMap(listOf).filter((one) => !OPTION.test(one)), ...usages.filter((one) => !isUsage(one))];
  });
}

function readingOf(command) {
  return JSON.stringify(judgeShell(command).effects.map(({ kind, traits, path, host }) => [kind, traits, path, host]));
}

/** Misspells each word of a row's patterns in turn, and gives those for which every example reads as before. */
function untestedIn(row) {
  const readings = examplesOf(row).map(({ command }) => [command, readingOf(command)]);
  return patternsOf(row).flatMap(([holder, key]) => {
    const pattern = holder[key];
    return [...pattern.matchAll(SPELLING)].flatMap(({ 0: word, index }) => {
      const stem = /\w+/.exec(word)[0].toLowerCase();
      const likeliestFirst = readings.toSorted(([a], [b]) => b.includes(stem) - a.includes(stem));
      holder[key] = `${pattern.slice(0, index + word.length)}zz${pattern.slice(index + word.length)}`;
      const isNoticed = likeliestFirst.some(([command, before]) => readingOf(command) !== before);
      holder[key] = pattern;
      return isNoticed ? [] : [`${key}: ${word}`];
    });
  });
}

function namesWithoutExample(names, row) {
  const words = new Set(examplesOf(row).flatMap(({ command }) => command.toLowerCase().split(/[\s/()"';]+/)));
  const subcommands = treeOf(row).flatMap(({ commands = {} }) => Object.keys(commands));
  return [names, ...subcommands]
    .flatMap(listOf)
    .filter((name) => ![...words].some((word) => matchesWildcard(name, word)));
}

function holds({ claim, command }) {
  const { verdict, effects } = judgeShell(command);
  if (claim === "harmless") return verdict === "allow";
  return effects.some(({ kind, traits }) => kind === claim || traits.includes(claim));
}

test("the commands that stand around the examples pass by themselves", () => {
  expect(judgeShell(EXCUSED).verdict).toBe("allow");
});

test("no program has two rows", () => {
  const names = ROWS.flatMap(([key]) => listOf(key));
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test.each(ROWS)("the row of %s is well formed, and its examples hold", (_, row) => {
  expect(malformedIn(row)).toEqual([]);
  expect(examplesOf(row).filter((example) => !holds(example))).toEqual([]);
});

test.each(ROWS)("every word in the row of %s has an example", (names, row) => {
  expect([...namesWithoutExample(names, row), ...untestedIn(row)]).toEqual([]);
});

test.each(ROWS)("no neighbour excuses a command of %s", (_, row) => {
  const lastOfEachClaim = new Map(examplesOf(row).map(({ claim, command }) => [claim, command]));
  for (const command of lastOfEachClaim.values()) {
    const chained = `${EXCUSED}\n${command}\n${EXCUSED}`;
    expect(judgeShell(chained).rules, chained).toEqual(expect.arrayContaining(judgeShell(command).rules));
  }
});

describe("the check itself", () => {
  test.each(["volume Prune", "rm||remove", "down -v|volumes", "down !volumes", "rm,, prune"])(
    "finds the usage %j malformed",
    (destroys) => expect(malformedIn({ does: { destroys } })).not.toEqual([]),
  );

  test("finds a misspelt word", () => {
    const [, row] = ROWS.find(([names]) => names === "ssh-add");
    const { changes_access } = row.does;
    row.does.changes_access = `${changes_access}, --delete-al`;
    const untested = untestedIn(row);
    row.does.changes_access = changes_access;
    expect(untested).toContain("changes_access: --delete-al");
  });
});
