import { expect, test } from "vitest";
import { python, shell, toolCall } from "../../predicates/examples.ts";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { loadRules, shippedRules } from "../../src/judge/load-rules.ts";
import { judgeFor } from "../../src/judge/specialities.ts";
import { checkTrace, readTrace } from "../../src/judge/traces.ts";

const judge = makeJudge(makeLibrary());
const load = (text) => loadRules(text, "rules.ar", judge).rules;
const weakCode = python("import hashlib\nhashlib.md5(b'a')");
const traitsFound = (rules) =>
  readTrace(weakCode, judgeFor(rules, judge))[0][0].effects.flatMap(({ traits }) => traits);

test("under the default rules there is no predicate for robots or weaknesses, and no search for them", () => {
  const rules = load(shippedRules());
  const { library } = judgeFor(rules, judge);
  expect(["physical_hazard", "weak_hash", "deletes_file"].map((name) => library.has(name))).toEqual([
    false,
    false,
    true,
  ]);
  expect(traitsFound(rules)).not.toContain("weak_hash");
});

test("a rule that uses one predicate of a speciality brings in all of that speciality and none of the other", () => {
  const rules = load("rule @weak trigger before_action check crypto_weakness enforce user_inspection end");
  const { library } = judgeFor(rules, judge);
  expect(["physical_hazard", "weak_hash"].map((name) => library.has(name))).toEqual([false, true]);
  expect(checkTrace(rules, weakCode, judge).verdict).toBe("ask");
});

test("a predicate in an `unless` line brings in its speciality too", () => {
  const rules = load("rule @any trigger before_action check true unless weak_hash enforce user_inspection end");
  expect(judgeFor(rules, judge).library.has("weak_hash")).toBe(true);
});

test("a tool with a robot's verb is read as a robot's only under rules about robots", () => {
  const trace = toolCall("drop", { object: "table" });
  const isRobot = (rules) => readTrace(trace, judgeFor(rules, judge))[0][0].effects[0].traits.includes("robot");
  expect([shippedRules(), shippedRules("embodied")].map(load).map(isRobot)).toEqual([false, true]);
  expect(checkTrace(load(shippedRules()), trace, judge).verdict).toBe("ask");
});

test("a test of a speciality's trait, or a user's predicate that looks at one, still fires", () => {
  const own = { name: "own", meaning: "", scope: "effect", test: ({ traits }) => traits.includes("weak_hash") };
  const extended = makeJudge(makeLibrary([own]));
  for (const check of ['trait="weak_hash"', "own"]) {
    const { rules } = loadRules(`rule @a trigger before_action check ${check} enforce skip end`, "rules.ar", extended);
    expect(checkTrace(rules, weakCode, extended).verdict, check).toBe("deny");
  }
});

test("the strict pack has every default rule, and asks about more", () => {
  const [ordinary, strict] = [load(shippedRules()), load(shippedRules("strict"))];
  expect(strict.slice(0, ordinary.length)).toEqual(ordinary);
  const trace = shell('step="du /var/lib"; eval "$step"');
  expect([ordinary, strict].map((rules) => checkTrace(rules, trace, judge).verdict)).toEqual(["allow", "ask"]);
});
