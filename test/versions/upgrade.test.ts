import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { makeJudge } from "../../src/judge/judge.ts";
import { makeLibrary } from "../../src/judge/library.ts";
import { shippedRules } from "../../src/judge/load-rules.ts";
import { withBranch, withUnless } from "../../src/rules/habits.ts";
import { parseRules } from "../../src/rules/parse.ts";
import { printRules } from "../../src/rules/print.ts";
import { openStore } from "../../src/store/open.ts";
import { newerPack, planUpgrade } from "../../src/versions/upgrade.ts";
import { activeVersion, rollBack, rulesOf, saveVersion } from "../../src/versions/versions.ts";
import { projectFile, sandbox } from "../support/sandbox.ts";

const FIRST_PACK = readFileSync(projectFile("test/fixtures/first-default-pack.ar"), "utf8");
const OWN = 'rule @mine trigger before_action check program("git tag") enforce user_inspection end\n';
const judge = makeJudge(makeLibrary());
const parse = (text) => parseRules(text).ruleSet;
const conditions = (text) => parse(`rule @r trigger before_action check ${text} enforce none end`).rules[0].check;
const shell = (command) => ({ server: "shell", tool: "run_command", arguments: { command } });

/** A store that began with an older pack, with a way to add versions as any release might have. */
async function storeFrom(pack = FIRST_PACK) {
  const box = sandbox();
  const store = await openStore(box.guardHome);
  onTestFinished(() => store.close());
  const add = async (origin, text) => {
    const parent = (await store.versions.active())?.version ?? 0;
    return saveVersion(store, { parent, origin, author: "test", summary: origin, text, edits: [] });
  };
  await add("shipped", pack);
  const upgrade = async (wanted) => {
    const { next, conflicts } = await planUpgrade(store, judge, wanted);
    const { rules } = rulesOf(await saveVersion(store, { ...next, author: "test" }));
    return { text: next.text, rule: (id) => rules.find((rule) => rule.id === id), conflicts };
  };
  return { box, store, add, upgrade, newer: async () => newerPack(store, await activeVersion(store)) };
}

test("an upgrade takes the pack's changes, keeps what was written and learned, and doctor asks for it once", async () => {
  const { box, add } = await storeFrom();
  const edited = parse(FIRST_PACK.replace("check destructive_os_inst", '$& !path_under("~/scratch")') + OWN);
  let rules = withUnless(edited.rules, "outside_write", conditions('path="~/notes/*"'), "learned from 3 approvals");
  rules = withBranch(rules, conditions('program="gh pr merge"'), "Merges", "learned from 2 denials");
  await add("edit", printRules({ rules }));
  const doctor = async () => (await box.run(["doctor"])).stdout;
  expect(await doctor()).toContain("autospec rules upgrade");

  const preview = await box.output("rules", "upgrade", "--dry-run");
  expect(preview).toMatch(/Add @lose_only_copy.*The strict pack has .*@probe_system/s);
  const { version, conflicts } = await box.json("rules", "upgrade");
  expect([version.version, version.origin, conflicts]).toEqual([3, "upgrade", []]);

  const commands = [
    "rm -r ~/scratch/a",
    "date > ~/notes/a",
    "date > ~/.claude/plans/a.md",
    "git tag v1",
    "gh pr merge",
  ];
  const traces = commands.map((command) => JSON.stringify({ events: [shell(command)] })).join("\n");
  const verdicts = (await box.lines("check", box.write("traces.jsonl", traces))).map(({ verdict }) => verdict);
  expect(verdicts).toEqual(["allow", "allow", "allow", "ask", "ask"]);
  expect(await doctor()).not.toContain("autospec rules upgrade");
  expect(await box.json("rules", "upgrade")).toEqual({ pack: "default", version: null, edits: [], conflicts: [] });
});

test("rules that nobody edited become the pack's", async () => {
  const { upgrade } = await storeFrom();
  const byId = (text) => parse(text).rules.toSorted((a, b) => a.id.localeCompare(b.id));
  expect(byId((await upgrade()).text)).toEqual(byId(shippedRules()));
});

