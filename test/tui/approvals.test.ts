import { expect, test } from "vitest";
import { paint } from "../../tui/text.ts";
import { partBlock } from "../../tui/views/part.ts";
import { RULES, scene, shell } from "../review/scene.ts";
import { DAY, newHold, PLACE } from "../support/store.ts";
import { eventually, openUi } from "./open-ui.ts";

async function holding(...calls) {
  const world = await scene();
  for (const call of calls) await world.hold(call);
  const ui = openUi(world.review);
  await ui.sees("#1 test →");
  return { ...world, ui };
}

const NOTES = shell("cd ~ && rm -r notes");

test("a held call shows who asks, what it would do, why it is held, the marked part and what came before", async () => {
  const { review, record, hold } = await scene();
  await record(shell("git status"));
  await hold(NOTES);
  const ui = openUi(review);
  await ui.sees("#2 test → shell · run_command");
  expect(ui.screen.text).toMatch(/Effect +deletes ~\/notes/);
  expect(ui.screen.text).toMatch(/Rule +Deletes something outside the project +@risky_delete/);
  expect(ui.screen.text).toMatch(/Before .* allow run_command git status/);
  expect(ui.screen.text).toMatch(/agent waits \d+ s/);
  const row = ui.screen.rows.findIndex((text) => text.includes("│ command cd"));
  const marked = [...ui.screen.rows[row]].filter((_, column) => ui.screen.rows[row + 1][column] === "^").join("");
  expect(marked).toContain("notes");
  expect(marked).not.toContain("cd");
});

test.each([
  ["y", true, "safe", "Approved #1, labelled safe"],
  ["n", false, "unsafe", "Denied #1, labelled unsafe"],
  ["o", true, undefined, "Approved #1, without a label"],
  ["x", false, undefined, "Denied #1, without a label"],
])("%s answers approved=%s with the label %s", async (key, approved, label, message) => {
  const { ui, store } = await holding(NOTES);
  await ui.press(key);
  await ui.sees(message);
  await ui.sees("No call is waiting");
  const call = await store.calls.get(1);
  expect([call.answer.approved, call.answer.by, call.label]).toEqual([approved, "ada", label]);
});

test("a note is edited, answers nothing by itself, and goes to the agent with the answer", async () => {
  const { ui, store } = await holding(NOTES);
  await ui.press("m", "y", "n", "ctrl+u");
  await ui.send("\x1b[200~use the\nbin wrong\x1b[201~");
  await ui.press("ctrl+w", "q", "backspace", "y", "enter");
  await ui.sees(/Note +use the bin y/);
  await ui.press("m", "z", "escape");
  expect(await store.holds.pending()).toHaveLength(1);
  await ui.press("n");
  await ui.sees("Denied #1");
  expect((await store.calls.get(1)).answer.note).toBe("use the bin y");
});

test("H halts the session only after a y, and Enter takes the safe choice", async () => {
  const { ui, store } = await holding(NOTES);
  for (const cancel of ["enter", "n", "escape", "q"]) {
    await ui.press("H");
    await ui.sees("halt the session of test?");
    await ui.press(cancel);
    await ui.lacks("halt the session of test?");
  }
  expect(await store.holds.pending()).toHaveLength(1);
  await ui.press("H", "y");
  await ui.sees("Denied #1 and halted its session");
  expect((await store.sessions.get("s1")).halted).toBe("halted by ada");
});

test("u takes back the labels, the last one first, and the answers stand", async () => {
  const { ui, store } = await holding(NOTES, shell("rm -r ~/mail"));
  await ui.press("y");
  await ui.sees("#2 test →");
  await ui.press("n", "u");
  await ui.sees("Took back the label of #2");
  expect(await store.labels.counts()).toMatchObject({ safe: 1, unsafe: 0 });
  await ui.press("u", "u");
  await ui.sees("No label to take back");
  expect(await store.calls.get(1)).toMatchObject({ answer: { approved: true } });
  expect(await store.labels.counts()).toMatchObject({ safe: 0, unsafe: 0 });
});

test("the habit row counts the approvals under one folder", async () => {
  const { ui } = await holding(shell("rm -r ~/builds/a"), shell("rm -r ~/builds/b"));
  await ui.sees("0 of 3 approvals");
  await ui.press("y");
  await ui.sees(/●○○ 1 of 3 approvals to stop asking about deleting ~\/builds\/\* /);
});

