import { afterEach, expect, test, vi } from "vitest";
import { RULES, scene, shell } from "../review/scene.ts";
import { scratchFolder } from "../support/store.ts";
import { openUi } from "./open-ui.ts";

afterEach(() => vi.unstubAllEnvs());

/** The History screen after three approvals under ~/builds. */
async function onHistory({ proposed = true, home = undefined } = {}) {
  const world = await scene({ home });
  for (const name of ["a", "b", "c"]) {
    await world.review.answer({ id: await world.hold(shell(`rm -r ~/builds/${name}`)), approved: true, label: true });
  }
  if (proposed) await world.propose(["call:1", "call:2", "call:3", "call:9"]);
  const ui = openUi(world.review, { columns: 160, rows: 50 });
  await ui.sees("Held calls");
  await ui.press("4");
  await ui.sees(proposed ? "Proposal 1 by evolution" : "Version 1 by test");
  return { ...world, ui };
}

test("a revision shows its edits, labels, scores, changed calls and diff, and all of them in the pager", async () => {
  const { ui } = await onHistory();
  await ui.sees("decides 3 of the last 3 calls differently");
  for (const text of [
    /Waits +The mode is review/,
    /Edit +Leave ~\/builds alone\. +loosens/,
    /#1 safe \(ada\) run_command rm -r ~\/builds\/a/,
    /and 1 more/,
    /precision 0\.40 → 1\.00 +recall 1\.00 → 1\.00 +F1 0\.57 → 1\.00/,
    /false alarms 3 → 0 +misses 0 → 0/,
    /#3 ask → allow run_command rm -r ~\/builds\/c/,
    /\+ +check .* !path_under\("~\/builds"\)/,
    /Prompts a day 3 today/,
  ]) {
    expect(ui.screen.text).toMatch(text);
  }
  await ui.press("enter");
  await ui.sees("#9 taken back since");
});

test("a accepts a proposal after a confirmation, and the chart gains its score", async () => {
  const { ui, store } = await onHistory();
  await ui.press("a", "enter");
  expect((await store.versions.active()).version).toBe(1);
  await ui.press("a", "y");
  await ui.sees(/Version 2 by \w+ · active[\s\S]*F1 1\.00 +Prompts[\s\S]*Version 2 is now active/);
  expect((await store.versions.active()).text).toContain("~/builds");
});

test("x rejects a proposal", async () => {
  const { ui, store } = await onHistory();
  await ui.press("x", "y");
  await ui.sees("Rejected proposal 1");
  expect(await store.proposals.list()).toMatchObject([{ state: "rejected", closedBy: "ada" }]);
});

test("b rolls back to the selected version, and does nothing on the active one", async () => {
  const { ui, store, review } = await onHistory({ proposed: false });
  await ui.press("b", "y");
  await review.changeRule({ parent: 1, rule: "payments", enforce: "none" });
  await ui.sees("Set @payments to none");
  await ui.press("b", "y");
  await ui.sees("Version 3 by ada · active");
  expect(await store.versions.active()).toMatchObject({ text: RULES, origin: "rollback" });
});

test("a run that failed stands in the history with its cause", async () => {
  const { ui, store } = await onHistory({ proposed: false });
  await (await store.runs.begin(0)).end("failed", "It ran out of time.");
  await ui.sees(/failed +It ran out of time/);
  await ui.press("g");
  await ui.sees("The rules were not changed");
});

test("e evolves now, shows progress and then the new version", async () => {
  const home = scratchFolder();
  vi.stubEnv("AUTOSPEC_HOME", home);
  const { ui, store } = await onHistory({ proposed: false, home });
  await ui.press("e");
  // The store waits on real timers while the other process writes.
  vi.useRealTimers();
  await ui.sees(/Version 2 by[\s\S]*Evolution: /);
  expect(ui.screen.raw).toContain("Evolving: ");
  expect((await store.versions.active()).text).toMatch(/unless .*path=".*\/builds\//);
});
