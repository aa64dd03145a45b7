import { expect, test } from "vitest";
import { shippedRules } from "../../../src/judge/load-rules.ts";
import { activeVersion } from "../../../src/versions/versions.ts";
import { labelledStore } from "./labelled-store.ts";

const python = (code) => ({ server: "code", tool: "run_python", arguments: { code } });
/** A gap of 0 repeats a key. No pattern over the text tells that from a gap of 1, so only a predicate can. */
const withKeys = (gap) => Array.from({ length: 12 }, (_, n) => python(`ports = {'k${n}': 80, 'k${n + gap}': 443}`));

/** The checks that one run adds to the rules, or proposes to. */
async function learnedWith(rules) {
  const { store, approve, deny, evolve } = await labelledStore(rules);
  await approve(withKeys(1));
  await deny(withKeys(0));
  const { proposal } = (await evolve()).evolution;
  const written = new Set(rules.split("\n"));
  const { text } = proposal ?? (await activeVersion(store));
  return text.split("\n").filter((line) => line.startsWith("  check ") && !written.has(line));
}

test("evolution on a store reaches for a speciality only if its rules use it", async () => {
  expect(await learnedWith(shippedRules())).toEqual([]);
  const onTrial = "rule @tried\n  trigger before_action\n  check crypto_weakness\n  enforce none\nend\n";
  expect(await learnedWith(`${shippedRules()}\n${onTrial}`)).toEqual([expect.stringMatching(/weakness|duplicate_key/)]);
});
