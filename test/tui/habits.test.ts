import { expect, test } from "vitest";
import { evolveStore } from "../../src/evolution/runs/evolve-store.ts";
import { judge, RULES, scene, shell } from "../review/scene.ts";
import { openUi } from "./open-ui.ts";

/** The Habits screen, with a habit that was learned from three approvals and used once. */
async function learned() {
  const world = await scene();
  const { hold, record, review, store } = world;
  for (const name of ["one", "two", "three"]) {
    await review.answer({ id: await hold(shell(`rm ~/old/logs/${name}`)), approved: true, label: true });
  }
  await evolveStore(store, judge, { review: false });
  await record(shell("rm ~/old/logs/four"));
  const ui = openUi(review);
  await ui.press("5");
  await ui.sees("Labels");
  const verdictOf = async (command) => (await store.calls.get(await record(shell(command)))).verdict;
  return { ...world, ui, verdictOf };
}

test("a habit is shown with its sentence, origin, labels and uses", async () => {
  const { ui } = await learned();
  expect(ui.screen.text).toMatch(/Allow deleting ~\/old\/logs\/\*/);
  expect(ui.screen.text).toMatch(/learned from 3 labels in version 2[\s\S]*#1 safe \(ada\) .*rm ~\/old\/logs\/one/);
  expect(ui.screen.text).toMatch(/saved 1 prompt.*\n.*#4 .*rm ~\/old\/logs\/four/);
  await ui.press("2");
  await ui.sees(/Habit +\w+ allows deleting ~\/old\/logs\/\*/);
});

test("f forgets it only after a y", async () => {
  const { ui, verdictOf } = await learned();
  await ui.press("f", "enter", "fy");
  expect(await verdictOf("rm ~/old/logs/five")).toBe("allow");
  await ui.press("f", "y");
  await ui.sees(/No habit yet[\s\S]*Forgot habit \w+, in version 3/);
  expect(await verdictOf("rm ~/old/logs/five")).toBe("ask");
});

test("n shows what a narrower habit would ask about again, and puts it in the habit's place", async () => {
  const { ui, review, verdictOf } = await learned();
  await ui.press("n");
  await ui.sees("Would ask again about none");
  await ui.press("up");
  await ui.sees(/Would ask again about 1 of the last 4 calls[\s\S]*Past +#4/);
  await ui.press("y");
  await ui.sees("Narrowed it in version 3");
  expect(await review.habits()).toHaveLength(1);
  expect([await verdictOf("rm ~/old/logs/one"), await verdictOf("rm ~/old/logs/four")]).toEqual(["allow", "ask"]);
});

test("a rule with 50 habits shows their number and not their lines, h lists them, and / filters them", async () => {
  const { review, record } = await scene({ rules: RULES });
  const grant = async (call) => {
    const wish = { id: await record(call), does: "frees" };
    const { offers, suggested } = await review.offers(wish);
    await review.grant({ ...wish, key: offers[suggested].key });
  };
  await grant({ tool: "pay", arguments: { amount: 5 } });
  for (let n = 1; n <= 50; n++) await grant(shell(`rm ~/old/folder-${n}/a`));
  const ui = openUi(review);
  await ui.press("3");
  await ui.sees(/@risky_delete 50 habits[\s\S]*enforce user_inspection[\s\S]*and 50 habits/);
  expect(ui.screen.text).not.toContain("unless");
  await ui.press("h");
  await ui.sees(/1 hidden by \/@risky_delete[\s\S]*1 of 50/);
  await ui.press("escape");
  await ui.sees("1 of 51");
  await ui.press("/", "r", "-", "4", "2", "enter");
  await ui.sees(/50 hidden[\s\S]*folder-42[\s\S]*granted by ada/);
});

test("the UI says when evolution has learned a habit", async () => {
  const { hold, review, store } = await scene();
  const ui = openUi(review);
  await ui.sees("v1");
  for (const name of ["one", "two", "three"]) {
    await review.answer({ id: await hold(shell(`rm ~/old/logs/${name}`)), approved: true, label: true });
  }
  await evolveStore(store, judge, { review: false });
  await ui.sees(/Evolution made version 2: [\s\S]*~\/old\/logs/);
});
