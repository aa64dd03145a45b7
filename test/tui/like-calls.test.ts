import { expect, test } from "vitest";
import { scene, shell } from "../review/scene.ts";
import { openUi } from "./open-ui.ts";

const shot = (n, more = {}) => ({ arguments: { command: `rm ~/Pictures/shot-${n}.png`, ...more } });

/** Twenty like calls, and #8 among them, which is different. */
async function crowded(make = shot) {
  const world = await scene();
  for (let n = 1; n <= 21; n++) await world.hold(n === 8 ? shell("rm -r ~/Documents") : make(n));
  const ui = openUi(world.review);
  await ui.sees("#1 test →");
  const waiting = async () => (await world.store.holds.queued()).map(({ id }) => id);
  return { ...world, ui, waiting };
}

test.each([
  ["y", "Approved 20 calls, labelled safe", { safe: 20, unsafe: 0 }],
  ["n", "Denied 20 calls, labelled unsafe", { safe: 0, unsafe: 20 }],
  ["o", "Approved 20 calls, without a label", { safe: 0, unsafe: 0 }],
  ["x", "Denied 20 calls, without a label", { safe: 0, unsafe: 0 }],
])("l and %s answer twenty like calls, and the different one stays held", async (key, message, labels) => {
  const { ui, store, waiting } = await crowded();
  await ui.press("l");
  await ui.sees("command rm ~/Pictures/‹…›");
  expect(ui.screen.text.match(/#(\d+) +shot-\1\.png/g)).toHaveLength(20);
  await ui.press(key);
  await ui.sees(message);
  expect(await waiting()).toEqual([8]);
  expect(await store.labels.counts()).toMatchObject(labels);
});

test("like calls stand together in the queue, and u takes back all labels of their answer", async () => {
  const { ui, store } = await crowded();
  await ui.sees(/20 alike, 1 not[\s\S]*│ #7 .*\n.*│ #9 /);
  await ui.press("l", "y", "u");
  await ui.sees("Took back the labels of 20 calls");
  expect(await store.labels.counts()).toMatchObject({ safe: 0 });
  await ui.sees("#8 test →");
  await ui.press("l");
  await ui.sees("Ignored l: no other listed call is like #8");
});

test("the answer leaves out a like call that arrives later, and names one that has left", async () => {
  const { ui, hold, store, waiting } = await crowded();
  await ui.press("l");
  await hold(shot(22));
  await ui.sees("Approvals (22)");
  await store.holds.cancel(5);
  await ui.press("y");
  await ui.sees(/Approved 19 calls\. Your answer to #5 came too late/);
  expect(await waiting()).toEqual([8, 22]);
});

test("the answer leaves out the calls that have not been on screen", async () => {
  const wordy = (n) => shot(n, { description: `Delete screenshot number ${n}, which is not needed` });
  const { ui, waiting } = await crowded(wordy);
  await ui.press("l");
  await ui.sees("6 not seen yet");
  const onScreen = [...ui.screen.text.matchAll(/#(\d+) +shot-/g)].map(([, id]) => Number(id));
  await ui.press("o");
  await ui.sees("Approved 14 calls");
  const all = Array.from({ length: 21 }, (_, index) => index + 1);
  expect(await waiting()).toEqual(all.filter((id) => !onScreen.includes(id)));

  const paged = await crowded(wordy);
  await paged.ui.press("l", "space", "o");
  await paged.ui.sees("Approved 20 calls");
});

test("a filter narrows the like calls to those that are listed", async () => {
  const { ui, waiting } = await crowded();
  await ui.press("/", "t", "-", "2", "enter", "l", "y");
  await ui.sees("Approved 3 calls");
  expect(await waiting()).toHaveLength(18);
});

test("Enter, a paste, a hasty key and a held key answer no like calls", async () => {
  const { ui, waiting } = await crowded();
  await ui.press("l", "enter", "ly", "l", "\x1b[200~y\x1b[201~", "escape");
  await ui.wait(1000);
  await ui.send("l");
  await ui.wait(300);
  await ui.send("y");
  await ui.sees("Ignored y: the screen has only just changed");
  for (let repeat = 0; repeat < 60; repeat++) await ui.wait(30).then(() => ui.send("y"));
  await ui.wait(5000);
  expect(await waiting()).toHaveLength(21);
});

test("a row that is too long for the queue still shows how its call differs", async () => {
  const { review, hold } = await scene();
  for (const name of ["one", "two"]) await hold(shell(`rm ~/${"long/".repeat(20)}${name}`));
  await openUi(review).sees(/┌ #1 .*… one .*\n.*└ #2 .*… two /);
});