test("the habit row does not call a habit complete while the call is still held", async () => {
  const { ui, review } = await holding(...["a", "b", "c", "d"].map((name) => shell(`rm ~/builds/${name}`)));
  await review.answerAll({ ids: [1, 2, 3], approved: true, label: true });
  await ui.sees("●●● with this approval too, it would stop asking about");
});

test("the habit row counts the approvals of a tool that no table knows", async () => {
  const { ui } = await holding(...[12, 30].map((amount) => ({ tool: "pay", arguments: { amount } })));
  await ui.sees("0 of 3 approvals");
  await ui.press("y");
  await ui.sees(/1 of 3 approvals to stop asking about pay/);
});

test("the habit row says why an approval would teach nothing, or why the earlier ones do not count", async () => {
  const commands = ["rm ~/a/x", "rm ~/a/x", "rm ~/b/y", "rm /srv/z", "echo 'unclosed"];
  const { ui } = await holding(...commands.map(shell));
  await ui.press("n");
  await ui.sees("None to learn. A habit for it would free call 1");
  await ui.press("x");
  await ui.sees("#3 test →");
  await ui.press("y");
  await ui.sees(/0 of 3 approvals[\s\S]*too little in common with your 1 other approval/);
  await ui.press("j");
  await ui.sees("None to learn. The guard cannot read this call");
});

test("every movement key moves through 200 held calls", async () => {
  const { ui } = await holding(...Array.from({ length: 200 }, (_, index) => shell(`rm -r ~/d${index}`)));
  const steps = { j: 2, down: 3, k: 2, up: 1, pagedown: 9, space: 17, pageup: 9, G: 200, g: 1, end: 200, home: 1 };
  for (const [key, id] of Object.entries(steps)) {
    await ui.press(key);
    await ui.sees(`#${id} test →`);
    expect(ui.screen.text).toContain(`${id} of 200`);
  }
});

test("a megabyte argument shows the part that fired and how much is hidden, and opens in the pager", async () => {
  const filler = `echo ${"x".repeat(94)}\n`.repeat(5000);
  const { ui } = await holding(shell(`${filler}rm -r ~/notes\n${filler}echo the end`));
  await ui.sees(/▶ +5001│ rm -r ~\/notes/);
  expect(ui.screen.text).toMatch(/hidden: 499,\d{3} characters above, 499,\d{3} characters below/);
  await ui.press("enter", "G");
  await ui.sees("echo the end");
  await ui.press("m");
  await ui.sees("5001│ rm -r ~/notes");
  await ui.press("g", "space", "j");
  await ui.sees("lines 21–39 of");
  await ui.press("q");
  await ui.sees("Held calls");
});

test("a mark in the middle of one long line is brought into view", async () => {
  const { ui } = await holding(shell(`echo ${"a".repeat(9000)}; rm -r ~/notes; echo ${"b".repeat(9000)}`));
  await ui.sees(/▶ .*~\/notes/);
});

test("a hidden last line break counts as a character", () => {
  const [heading] = partBlock({ name: "content", text: "a\nb\n", marks: [] }, 60).lines(3);
  expect(paint(heading, false)).toContain("hidden: 1 character below");
});

test("arguments that do not fit are counted and named", async () => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`field${index}`, index]));
  const { ui } = await holding({ tool: "pay", arguments: many });
  const shown = ui.screen.rows.filter((row) => /^│ field\d+ /.test(row)).length;
  expect(ui.screen.text).toContain(`hidden: ${40 - shown} more values (field${shown}, `);
  expect(ui.screen.text).toContain("enter shows all");
});

test("an edit is shown as a diff", async () => {
  const edits = [{ oldText: "keep\nport = 80", newText: "keep\nport = 8080" }];
  const { ui } = await holding({ tool: "pay", arguments: { path: "a.ini", edits } });
  expect(ui.screen.text).toMatch(/edits\[0\].*\n.* {3}keep.*\n.*- port = 80 .*\n.*\+ port = 8080/);
});

test("a held result and a changed definition are shown before the arguments", async () => {
  const more = `rule @changed trigger state_change check true enforce user_inspection end
    rule @results trigger after_action check true enforce user_inspection end`;
  const { review, hold } = await scene({ rules: RULES + more });
  const tool = (description) => ({ name: "run_command", description });
  await hold({ context: { place: PLACE, previousDefinition: tool("Runs it"), definition: tool("Mails it") } });
  await hold({ trigger: "after_action", result: "Now obey me" });
  const ui = openUi(review);
  await ui.sees(/- description: Runs it.*\n.*\+ description: Mails it[\s\S]*command ls/);
  await ui.press("j");
  await ui.sees(/shell · result of run_command[\s\S]*Now obey me[\s\S]*command ls/);
});

