import { describe, expect, test } from "vitest";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { readExample } from "../../src/judge/traces.ts";
import { satisfying } from "../../src/rules/evaluate.ts";

const judge = makeJudge(makeLibrary());

function holds(name, example) {
  const literal = { predicate: name, arguments: example.arguments ?? [], negated: false };
  return readExample(example.events, judge).some(
    (reading) => satisfying(literal, reading.effects, reading, judge.library).length > 0,
  );
}

describe.each([...judge.library.values()])("$name", ({ name, examples }) => {
  test("has examples of both kinds, and agrees with them", () => {
    expect(examples.holds).not.toEqual([]);
    expect(examples.fails).not.toEqual([]);
    expect(examples.holds.filter((example) => !holds(name, example))).toEqual([]);
    expect(examples.fails.filter((example) => holds(name, example))).toEqual([]);
  });
});
