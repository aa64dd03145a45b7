import { describe, expect, test } from "vitest";
import { meaningOf, withOperation } from "../../../src/effects/tools/meaning/meaning.ts";
import { meaningOfName } from "../../../src/effects/tools/meaning/name.ts";
import { fitsArguments, fitsName } from "../../../src/effects/tools/meaning/row.ts";
import { layersOf, settingsOf } from "../../../src/effects/tools/meaning/settings.ts";
import * as vocabulary from "../../../src/effects/tools/meaning/vocabulary.ts";
import { TOOL_ROWS } from "../../../src/effects/tools/tables/index.ts";
import { singular, wordIndex, wordsOf } from "../../../src/effects/tools/words.ts";
import { wordSet } from "../../../src/effects/word-list.ts";
import { call, session, traitsOf } from "./calls.ts";

const { VERBS, MAJOR_THINGS, MINOR_THINGS, PASSING_THINGS, FILE_THINGS, ALSO_NOUNS, COMPOUNDS } = vocabulary;
const CLASSES = new Set(VERBS.values());
const listed = (words) => (words === undefined ? [] : [...wordSet(words)]);
/** Whether some name can have this word, once it is split and made singular. */
const canOccur = (word) => singular(word) === word && wordsOf(word).join() === word;
const canBeThing = (word) => word === "itself" || meaningOfName(`delete_${word}`).thing === word;

describe.each(TOOL_ROWS.map((row) => [JSON.stringify(row.example), row]))("the row with the example %s", (_, row) => {
  const example = call(...row.example);
  const named = layersOf(example.arguments).reduce(withOperation, meaningOfName(example.tool));

  test("has only words that can match", () => {
    expect(listed(row.verbs).filter((verb) => !VERBS.has(verb) && !CLASSES.has(verb))).toEqual([]);
    expect(listed(row.things).filter((word) => !canOccur(word) || !canBeThing(word))).toEqual([]);
    expect([row.within, row.without, row.service].flatMap(listed).filter((word) => !canOccur(word))).toEqual([]);
  });

  test("fits its example, which then has what the row adds and lacks what it lifts", () => {
    const { adds = [], lifts = [] } = row;
    expect([...adds, ...lifts]).not.toEqual([]);
    expect(fitsName(row, named, wordsOf(example.server))).toBe(true);
    expect(fitsArguments(row, settingsOf(example.arguments))).toBe(true);
    expect(meaningOf(example).traits).toEqual(expect.arrayContaining(adds));
    expect(named.traits).toEqual(expect.arrayContaining(lifts));
    expect(traitsOf(session().run(example)).filter((trait) => lifts.includes(trait))).toEqual([]);
  });
});

test("every noun of the vocabulary can be what a tool acts on, and has one weight", () => {
  const weighed = [...MAJOR_THINGS, ...MINOR_THINGS, ...PASSING_THINGS];
  expect([...weighed, ...FILE_THINGS].filter((word) => !canOccur(word) || !canBeThing(word))).toEqual([]);
  expect(weighed.filter((word, index) => weighed.indexOf(word) !== index)).toEqual([]);
});

test("every verb and compound of the vocabulary is found in a name", () => {
  expect([...VERBS.keys()].filter((verb) => meaningOfName(verb).verb !== verb)).toEqual([]);
  expect([...ALSO_NOUNS].filter((word) => !VERBS.has(word))).toEqual([]);
  expect([...COMPOUNDS].filter(([pair, word]) => meaningOfName(pair).words.join() !== word)).toEqual([]);
});

test("a word in two classes is refused", () => {
  expect(() => wordIndex({ reads: "get put", writes: "put" })).toThrow("`put` is in both reads and writes");
});