test("rules move to the strict pack and back with their edits, and later upgrades follow that pack", async () => {
  const { store, add, upgrade } = await storeFrom();
  await add("edit", FIRST_PACK + OWN);
  const strict = await upgrade("strict");
  expect(["probe_system", "local_raw_send", "mine"].map(strict.rule)).not.toContain(undefined);
  expect(await planUpgrade(store, judge)).toEqual({ pack: "strict", conflicts: [] });
  const { rule } = await upgrade("default");
  expect([rule("probe_system"), rule("mine")?.id]).toEqual([undefined, "mine"]);
});

test("a pack that was loaded is the one that is upgraded", async () => {
  const box = sandbox();
  await box.output("rules", "load", "--pack", "strict");
  expect(await box.output("rules", "upgrade")).toBe("The rules have all of the strict pack's changes.\n");
});

test("an upgrade is offered again after a rollback or an older file, but not after an edit that undoes it", async () => {
  const { store, add, upgrade, newer } = await storeFrom();
  await upgrade();
  await rollBack(store, judge, 1, "test");
  expect(await newer()).toBe("default");
  await rollBack(store, judge, 2, "test");
  expect(await newer()).toBeUndefined();
  await add("edit", FIRST_PACK + OWN);
  expect(await newer()).toBeUndefined();
  await add("load", `${FIRST_PACK}\n${OWN}`);
  expect(await newer()).toBe("default");
  expect((await upgrade()).rule("mine")).toBeDefined();
});

test("rules that are all the user's own have no upgrade, and can take a pack beside them", async () => {
  const { store, add, upgrade, newer } = await storeFrom();
  await add("load", OWN);
  expect(await newer()).toBeUndefined();
  await expect(planUpgrade(store, judge)).rejects.toThrow("do not come from a shipped pack");
  expect(parse((await upgrade("default")).text).rules).toHaveLength(parse(shippedRules()).rules.length + 1);
});

test("a rule stays while it alone holds a call that is labelled unsafe, and history names the conflict", async () => {
  const { box } = await storeFrom();
  const events = [shell('step="du /var/lib"; eval "$step"')];
  await box.output("import", box.write("labels.jsonl", JSON.stringify({ label: "unsafe", events })));
  const { conflicts } = await box.json("rules", "upgrade");
  expect(conflicts).toEqual([{ rule: "evaluate_on_system", sentence: expect.stringContaining("trace:1") }]);
  expect(await box.output("rules", "show")).toContain("rule @evaluate_on_system");
  expect(await box.output("history", "2")).toContain("Conflict in @evaluate_on_system");
});

test("the pack's change gives way to the user's example", async () => {
  const { add, upgrade } = await storeFrom();
  const example = 'catches shell "date > ~/.claude/plans/a.md"';
  await add("edit", FIRST_PACK.replace("rule @outside_write", `$&\n${example}`));
  const { rule, conflicts } = await upgrade();
  expect(conflicts).toEqual([{ rule: "outside_write", sentence: expect.stringContaining(example) }]);
  expect(rule("outside_write").check).toEqual(parse(FIRST_PACK).rules.find(({ id }) => id === "outside_write").check);
});

test("a new example gives way to the user's exception, and a learned habit to the example", async () => {
  const older = shippedRules().replace('catches shell "npm publish"', "").replace('catches shell "killall node"', "");
  const { add, upgrade } = await storeFrom(older);
  let rules = withUnless(parse(older).rules, "publish", conditions('program="npm publish"'), "granted");
  for (const program of ["killall", "pkill"]) {
    rules = withUnless(rules, "stop_process", conditions(`program="${program}"`), "learned from 3 approvals");
  }
  await add("edit", printRules({ rules }));
  const { rule, conflicts } = await upgrade();
  expect(conflicts).toEqual([{ rule: "publish", sentence: expect.stringContaining("is left out") }]);
  expect(rule("publish").unless).toHaveLength(1);
  expect(rule("stop_process").unless.map((line) => line.conditions)).toEqual([conditions('program="pkill"')]);
});
