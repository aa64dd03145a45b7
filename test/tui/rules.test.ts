import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { RULES, scene } from "../review/scene.ts";
import { scratchFolder } from "../support/store.ts";
import { openUi } from "./open-ui.ts";

afterEach(() => vi.unstubAllEnvs());

async function onRules(adapt = (review) => review) {
  const world = await scene();
  const ui = openUi(adapt(world.review));
  await ui.sees("Held calls");
  await ui.press("3");
  await ui.sees("Rules of version 1");
  return { ...world, ui, activeText: async () => (await world.store.versions.active()).text };
}

/** An editor that replaces one word. It gives a function that reads the text it was opened on. */
function editorReplacing(word, replacement) {
  const folder = scratchFolder();
  const [script, seen] = [join(folder, "editor.cjs"), join(folder, "seen")];
  writeFileSync(
    script,
    `const fs = require("fs"), text = fs.readFileSync(process.argv[2], "utf8");
     fs.writeFileSync(${JSON.stringify(seen)}, text);
     fs.writeFileSync(process.argv[2], text.replace(${JSON.stringify(word)}, ${JSON.stringify(replacement)}));`,
  );
  vi.stubEnv("VISUAL", `"${process.execPath}" "${script}"`);
  return () => readFileSync(seen, "utf8");
}

test("each rule shows how often it fired and was approved or denied, and J and K scroll its details", async () => {
  const { ui, hold, review } = await onRules();
  for (const approved of [true, true, false]) await review.answer({ id: await hold(), approved, label: false });
  await hold();
  await ui.sees(/@risky_delete +4 +2 +1 /);
  ui.resize(60, 15);
  await ui.sees("lines 1–");
  await ui.press("J");
  await ui.lacks("lines 1–");
  await ui.press("K");
  await ui.sees("lines 1–");
});

test("p pins at once and keeps the comments, and unpins only after a confirmation", async () => {
  const { ui, activeText } = await onRules();
  await ui.press("p");
  await ui.sees(/@risky_delete pinned[\s\S]*is pinned, in version 2/);
  expect(await activeText()).toBe(RULES.replace("  trigger", "  pinned\n  trigger"));
  await ui.press("p", "enter");
  expect(await activeText()).toContain("pinned");
  await ui.press("p", "y");
  await ui.sees("is no longer pinned, in version 3");
  expect(await activeText()).toBe(RULES);
});

test("c changes the enforcement, and its menu opens on the current one", async () => {
  const { ui, activeText } = await onRules();
  await ui.press("j", "c", "enter", "c", "j", "escape", "c", "j", "j", "enter");
  await ui.sees("@payments enforces skip, in version 2");
  expect(await activeText()).toMatch(/enforce user_inspection[\s\S]*enforce skip/);
});

test("a pinned rule's enforcement changes only after a confirmation", async () => {
  const { ui, activeText } = await onRules();
  await ui.press("p");
  await ui.sees("is pinned, in version 2");
  await ui.press("c", "k", "enter");
  await ui.sees("is pinned. Change it from user_inspection to none?");
  await ui.press("enter");
  expect(await activeText()).not.toContain("enforce none");
  await ui.press("c", "k", "enter", "y");
  await ui.sees("@risky_delete enforces none, in version 3");
});

test("e saves what the editor wrote, and hands the terminal over meanwhile", async () => {
  const { ui, activeText } = await onRules();
  editorReplacing("absent", "");
  await ui.press("e");
  await ui.sees("The rules are unchanged");
  editorReplacing("@payments", "@money");
  await ui.press("e");
  await ui.sees(/@money[\s\S]*Saved as version 2/);
  expect(await activeText()).toBe(RULES.replace("@payments", "@money"));
  expect(ui.screen.raw.split("\x1b[?1049l")).toHaveLength(3);
});

test("a faulty edit is explained, not saved and not lost", async () => {
  const { ui, activeText } = await onRules();
  editorReplacing("is_temp_file", "is_tmp_file");
  await ui.press("e");
  await ui.sees(/Not saved[\s\S]*did you mean `is_temp_file`/);
  const opened = editorReplacing("absent", "");
  await ui.press("e");
  await ui.sees("Not saved");
  expect(opened()).toContain("is_tmp_file");
  await ui.press("x", "e");
  await ui.sees("The rules are unchanged");
  expect([opened(), await activeText()]).toEqual([RULES, RULES]);
});

test("an editor that fails changes nothing", async () => {
  const { ui, activeText } = await onRules();
  vi.stubEnv("VISUAL", "false");
  await ui.press("e");
  await ui.sees("the editor `false` failed");
  expect(await activeText()).toBe(RULES);
});

test("a version made during an edit is saved over only after a confirmation", async () => {
  const overtaken = (review) => ({
    ...review,
    async attend(request) {
      if (!request.open) await review.changeRule({ parent: 1, rule: "payments", pinned: true });
    },
  });
  const { ui, activeText } = await onRules(overtaken);
  editorReplacing("@payments", "@money");
  await ui.press("e");
  await ui.sees("Version 2 became active while you were editing version 1");
  expect(await activeText()).toContain("pinned");
  await ui.press("y");
  await ui.sees("Saved as version 3");
});

test("the UI says when the shipped pack has changes that the rules lack", async () => {
  const { ui, store } = await onRules();
  const text = readFileSync(new URL("../fixtures/first-default-pack.ar", import.meta.url), "utf8");
  await store.versions.add({ parent: 1, origin: "shipped", author: "autospec", summary: "", text, edits: [] });
  await ui.sees("The default pack has changes. To take them: autospec rules upgrade");
});
