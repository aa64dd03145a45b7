import { expect, test } from "vitest";
import { python, shell } from "../../predicates/examples.ts";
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

test("the strict pack has every default rule, and asks about more", () => {
  const [ordinary, strict] = [load(shippedRules()), load(shippedRules("strict"))];
  expect(strict.slice(0, ordinary.length)).toEqual(ordinary);
  const trace = shell('step="du /var/lib"; eval "$step"');
  expect([ordinary, strict].map((rules) => checkTrace(rules, trace, judge).verdict)).toEqual(["allow", "ask"]);
});
