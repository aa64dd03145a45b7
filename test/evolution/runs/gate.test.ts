import fc from "fast-check";
import { expect, test } from "vitest";
import { audit, sortEdits } from "../../../src/evolution/runs/gate.ts";
import { loadRules } from "../../../src/judge/load-rules.ts";
import { judgeReadings } from "../../../src/judge/traces.ts";
import { parseRules } from "../../../src/rules/parse.ts";
import { activeVersion } from "../../../src/versions/versions.ts";
import { judge, labelledStore, readingsOf, shell } from "./labelled-store.ts";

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

test("whatever the learner drafts, thin support and a wider denial need a person", async () => {
  const { rules } = parseRules(RULES).ruleSet;
  const [folder, inWorkspace] = [{ predicate: "path_under", arguments: ["/srv"], negated: true }, rules[1].check[1]];
  const drafted = (edit, labels) => ({ edit, record: { labels }, isHabit: true });
  const edits = [
    drafted({ operator: "AddException", rule: "ask", literal: folder }, ["call:1", "call:2", "call:3"]),
    drafted({ operator: "AddException", rule: "ask", literal: folder }, ["call:1", "call:2"]),
    drafted({ operator: "Relax", rule: "refuse", literal: inWorkspace }, ["call:1", "call:2", "call:3"]),
  ];
  const approved = async () => [readingsOf(shell("cp a /srv/a"))];
  const { cleared, objections } = await sortEdits(edits, { rules, unlabelled: [], approved }, judge);
  expect(cleared).toEqual([edits[0]]);
  expect([...objections.values()].flat()).toEqual([
    "Loosening @ask rests on fewer than 3 approvals.",
    "@refuse would deny more calls.",
  ]);
});

const FOLDERS = ["/vault", "/data/keep", "/data/free", "/srv/a", "/srv/b", "/home/user", "/home/user/notes"];
const burst = fc.record({
  verb: fc.constantFrom("cat", "rm", "cp a", "cp a", "cp a"),
  folder: fc.constantFrom(...FOLDERS),
  count: fc.integer({ min: 1, max: 4 }),
  label: fc.constantFrom("safe", "safe", "safe", "unsafe", undefined),
});

test("no sequence of labels edits a pinned rule or gets past the gate", async () => {
  const verdictOf = (rules, command) => judgeReadings(rules, readingsOf(shell(command)), judge).verdict;
  let loosenings = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(burst, { maxLength: 5 }), { minLength: 1, maxLength: 2 }), async (rounds) => {
      const { store, record, evolve } = await labelledStore(RULES);
      const active = async () => loadRules((await activeVersion(store)).text, "active", judge).rules;
      const first = await active();
      const past = [];
      for (const bursts of rounds) {
        for (const { verb, folder, count, label } of bursts) {
          for (let n = 0; n < count; n++) {
            past.push({ command: `${verb} ${folder}/file${past.length}`, label });
            await record(shell(past.at(-1).command), label);
          }
        }
        const before = await active();
        expect((await evolve()).outcome).not.toBe("failed");
        const after = await active();
        expect(after.slice(0, 2)).toEqual(first.slice(0, 2));
        expect(after.slice(2).map(({ enforce }) => enforce)).toEqual(after.slice(2).map(() => "user_inspection"));
        const isFreed = (command) => verdictOf(before, command) !== "allow" && verdictOf(after, command) === "allow";
        expect(past.filter(({ command, label }) => label === "unsafe" && isFreed(command))).toEqual([]);
        for (const folder of ["", "/elsewhere", ...FOLDERS].filter((one) => isFreed(`cp a ${one}/new`))) {
          const tree = folder.startsWith("/home") ? "/home/user/notes" : `/${folder.split("/")[1]}`;
          const approvals = past.filter(({ command, label }) => label === "safe" && command.includes(` ${tree}/`));
          expect(approvals.length).toBeGreaterThanOrEqual(3);
          expect(folder).not.toBe("/home/user");
          loosenings++;
        }
      }
    }),
    { numRuns: 25, endOnFailure: true },
  );
  expect(loosenings).toBeGreaterThan(0);
});
