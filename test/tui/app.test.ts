import stringWidth from "string-width";
import { afterEach, expect, test, vi } from "vitest";
import { lateReview } from "../../src/review/late.ts";
import { scene, shell } from "../review/scene.ts";
import { eventually, openUi } from "./open-ui.ts";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

async function opened(options = {}) {
  const world = await scene(options);
  await world.hold();
  const ui = openUi(world.review);
  await ui.sees("#1 test →");
  return { ...world, ui };
}

test("digits, Tab and Shift-Tab go between the screens, and ? explains the keys of each", async () => {
  const { ui } = await opened();
  const steps = [
    ["2", "Search the servers"],
    ["tab", "Pin or unpin"],
    ["4", "Evolve the rules"],
    ["5", "List only the habits"],
    ["6", "Change the period"],
    ["tab", "Approve just this once"],
    ["shift+tab", "Change the period"],
    ["3", "Pin or unpin"],
    ["1", "Approve just this once"],
  ];
  for (const [key, help] of steps) {
    await ui.press(key);
    expect(ui.screen.rows.at(-1)).toContain("? help");
    await ui.press("?");
    await ui.sees(help);
    await ui.press("?");
  }
});

test.each(["q", "ctrl+c"])("%s quits, restores the terminal and leaves the queue alone", async (key) => {
  const { ui, store } = await opened();
  expect(ui.input.isRaw).toBe(true);
  await ui.press(key);
  await ui.ended;
  expect(ui.input.isRaw).toBe(false);
  expect(ui.screen.raw.endsWith("\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l")).toBe(true);
  expect(await store.holds.pending()).toHaveLength(1);
});

test("Ctrl-L draws the screen afresh, and Ctrl-Z gives the terminal back before it suspends", async () => {
  const { ui } = await opened();
  ui.screen.rows = [];
  await ui.press("ctrl+l");
  await ui.sees("Held calls");
  const stops = [];
  vi.spyOn(process, "kill").mockImplementation((_pid, signal) => stops.push([signal, ui.input.isRaw]));
  await ui.press("ctrl+z");
  await eventually(() => expect([stops, ui.input.isRaw]).toEqual([[["SIGTSTP", false]], true]));
});

test("every frame fills the terminal exactly, at any size and with wide characters", async () => {
  const { ui, hold, propose } = await opened();
  await hold({ ...shell(`rm -r ~/${"文書🙂".repeat(200)}\n`.repeat(30)), client: "客户端".repeat(30) });
  await propose();
  await ui.sees("Approvals (2)");
  for (const key of ["j", "H", "n", "?", "q", "2", "]", "]", "3", "c", "q", "4", "5", "6"]) {
    await ui.press(key);
    for (const [width, height] of [
      [160, 50],
      [44, 15],
      [121, 17],
      [10, 3],
      [80, 24],
    ]) {
      ui.resize(width, height);
      await ui.wait(0);
      const widths = ui.screen.rows.map((row) => stringWidth(row));
      expect(widths).toHaveLength(height);
      expect(Math.max(...widths)).toBeLessThanOrEqual(width);
      if (width > 10) expect(new Set(widths.slice(1, -2))).toEqual(new Set([width]));
    }
  }
});

test("NO_COLOR leaves out colour, and only colour", async () => {
  const colours = (ui) => ui.screen.raw.split("\x1b").filter((code) => /^\[([349]\d)m/.test(code));
  vi.stubEnv("NO_COLOR", "");
  expect(colours((await opened()).ui)).not.toEqual([]);
  vi.stubEnv("NO_COLOR", "1");
  const { ui } = await opened();
  expect(colours(ui)).toEqual([]);
  expect(ui.screen.text).toContain("^^^");
});

test("shadow mode is shown", async () => {
  const { ui } = await opened({ config: { shadow: true } });
  expect(ui.screen.rows[0]).toContain("SHADOW MODE");
});

test("a store that is away, at the start or later, shows as a message, and the UI recovers", async () => {
  const { review, hold, store } = await scene();
  await hold();
  let away = true;
  const reachable = async () => {
    if (away) throw new Error("the disk is full");
  };
  const flaky = (name) => (request) => reachable().then(() => review[name](request));
  const ui = openUi(
    lateReview(() => reachable().then(() => ({ ...review, queue: flaky("queue"), answerAll: flaky("answerAll") }))),
  );
  await ui.sees("The store is away, trying again: the disk is full");
  away = false;
  await ui.sees("#1 test →");
  await ui.lacks("The store is away");
  away = true;
  await ui.press("y");
  await ui.sees(/That failed: the disk is full[\s\S]*The store is away/);
  expect(await store.holds.pending()).toHaveLength(1);
  away = false;
  await ui.lacks("The store is away");
  await ui.press("y");
  await ui.sees("Approved #1");
});

test("a program can narrate above the screens, bring one up, and end the UI", async () => {
  const { ui } = await opened();
  ui.controls.narrate(["First line", `${"word ".repeat(15)}overflow`]);
  ui.controls.show("history");
  await ui.sees(/^ First line\n( word){15}\n overflow\n[\s\S]*Version 1 by test/);
  expect(ui.screen.rows).toHaveLength(24);
  ui.abort.abort();
  await ui.ended;
  expect(ui.input.isRaw).toBe(false);
});

test("a key that does nothing says so, on a screen and in a dialog, until a key works", async () => {
  const { ui } = await opened();
  await ui.press("z");
  await ui.sees("Ignored z: it does nothing here; ? lists the keys");
  await ui.press("?");
  await ui.lacks("Ignored");
  await ui.press("y");
  await ui.sees("Ignored y: it does nothing here; esc goes back");
  await ui.press("q", "u");
  await ui.send("u");
  await ui.sees("Ignored u: the key is held down");
});

test("the Stats screen counts a week, and p changes the period", async () => {
  const { ui, record } = await opened();
  for (const days of [3, 20]) await record({ ...shell("rm ~/Pictures/a"), at: Date.now() - days * 86_400_000 });
  await ui.press("6");
  await ui.sees(/last 7 days[\s\S]*2 calls: 2 asked, 0 refused[\s\S]*▇[\s\S]*rm in ~\/Pictures +1 /);
  await ui.press("p");
  await ui.sees(/last 30 days[\s\S]*3 calls: 3 asked/);
  await ui.press("G");
  await ui.sees(/@risky_delete +3 +3 +0 +0[\s\S]*test +3 +3/);
  await ui.press("p");
  await ui.sees(/today[\s\S]*1 call: 1 asked/);
});

test("a move that leads nowhere says so", async () => {
  const { review, hold } = await scene();
  await hold();
  const ui = openUi(review);
  await ui.sees("#1 test →");
  const steps = [
    [["j"], "j: there is nothing below"],
    [["g"], "g: there is nothing above"],
    [["1"], "1: this is that screen"],
    [["l"], "l: no other listed call is like #1"],
    [["enter", "space"], "space: there is nothing below"],
    [["m"], "m: every marked part is on screen"],
    [["escape", "/", "backspace"], "backspace: there is nothing to delete"],
    [["escape", "2", "escape"], "esc: all calls are listed"],
    [["3", "K"], "K: there is nothing above"],
  ];
  for (const [keys, message] of steps) {
    await ui.press(...keys);
    await ui.sees(`Ignored ${message}`);
  }
});
