import type { CallDetail, HeldCall } from "../../../src/review/review.ts";
import { pager } from "../../dialogs.ts";
import type { Dialog, Host } from "../../screen.ts";
import { clip, fit, type Line, widthOf, wrap } from "../../text.ts";
import { field, lead } from "../../views/words.ts";
import type { Answers } from "./answers.ts";

const GUTTER = 3;

/**
 * Like calls, with what differs between them. An answer covers those whose differences have been on screen, and so
 * neither one that is scrolled out of sight nor one that arrives later.
 */
export function likeCallsDialog(host: Host, calls: readonly HeldCall[], example: CallDetail, answers: Answers): Dialog {
  const seen = new Set<HeldCall>();
  /** For each line of the text, the calls whose cell is on it. */
  let callsOn: (readonly HeldCall[])[] = [];
  const seenLines = new Set<number>();
  let laidOutFor = 0;

  const linesFor = (width: number): Line[] => {
    if (width !== laidOutFor) seenLines.clear();
    laidOutFor = width;
    const head = heading(calls, example, width);
    const rows = table(calls, width);
    callsOn = [...head.map(() => []), ...rows.map((row) => row.calls)];
    return [...head, ...rows.map((row) => row.line)];
  };
  const onShown = (first: number, end: number): void => {
    for (let line = first; line < end; line++) seenLines.add(line);
    const unfinished = new Set(callsOn.flatMap((some, line) => (seenLines.has(line) ? [] : some)));
    for (const call of calls) if (!unfinished.has(call)) seen.add(call);
  };
  const shown = (): HeldCall[] => calls.filter((call) => seen.has(call));
  const title: Line = [
    [`${calls.length} like calls`, "bold"],
    " from ",
    ...clip([example.client], 18),
    " to ",
    [example.tool, "bold"],
  ];
  const dialog = pager(host, title, linesFor, {
    keys: () => (seen.size > 0 ? answers.bindings(shown()) : []),
    onShown,
  });
  return {
    ...dialog,
    subject: () => `like:${shown().map(({ id }) => id)}`,
    pane(size) {
      const pane = dialog.pane(size);
      const unseen = calls.length - seen.size;
      return unseen > 0
        ? { ...pane, footer: [[`${unseen} not seen yet, and not answered: space shows more`, "warn"]] }
        : pane;
    },
  };
}

function heading(calls: readonly HeldCall[], { id, effects, firings }: CallDetail, width: number): Line[] {
  const pattern = calls[0]?.like?.pattern ?? [];
  return [
    clip([...lead("Such as"), [`#${id} `, "dim"], [effects[0]?.description ?? "", "alarm"]], width),
    clip([...lead("Rule"), [firings.map(({ rule }) => `@${rule}`).join(" "), "accent"]], width),
    ...field(
      "Each is",
      pattern.map((line) => [line]),
      width,
    ),
    [],
  ];
}

/** Each call's id and differences, in as many columns as fit. Nothing is cut off. */
function table(calls: readonly HeldCall[], width: number): { line: Line; calls: readonly HeldCall[] }[] {
  const idWidth = Math.max(...calls.map(({ id }) => `#${id} `.length));
  const name = ({ id }: HeldCall): Line => [[`#${id}`.padEnd(idWidth), "dim"]];
  const values = ({ like }: HeldCall): Line =>
    like?.differences.length
      ? like.differences.flatMap(
          (text, index): Line => [
            [index > 0 ? " · " : "", "dim"],
            [text, "bold"],
          ],
        )
      : [["the same", "dim"]];
  const cellWidth = idWidth + Math.max(...calls.map((call) => widthOf(values(call)))) + GUTTER;
  const columns = Math.floor((width + GUTTER) / cellWidth);
  if (columns <= 1) {
    return calls.flatMap((call) => wrap(values(call), width, name(call)).map((line) => ({ line, calls: [call] })));
  }
  return Array.from({ length: Math.ceil(calls.length / columns) }, (_, row) => {
    const some = calls.slice(row * columns, (row + 1) * columns);
    const cell = (call: HeldCall, column: number): Line => [
      " ".repeat(column > 0 ? GUTTER : 0),
      ...fit([...name(call), ...values(call)], cellWidth - GUTTER),
    ];
    return { line: some.flatMap(cell), calls: some };
  });
}
