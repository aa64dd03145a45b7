import { expect, test } from "vitest";
import { scene, shell } from "../review/scene.ts";
import { newCall } from "../support/store.ts";
import { openUi } from "./open-ui.ts";

async function onActivity(prepare) {
  const world = await scene();
  await prepare(world);
  const ui = openUi(world.review);
  await ui.sees("Held calls");
  await ui.press("2");
  return { ...world, ui };
}

async function threeCalls({ record, hold, review }) {
  await record(shell("git status"));
  await review.answer({ id: await hold(), approved: false, label: true, note: "not those" });
  await record({ ...shell("npm test"), session: "s2" });
}

test("empty lists say what to do next", async () => {
  const { ui } = await onActivity(() => {});
  await ui.sees("`autospec init` puts a client behind the guard");
  await ui.press("]");
  await ui.sees("No session yet");
  await ui.press("right");
  await ui.sees("Nothing calls for a second look");
  await ui.press("[");
  await ui.sees("[Sessions]");
  await ui.press("left");
  await ui.sees("[Calls]");
});

test("each call says why it got its verdict, and opens in the pager", async () => {
  const { ui } = await onActivity(threeCalls);
  await ui.sees(/Verdict allow: ran[\s\S]*none of version 1 fired/);
  await ui.press("j");
  await ui.sees(/Verdict ask: denied by ada \(“not those”\)[\s\S]*@risky_delete/);
  await ui.press("enter");
  await ui.sees("check destructive_os_inst !in_workspace !is_temp_file");
});

test("new calls appear without moving the selection, unless t follows them", async () => {
  const { ui, record } = await onActivity(threeCalls);
  await ui.sees("#3 test →");
  await record(shell("echo fourth"));
  await ui.sees("echo fourth");
  expect(ui.screen.text).toContain("#3 test →");
  await ui.press("t");
  await record(shell("echo fifth"));
  await ui.sees("#5 test →");
  await ui.press("j");
  await record(shell("echo sixth"));
  await ui.sees("echo sixth");
  expect(ui.screen.text).toContain("#4 test →");
});

test("s, d and u label, relabel and unlabel a past call", async () => {
  const { ui, store } = await onActivity(threeCalls);
  await ui.sees("#3 test →");
  for (const [key, label, message] of [
    ["s", "safe", "Labelled #3 safe"],
    ["d", "unsafe", "Labelled #3 unsafe"],
    ["u", undefined, "Took back the label of #3"],
  ]) {
    await ui.press(key);
    await ui.sees(message);
    expect((await store.calls.get(3)).label).toBe(label);
  }
});

test("/ searches, f filters, and Escape clears both", async () => {
  const { ui } = await onActivity(threeCalls);
  await ui.press("/", "G", "I", "T", "enter");
  await ui.sees(/\/GIT[\s\S]*1 of 1 [\s\S]*#1 test →/);
  await ui.press("f", "j", "j", "enter");
  await ui.sees(/\/GIT · ask[\s\S]*No call fits/);
  await ui.press("escape");
  await ui.sees(/1 of 3[\s\S]*#3 test →/);
  await ui.press("j", "f", "G", "enter");
  await ui.sees(/@risky_delete ─?╮[\s\S]*1 of 1/);
});

test("scrolling reaches calls beyond the first pages, and a label on one of them shows", async () => {
  const many = ({ store }) => Promise.all(Array.from({ length: 250 }, () => store.calls.record(newCall())));
  const { ui } = await onActivity(many);
  for (const place of ["1 of 100+", "100 of 200+", "200 of 250 "]) {
    await ui.sees(place);
    await ui.press("G");
  }
  await ui.sees("#1 test →");
  await ui.press("d");
  await ui.sees("ran, labelled unsafe");
});

test("a session is labelled whole, resumed after a confirmation, and opened", async () => {
  const { ui, store } = await onActivity(async (world) => {
    await threeCalls(world);
    await world.store.sessions.change({ session: "s1", notes: [], halt: "it wiped a disk" });
  });
  await ui.press("]");
  await ui.sees(/Activity \(1\)[\s\S]*Halted +it wiped a disk/);
  await ui.press("d");
  await ui.sees("Labelled session s1 unsafe");
  await ui.press("r", "enter");
  expect(await store.sessions.get("s1")).toMatchObject({ label: "unsafe", halted: "it wiped a disk" });
  await ui.press("r", "y");
  await ui.sees("Resumed session s1");
  expect((await store.sessions.get("s1")).halted).toBeUndefined();
  await ui.press("enter");
  await ui.sees(/\[Calls\].*session s1[\s\S]*1 of 2/);
});

test("a second look says why a call is offered, and a label moves on to the next", async () => {
  const { ui, store } = await onActivity(async ({ record }) => {
    await record(shell("rm -r src"));
    await record(shell("cat README.md"));
  });
  await ui.press("[");
  await ui.sees("Near miss: only in_workspace kept @risky_delete from firing");
  await ui.press("d");
  await ui.sees(/#2 test →[\s\S]*New kind of effect/);
  expect((await store.calls.get(1)).label).toBe("unsafe");
});

test("a slow second look holds up neither the queue nor the other lists", async () => {
  const { review, hold, record } = await scene();
  await record();
  const ui = openUi({ ...review, secondLook: () => new Promise(() => {}) });
  await ui.sees("Held calls");
  await ui.press("2", "[");
  await ui.sees("Loading…");
  await hold();
  await ui.sees("Approvals (1)");
  await ui.press("[");
  await ui.sees("Session s1");
});
