import { expect, test, vi } from "vitest";
import { SETTLE_MS } from "../../tui/key-guard.ts";
import { scene, shell } from "../review/scene.ts";
import { openUi } from "./open-ui.ts";

/** A UI on three held calls, of which the first has been on screen for long enough. */
async function ready(adapt = (review) => review) {
  const world = await scene();
  for (const name of ["a", "b", "c"]) await world.hold(shell(`rm -r ~/${name}`));
  const ui = openUi(adapt(world.review));
  await ui.sees("#1 test →");
  await ui.wait(SETTLE_MS);
  const waiting = async () => (await world.store.holds.pending()).map((call) => call.id);
  return { ...world, ui, waiting };
}

test("Enter never approves, however often it is pressed", async () => {
  const { ui, waiting } = await ready();
  await ui.press("enter", "enter", "enter", "\n", "m", "enter", "enter");
  expect(await waiting()).toEqual([1, 2, 3]);
});

test.each([
  ["in brackets", ["\x1b[200~y\x1b[201~"]],
  ["in brackets, cut into pieces", ["\x1b", "[20", "0~", "y", "\x1b[2", "01~"]],
  ["that closes its own brackets", ["\x1b[200~a\x1b[201~y\x1b[201~"]],
  ["without brackets", ["yes\n"]],
  ["without brackets, of nothing but y", ["yy"]],
  ["without brackets, whose last piece is y", ["read", "y"]],
  ["that would confirm a halt", ["Hy"]],
])("a paste %s answers nothing", async (_how, pieces) => {
  const { ui, waiting } = await ready();
  for (const piece of pieces) await ui.send(piece);
  await ui.sees(/Pasted text is ignored|Ignored y/);
  await ui.wait(5000);
  expect(await waiting()).toEqual([1, 2, 3]);
  await ui.press("y");
  await ui.sees("Approved #1");
});

test("a y within a word that was typed into the wrong window, or with Alt, answers nothing", async () => {
  const { ui, waiting } = await ready();
  for (const key of "say") {
    await ui.send(key);
    await ui.wait(120);
  }
  await ui.sees("Ignored y: it came too soon after another key");
  await ui.press("\x1by");
  expect(await waiting()).toEqual([1, 2, 3]);
});

test.each([
  [250, 30],
  [660, 40],
  [1000, 90],
  [2000, 120],
])("a key held down, repeating after %i ms and then every %i ms, answers only the first call", async (delay, every) => {
  const { ui, waiting } = await ready();
  await ui.send("y");
  await ui.sees("#2 test →");
  await ui.wait(delay);
  for (let time = 0; time < 3 * SETTLE_MS; time += every) {
    await ui.send("y");
    await ui.wait(every);
  }
  await ui.wait(5000);
  await ui.sees("Ignored y: the key is held down");
  expect(await waiting()).toEqual([2, 3]);
});

test("two deliberate presses answer two calls", async () => {
  const { ui, waiting } = await ready();
  await ui.press("y");
  await ui.sees("#2 test →");
  await ui.press("y");
  await ui.sees("Approved #2");
  expect(await waiting()).toEqual([3]);
});

test.each([
  ["moving to it", ["j"], 2],
  ["coming from another screen", ["3", "1"], 1],
  ["closing a dialog", ["?", "q"], 1],
])("answers are ignored for a moment after %s", async (_how, keys, id) => {
  const { ui, waiting } = await ready();
  await ui.press(...keys.slice(0, -1));
  await ui.wait(300);
  await ui.send(keys.at(-1));
  await ui.sees(`#${id} test →`);
  await ui.wait(SETTLE_MS - 1);
  await ui.send("y");
  await ui.sees("Ignored y: the screen has only just changed");
  expect(await waiting()).toEqual([1, 2, 3]);
  await ui.press("y");
  await ui.sees(`Approved #${id}`);
});

