import { visible } from "../../src/base/visible.ts";
import type { DiffLine, MarkedRange, Part } from "../../src/review/review.ts";
import { clip, type Line, type Piece, reach, type Style, widthOf } from "../text.ts";
import { count } from "./words.ts";

/** A section of a pane with a flexible height. Given fewer rows than it wants, it says how much it hides. */
export interface Block {
  /** The fewest rows that it can be given. */
  readonly least: number;
  /** The rows that it needs to show everything. */
  readonly wanted: number;
  lines(rows: number): Line[];
}

const SIGNS: Readonly<Record<DiffLine["kind"], readonly [string, Style | undefined]>> = {
  same: [" ", undefined],
  added: ["+", "good"],
  removed: ["-", "bad"],
  gap: ["⋯", "dim"],
};

/** The piece of a wrapped line that is on one row. */
interface Segment {
  readonly line: DiffLine;
  readonly number: number;
  readonly start: number;
  readonly end: number;
}

const blocks = new WeakMap<Part, { width: number; block: Block }>();

/** Lays out one argument. It is cached for the last width, as a megabyte takes a while to break into rows. */
export function partBlock(part: Part, width: number): Block {
  const known = blocks.get(part);
  if (known?.width === width) return known.block;
  const block = ("text" in part && inlineBlock(part.name, part.text, part.marks, width)) || tallBlock(part, width);
  blocks.set(part, { width, block });
  return block;
}

export function diffLines(diff: readonly DiffLine[], width: number): Line[] {
  return rowsOf(diff, width - 2).map((row) => [sign(row), ...rowPieces(row)]);
}

/** `name value` on one row, with carets under what is marked. */
function inlineBlock(name: string, text: string, marks: readonly MarkedRange[], width: number): Block | undefined {
  const label = `${name} `.padEnd(8);
  if (text.includes("\n") || reach(label + text, 0, width) < label.length + text.length) return undefined;
  const value = pieces(text, marks, 0, text.length, undefined);
  const carets = value.map((piece): Piece => [(piece[1] === "mark" ? "^" : " ").repeat(widthOf([piece])), "bad"]);
  const lines: Line[] = [[[label, "accent"], ...(text === "" ? [["(empty)", "dim"] as const] : value)]];
  if (marks.length > 0) lines.push([" ".repeat(widthOf([label])), ...carets]);
  return { least: 1, wanted: lines.length, lines: (rows) => lines.slice(0, rows) };
}

/** The name, then numbered or signed rows. Short of room, it shows those around the first mark. */
function tallBlock(part: Part, width: number): Block {
  const source = "diff" in part ? part.diff : linesOf(part.text, part.marks);
  const digits = "diff" in part || source.length === 1 ? 0 : String(source.length).length;
  const rows = rowsOf(source, width - digits - 4);
  const marked = rows.flatMap((row, index) => (marksOn(row).length > 0 ? [index] : []));
  const focus =
    marked[0] ??
    Math.max(
      0,
      rows.findIndex(({ line }) => line.kind === "added" || line.kind === "removed"),
    );
  const draw = (row: Segment): Line => [
    [marksOn(row).length > 0 ? "▶ " : "  ", "bad"],
    "diff" in part ? sign(row) : [`${(digits && row.start === 0 ? String(row.number) : "").padStart(digits)}│ `, "dim"],
    ...rowPieces(row),
  ];
  return {
    least: Math.min(rows.length + 1, marked.length > 0 ? 3 : 2),
    wanted: rows.length + 1,
    lines(height) {
      const room = height - 1;
      const top = Math.max(0, Math.min(focus - Math.floor((room - 1) / 3), rows.length - room));
      const unseen = marked.filter((index) => index >= top + room).length;
      const hidden = [
        ...(top > 0 ? [`${sizeOf(rows.slice(0, top), ({ line, end }) => end === line.text.length)} above`] : []),
        ...(top + room < rows.length ? [`${sizeOf(rows.slice(top + room), ({ start }) => start === 0)} below`] : []),
      ];
      const notice = ` hidden: ${hidden.join(", ")}${unseen > 0 ? ", some marked" : ""}`;
      const heading: Line = [...clip([[part.name, "accent"]], Math.max(12, width - notice.length))];
      return [
        hidden.length > 0 ? [...heading, [notice, "warn"]] : clip([[part.name, "accent"]], width),
        ...rows.slice(top, top + room).map(draw),
      ];
    },
  };
}

/** Counts the characters of hidden rows, with the line break between them and the rows on screen. */
function sizeOf(rows: readonly Segment[], hasBreak: (row: Segment) => boolean): string {
  return count(
    rows.reduce((sum, row) => sum + row.end - row.start + (hasBreak(row) ? 1 : 0), 0),
    "character",
  );
}

function linesOf(text: string, marks: readonly MarkedRange[]): DiffLine[] {
  let [offset, first] = [0, 0];
  return text.split("\n").map((line) => {
    while ((marks[first]?.[1] ?? Number.POSITIVE_INFINITY) <= offset) first++;
    let last = first;
    while ((marks[last]?.[0] ?? Number.POSITIVE_INFINITY) < offset + line.length) last++;
    const own = marks.slice(first, last).map(([start, end]): MarkedRange => [start - offset, end - offset]);
    offset += line.length + 1;
    return { kind: "same", text: line, marks: own };
  });
}

function rowsOf(lines: readonly DiffLine[], width: number): Segment[] {
  const rows: Segment[] = [];
  for (const [index, line] of lines.entries()) {
    let start = 0;
    do {
      const end = rowEnd(line.text, start, width);
      rows.push({ line, number: index + 1, start, end });
      start = end;
    } while (start < line.text.length);
  }
  return rows;
}

/** Where a row ends: after a space if one is near the edge. The space is kept, as a value must lose nothing. */
function rowEnd(text: string, start: number, width: number): number {
  const limit = Math.max(start + 1, reach(text, start, width));
  if (limit >= text.length) return text.length;
  const afterSpace = text.slice(start, limit).lastIndexOf(" ") + 1;
  return afterSpace > (limit - start) / 2 ? start + afterSpace : limit;
}

function marksOn({ line, start, end }: Segment): MarkedRange[] {
  return line.marks?.filter((mark) => mark[0] < end && mark[1] > start) ?? [];
}

function sign({ line, start }: Segment): Piece {
  const [char, style] = SIGNS[line.kind];
  return start === 0 ? [`${char} `, style] : ["↪ ", "dim"];
}

function rowPieces(row: Segment): Piece[] {
  return pieces(row.line.text, marksOn(row), row.start, row.end, SIGNS[row.line.kind][1]);
}

/** Escapes get a style of their own, so that a line break is not mistaken for a backslash and an `n`. */
function pieces(
  text: string,
  marks: readonly MarkedRange[],
  start: number,
  end: number,
  style: Style | undefined,
): Piece[] {
  const plain = (part: string): Piece[] =>
    visible(part) === part
      ? [[part, style]]
      : [...part].map((char) => [char, visible(char) === char ? style : "escape"]);
  let offset = start;
  const marked = marks.flatMap(([from, to]): Piece[] => {
    const before = plain(text.slice(offset, Math.max(offset, from)));
    offset = Math.min(end, to);
    return [...before, [text.slice(Math.max(start, from), offset), "mark"]];
  });
  return [...marked, ...plain(text.slice(offset, end))];
}
