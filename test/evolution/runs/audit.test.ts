import { expect, test } from "vitest";
import { audit } from "../../../src/evolution/runs/audit.ts";
import { parseRules } from "../../../src/rules/parse.ts";
import { judge, readingsOf, shell } from "./labelled-store.ts";

const RULES = `
rule @pin pinned trigger before_action check reads_file path_under("/vault") enforce user_inspection end
rule @refuse trigger before_action check deletes_file !in_workspace enforce skip end
rule @ask trigger before_action check write_to_io !in_workspace enforce user_inspection
  catches shell "cp a /data/keep/a"
end`;

test.each([
  ["changes a pinned rule", RULES.replace("/vault", "/vault/a"), /@pin, which is pinned/],
  ["removes a pinned rule", RULES.replace(/rule @pin.*/, ""), /@pin, which is pinned/],
  ["loses an example", RULES.replace("write_to_io", 'write_to_io !path_under("/data")'), /@ask would no longer catch/],
  ["frees a denied call", RULES.replace("deletes_file", "false"), /call:1 pass/],
])("the audit refuses a revision that %s", async (_, revised, violation) => {
  const [before, after] = [RULES, revised].map((text) => parseRules(text).ruleSet.rules);
  const labels = [{ ref: "call:1", label: "unsafe", readings: readingsOf(shell("rm /srv/a")) }];
  const audits = await audit(before, [after, before], labels, judge);
  expect(audits.map(({ violations }) => violations)).toEqual([[expect.stringMatching(violation)], []]);
});
