import { expect, test } from "vitest";
import { SETTLE_MS } from "../../tui/key-guard.ts";
import { RULES, scene, shell } from "../review/scene.ts";
import { openUi } from "./open-ui.ts";

const shot = (n, more = {}) => ({ ...shell(`rm ~/old/shots/shot-${n}.png`), ...more });

/** A UI on these held calls. */
async function holding(calls, options = {}, size = undefined) {
  const world = await scene(options);
  for (const call of calls) await world.hold(call);
  const ui = openUi(world.review, size);
  await ui.sees("#1 test →");
  const waiting = async () => (await world.store.holds.queued()).map(({ id }) => id);
  const habits = async () => (await world.review.habits()).map(({ text }) => text);
  return { ...world, ui, waiting, habits };
}

test("a and y clear twenty like calls, a different one stays held, and the next like call is not asked about", async () => {
  const calls = Array.from({ length: 21 }, (_, n) => (n === 7 ? shell("rm -r ~/old/shots") : shot(n)));
  const { ui, store, waiting, record } = await holding(calls);
  await ui.press("a");
  await ui.sees(/● deleting ~\/old\/shots\/\* [\s\S]*Lets 20 held calls run, and leaves 1 held/);
  await ui.press("y");
  await ui.sees("Granted in version 2, and approved 20 held calls");
  expect(await waiting()).toEqual([8]);
  expect(await store.labels.counts()).toMatchObject({ safe: 1, unsafe: 0 });
  expect(await store.calls.get(await record(shot(99)))).toMatchObject({ verdict: "allow" });
});

test("the habit is narrowed and widened a step at a time, and the one on screen is granted", async () => {
  const { ui, waiting, habits } = await holding([shot(1), shot(2), shell("rm ~/old/shots/notes.txt")]);
  await ui.press("a");
  await ui.sees("Lets 3 held calls run");
  await ui.press("down");
  await ui.sees("● deleting ~/old/shots/**");
  await ui.press("up", "left", "k");
  await ui.sees(/● deleting ~\/old\/shots\/shot-1.png[\s\S]*Lets 1 held call run, and leaves 2 held/);
  await ui.press("up");
  await ui.sees("Ignored ↑: no narrower habit is on offer");
  await ui.press("j", "y");
  await ui.sees("approved 2 held calls");
  expect(await habits()).toEqual([expect.stringContaining("~/old/shots/shot-*.png")]);
  expect(await waiting()).toEqual([3]);
});

test("s makes it a habit for the session, which gives no label and frees no other session's call", async () => {
  const { ui, store, waiting } = await holding([shot(1), shot(2), shot(3, { session: "other" })]);
  await ui.press("a");
  await ui.sees("Lets 3 held calls run");
  await ui.press("s");
  await ui.sees(/Allow for this session[\s\S]*Lets 2 held calls run, and leaves 1 held/);
  await ui.press("y");
  await ui.sees("approved 2 held calls");
  expect(await waiting()).toEqual([3]);
  expect(await store.labels.counts()).toMatchObject({ safe: 0 });
});

test("past calls that it would have freed are listed, denied ones first", async () => {
  const { ui, review } = await holding([shot(1), shot(2), shot(3), shell("rm ~/keep/a")]);
  await review.answer({ id: 2, approved: false, label: false });
  await review.answerAll({ ids: [3, 4], approved: true, label: false });
  await ui.press("a");
  await ui.sees(/spared 2 of the last 3 prompts[\s\S]*Past +#2 .*denied.*\n.* #3 .*\n.*Held +#1 /);
});

test.each([
  ["a pinned rule", RULES.replace("  trigger", "  pinned\n  trigger"), "@risky_delete is pinned"],
  ["an unsafe label", RULES, "would free call 2, which is labelled unsafe"],
])("%s leaves no habit on offer, and y then does nothing", async (_why, rules, reason) => {
  const { ui, review, waiting, habits } = await holding([shot(1), shot(1)], { rules });
  await review.answer({ id: 2, approved: false, label: true });
  await ui.press("a");
  await ui.sees(reason);
  await ui.press("y");
  await ui.sees("Ignored y");
  expect([await waiting(), await habits()]).toEqual([[1], []]);
});

test("an offer that a denial has overtaken while it was on screen is not granted", async () => {
  const { ui, reviewAs, waiting, habits } = await holding([shot(1), shot(2)]);
  await ui.press("a");
  await ui.sees("Lets 2 held calls run");
  await reviewAs("ben").answer({ id: 2, approved: false, label: true });
  await ui.press("y");
  await ui.sees("no longer on offer");
  expect([await waiting(), await habits()]).toEqual([[1], []]);
});

test("Enter, a paste, a hasty key and a held key grant nothing", async () => {
  const { ui, waiting, habits } = await holding([shot(1), shot(2)]);
  const open = () => ui.press("a").then(() => ui.sees("Lets 2 held calls run"));
  await ui.press("ay");
  await open();
  await ui.press("enter");
  await open();
  await ui.press("\x1b[200~y\x1b[201~", "yes\n");
  await open();
  await ui.press("down");
  await ui.wait(300);
  await ui.send("y");
  await ui.sees("Ignored y: the screen has only just changed");
  for (let time = 0; time < 3 * SETTLE_MS; time += 30) await ui.wait(30).then(() => ui.send("y"));
  await ui.wait(5000);
  expect([await waiting(), await habits()]).toEqual([[1, 2], []]);
});

test("a habit cannot be granted before its sentence has been on screen to its end", async () => {
  const files = ["a", "b", "c"].map((name) => `~/old/${name.repeat(120)}/x`);
  const { ui, habits } = await holding([shell(`rm ${files.join(" ")}`)], {}, { columns: 44, rows: 16 });
  await ui.press("a");
  await ui.sees("space shows the rest");
  await ui.press("y");
  expect(await habits()).toEqual([]);
  await ui.press("space", "y");
  await ui.sees("Granted in version 2");
});

test("A on a past call makes the guard ask about calls like it", async () => {
  const { review, record, store } = await scene();
  const write = (name) => shell(`echo x > migrations/${name}.sql`);
  for (const call of [shell("ls"), write("a"), write("b")]) await record(call);
  const ui = openUi(review);
  await ui.press("2");
  await ui.sees("#3 test →");
  await ui.press("A");
  await ui.sees(/● .*migrations\/\*\*[\s\S]*Would have asked about 2 more of the last 3 calls/);
  await ui.press("y");
  await ui.sees("Granted in version 2");
  const verdictOf = async (call) => (await store.calls.get(await record(call))).verdict;
  expect([await verdictOf(write("c")), await verdictOf(shell("echo x > notes.md"))]).toEqual(["ask", "allow"]);
});

test("a on a past call grants a habit too", async () => {
  const { ui, habits } = await holding([shot(1)]);
  await ui.press("o", "2");
  await ui.sees("approved by ada");
  await ui.press("a");
  await ui.sees("spared 1 of the last 1 prompt");
  await ui.press("y");
  await ui.sees("Granted in version 2.");
  expect(await habits()).toHaveLength(1);
});