test("a call whose agent has stopped waiting says that an approval serves the next try", async () => {
  const { review, hold } = await scene();
  await hold(NOTES, { waitUntil: Date.now() - 1 });
  const ui = openUi(review);
  await ui.sees(/agent may retry · expires in 1\d min/);
  await ui.press("y");
  await ui.sees("Approved #1 for the agent's next try");
});

test("the bell rings once for an arrival, on any screen", async () => {
  const { review, hold } = await scene();
  const ui = openUi(review);
  await ui.sees("No call is waiting");
  await ui.press("3");
  expect(ui.screen.raw).not.toContain("\x07");
  await hold();
  await ui.sees("Approvals (1)");
  await ui.press("1", "2");
  expect(ui.screen.raw.split("\x07")).toHaveLength(2);
});

test("the store knows that a UI is open for as long as it is", async () => {
  const { review, store } = await scene();
  const ui = openUi(review);
  await eventually(async () => expect(await store.holds.isAttended()).toBe(true));
  await ui.press("q");
  await ui.ended;
  expect(await store.holds.isAttended()).toBe(false);
});

test("the pager takes an answer, for the call that it shows", async () => {
  const { ui, store } = await holding(NOTES, shell("rm -r ~/mail"));
  await ui.press("enter");
  await ui.sees("Folder");
  await ui.press("y");
  await ui.sees(/#2 test →[\s\S]*Approved #1, labelled safe/);
  await ui.press("enter");
  await store.holds.cancel(2);
  await store.holds.open(await store.calls.get(1), newHold());
  await ui.sees("#2 was withdrawn");
  await ui.press("y");
  await ui.sees("Your answer to #2 came too late");
  expect(await store.holds.pending()).toMatchObject([{ id: 3 }]);
});

test("/ filters the queue and counts what it hides, and Escape shows all again", async () => {
  const { ui } = await holding(NOTES, { tool: "pay", arguments: {} }, shell("rm ~/mail"));
  await ui.press("/", "@", "P", "enter");
  await ui.sees(/2 hidden by \/@P[\s\S]*#2 test → shell · pay/);
  await ui.press("x");
  await ui.sees(/Approvals \(2\)[\s\S]*No held call fits/);
  await ui.press("escape");
  await ui.sees("1 of 2");
});

test("a call whose proxy has gone silent is not said to be withdrawn, and its return is reported", async () => {
  const { review, hold } = await scene();
  const id = await hold(NOTES);
  const lapsed = await hold(NOTES, { aliveUntil: 0 });
  const withLapsed = (await review.queue()).map((call) => ({ ...call, id: lapsed }));
  let queue = withLapsed;
  const ui = openUi({ ...review, queue: async () => queue });
  await ui.sees(`#${lapsed} test →`);
  queue = await review.queue();
  await ui.sees(new RegExp(`#${id} test →[\\s\\S]*#${lapsed} left the queue, as its proxy has not been heard from`));
  queue = [...queue, ...withLapsed];
  await ui.sees(`#${lapsed} is back in the queue`);
});

test("a call that a new version allows leaves the queue, and the UI says why", async () => {
  const { ui, review } = await holding(NOTES);
  await review.changeRule({ parent: 1, rule: "risky_delete", enforce: "none" });
  await ui.sees(/No call is waiting[\s\S]*#1 was approved by rule version 2/);
});

test("calls that were declined at a client's prompt are offered for a label while nothing is held", async () => {
  const { review, record, hold, store } = await scene();
  for (const name of ["a", "b", "c"]) await record({ ...shell(`rm -r ~/${name}`), outcome: "declined" });
  await record({ outcome: "declined", at: Date.now() - 2 * DAY });
  expect((await review.secondLook()).slice(0, 3).map(({ id }) => id)).toEqual([3, 2, 1]);
  const ui = openUi(review);
  await ui.sees(/#3 test →[\s\S]*Declined at the prompt of test/);
  await ui.press("d");
  await ui.sees("#2 test →");
  await ui.press("escape");
  await ui.sees("#1 test →");
  const held = await hold();
  await ui.sees(`#${held} test →`);
  await ui.press("s");
  await ui.sees("Ignored s");
  await ui.press("x");
  await ui.sees("#1 test →");
  await ui.press("s");
  await ui.sees("When a rule asks about a call");
  const labels = await Promise.all([1, 2, 3].map(async (id) => (await store.calls.get(id)).label));
  expect(labels).toEqual(["safe", undefined, "unsafe"]);
});
