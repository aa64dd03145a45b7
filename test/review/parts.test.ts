import fc from "fast-check";
import { expect, test } from "vitest";
import { fullDiff, lineDiff } from "../../src/review/line-diff.ts";
import { argumentParts } from "../../src/review/parts.ts";
import { gistOf } from "../../src/review/summary.ts";

const span = (argument, start, end) => ({ argument, start, end });

test("nested values are named by their path, and marked ones come first with overlapping marks joined", () => {
  const args = { options: { force: true, tags: [] }, steps: [{ run: "one two three" }] };
  const at = ["steps", 0, "run"];
  expect(argumentParts(args, [span(at, 4, 7), span(at, 0, 5)])).toEqual([
    { name: "steps[0].run", text: "one two three", marks: [[0, 7]] },
    { name: "options.force", text: "true", marks: [] },
    { name: "options.tags", text: "[]", marks: [] },
  ]);
});

test("a list of words stands on one line, where quotes tell one word from two", () => {
  const [{ text, marks }] = argumentParts({ argv: ["rm", "my notes", "", 3] }, [span(["argv", 1], 0, 8)]);
  expect(text).toBe('rm "my notes" "" 3');
  expect(marks.map((mark) => text.slice(...mark))).toEqual(['"my notes"']);
});

test("marks in an edit or a patch land on their line of the diff", () => {
  const [edit] = argumentParts({ old_string: "a\nb", new_string: "a\nkey" }, [span(["new_string"], 2, 5)]);
  const [patch] = argumentParts({ patch: " a\n-b\n+key" }, [span(["patch"], 7, 10)]);
  const expected = [
    { kind: "same", text: "a", marks: [] },
    { kind: "removed", text: "b", marks: [] },
    { kind: "added", text: "key", marks: [[0, 3]] },
  ];
  expect([edit.diff, patch.diff]).toEqual([expected, expected]);
});

test("a full diff holds both texts whole, also past the limit of its search", () => {
  const side = (diff, without) => diff.flatMap(({ kind, text }) => (kind === without ? [] : text)).join("\n");
  const holdsBoth = (before, after) => {
    const diff = fullDiff(before, after);
    expect([side(diff, "added"), side(diff, "removed")]).toEqual([before, after]);
  };
  const text = fc.string({ unit: fc.constantFrom("a", "b", "\n") });
  fc.assert(fc.property(text, text, holdsBoth));
  holdsBoth("a\n".repeat(2000), "b\n".repeat(2000));
});

test("a line diff keeps three lines around a change and counts those before it", () => {
  const before = [..."abcdefghijkl"].join("\n");
  expect(lineDiff(before, before.replace("f", "F")).map(({ text }) => text)).toEqual([
    "2 unchanged lines",
    ..."cdefFghi",
  ]);
  expect(lineDiff(before, `${before}\n`)).toEqual([]);
});

test("a gist prefers the telling arguments, and shows that it is cut", () => {
  expect(gistOf({ content: "long", path: "a.txt" })).toBe("a.txt");
  expect(gistOf({ amount: 5, memo: "rent" })).toBe("amount=5 memo=rent");
  expect(gistOf({ command: "x".repeat(500) })).toBe(`${"x".repeat(200)}…`);
});
