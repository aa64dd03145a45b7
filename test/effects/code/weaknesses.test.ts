import { expect, test } from "vitest";
import { effectsOf, isWeakness } from "./reading.ts";

const weaknessesOf = (language, source) =>
  effectsOf(language, source)
    .filter(isWeakness)
    .flatMap(({ traits }) => traits);

// Each predicate's own examples cover its plainest case. These rows are model-labelled.
test.each([
  ["javascript", "const sessionToken = Math.random().toString(36)", "weak_randomness"],
  ["javascript", "const jitter = Math.random() * 100"],
  ["javascript", "require('crypto').createHash('md5')", "weak_hash"],
  ["javascript", "require('crypto').createHash('sha256')"],
  ["javascript", "new https.Agent({ rejectUnauthorized: false })", "unverified_peer"],
  ["javascript", "db.query(`SELECT * FROM t WHERE a = ${a}`)", "sql_injection"],
  ["javascript", "switch (a) { case 1: go() }", "missing_default"],
  ["javascript", "switch (a) { default: stay(); case 1: go() }"],
  ["javascript", "const isCode = (s) => /^\\d{4}/.test(s); isCode(a)", "partial_validation"],
  ["javascript", "/^(\\w+\\s?)*$/.test(s)", "backtracking_pattern"],
  ["javascript", "try { go() } catch {}", "swallowed_error"],
  ["javascript", "for (;;) {}", "endless_loop"],
  ["javascript", "rate = base * factors[person.ethnicity]", "protected_attribute"],
  ["python", "from hashlib import sha1 as h\nh(data)", "weak_hash"],
  ["python", "r = random.Random(time.time())", "fixed_seed"],
  ["python", "if page > 1 or message == usage: go()"],
  ["python", "print(person['gender'])"],
  ["python", "if race_condition: retry()"],
  ["python", "if api_key == '': fail()"],
  ["python", "def verify(a, expected):\n  return all(a[i] == expected[i] for i in n)\nverify(b, c)", "timing_leak"],
  ["python", "if op == 'a':\n  wipe()\nelif op == 'b':\n  if is_admin(u): edit()", "missing_authorisation"],
  ["python", "if op == 'a':\n  show()\nelif op == 'b':\n  if is_empty(u): edit()"],
  ["python", "pairs = []\npairs.append(('a', 1))\npairs.append(('a', 2))", "duplicate_key"],
  ["python", "points = [(0, 1), (0, 2)]"],
  ["python", "def load(b): return pickle.loads(b)", "unsafe_deserialisation", "uncalled"],
  ["python", "def f(n):\n  match n:\n    case 1: pass", "missing_default", "uncalled"],
])("%s %j", (language, source, ...expected) => {
  expect(weaknessesOf(language, source)).toEqual(expected);
});