test("a key meant for a call that has just been withdrawn does not answer the next", async () => {
  const { ui, store, waiting } = await ready();
  await store.holds.cancel(1);
  await ui.sees("#2 test →");
  expect(ui.screen.text).toContain("#1 was withdrawn by its client");
  await ui.send("y");
  await ui.sees("Ignored y");
  expect(await waiting()).toEqual([2, 3]);
});

test("a key that was pressed too early does not count because the UI was busy until later", async () => {
  const { ui, waiting } = await ready();
  await ui.press("j");
  await ui.sees("#2 test →");
  vi.advanceTimersByTime(SETTLE_MS);
  await ui.send("y");
  await ui.sees("Ignored y: the screen has only just changed");
  expect(await waiting()).toEqual([1, 2, 3]);
});

test("a call whose details have not come yet cannot be answered", async () => {
  const stalling = (review) => ({
    ...review,
    call: (request) => (request.id === 1 ? review.call(request) : new Promise(() => {})),
  });
  const { ui, waiting } = await ready(stalling);
  await ui.press("j", "y");
  await ui.lacks("#1 test →");
  expect(await waiting()).toEqual([1, 2, 3]);
});

test("nothing is answered in a terminal too small to show the call", async () => {
  const { ui, waiting } = await ready();
  ui.resize(40, 6);
  await ui.sees("too small");
  await ui.press("y", "H", "y");
  expect(await waiting()).toEqual([1, 2, 3]);
});

test("neither an arrival nor another call's leaving moves the selection", async () => {
  const { ui, hold, store } = await ready();
  await ui.press("j");
  await hold(shell("rm -r ~/d"));
  await ui.sees("2 of 4");
  await store.holds.cancel(1);
  await ui.sees("1 of 3");
  await ui.press("y");
  await ui.sees("Approved #2");
});

test("a halt that is confirmed late is still about the call that was shown", async () => {
  const { ui, store, waiting } = await ready();
  await ui.press("H");
  await store.holds.cancel(1);
  await ui.sees("Approvals (2)");
  await ui.press("y");
  await ui.sees("Your answer to #1 came too late: it was cancelled or has expired");
  expect(await waiting()).toEqual([2, 3]);
});

test("of two UIs answering at once, one wins and the other is told", async () => {
  const { ui, reviewAs, store, waiting } = await ready();
  const other = openUi(reviewAs("ben"));
  await other.sees("#1 test →");
  await other.wait(SETTLE_MS);
  ui.input.write("y");
  other.input.write("n");
  await ui.sees("Approved #1");
  await other.sees("Your answer to #1 came too late: ada has approved it");
  expect((await store.calls.get(1)).label).toBe("safe");
  expect(await waiting()).toEqual([2, 3]);
});

test("a UI that only watches is told who answered", async () => {
  const { ui, reviewAs } = await ready();
  await reviewAs("ben").answer({ id: 1, approved: false, label: true });
  await ui.sees("#1 was denied by ben");
});

test("control, escape, bidi and invisible characters reach no screen as they are", async () => {
  const nasty = "\x1b]0;title\x07\x1b[8m\x9b\u202e\u200b\r";
  const { review, hold, store, reviewAs, propose } = await scene();
  const call = { client: nasty, server: nasty, session: nasty, tool: "pay", arguments: { [nasty]: `a${nasty}b` } };
  await hold(call);
  await reviewAs(nasty).answer({ id: 1, approved: false, label: true, note: nasty, halt: true });
  await hold({ ...call, session: `${nasty}2` });
  await propose(["call:1"]);
  await store.runs.begin(0).then((run) => run.end("failed", nasty));
  const ui = openUi(review, { columns: 160, rows: 50 });
  const escaped = "\\e]0;title\\u{7}\\e[8m\\u{9b}\\u{202e}\\u{200b}\\r";
  await ui.sees(`a${escaped}b`);
  for (const key of ["enter", "q", "H", "n", "2", "j", "]", "r", "n", "4", "j"]) {
    await ui.press(key);
    await ui.sees("\\e]0;title");
  }
  for (const raw of ["\x1b]", "\x1b[8m", "\x9b", "\u202e", "\u200b", "\r"]) expect(ui.screen.raw).not.toContain(raw);
});
