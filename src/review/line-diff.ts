import { diffArrays } from "diff";
import type { DiffLine } from "./review.ts";

const CONTEXT_LINES = 3;
/** The search is quadratic in this. Texts that differ by more are shown as replaced whole. */
const MAX_EDITS = 1000;

/** The lines that differ between two texts, with a few unchanged ones around each change. Empty if none does. */
export function lineDiff(before: string, after: string): DiffLine[] {
  const lines = fullDiff(before.replace(/\n$/, ""), after.replace(/\n$/, ""));
  const changedNear = (index: number): boolean =>
    lines.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(({ kind }) => kind !== "same");
  const shown: DiffLine[] = [];
  let skipped = 0;
  for (const [index, line] of lines.entries()) {
    if (!changedNear(index)) {
      skipped++;
      continue;
    }
    if (skipped > 0) shown.push({ kind: "gap", text: `${skipped} unchanged ${skipped === 1 ? "line" : "lines"}` });
    skipped = 0;
    shown.push(line);
  }
  return shown;
}

/** Every line of both texts. */
export function fullDiff(before: string, after: string): DiffLine[] {
  const [old, current] = [linesOf(before), linesOf(after)];
  const changes = diffArrays(old, current, { maxEditLength: MAX_EDITS }) ?? [
    { value: old, added: false, removed: true },
    { value: current, added: true, removed: false },
  ];
  return changes.flatMap(({ value, added, removed }) =>
    value.map((text): DiffLine => ({ kind: added ? "added" : removed ? "removed" : "same", text })),
  );
}

function linesOf(text: string): string[] {
  return text === "" ? [] : text.split("\n");
}
