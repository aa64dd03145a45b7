import stringWidth from "string-width";
import { visible } from "../src/base/visible.ts";

/** Each style's ANSI (SGR) codes: with colour, and under NO_COLOR. */
const STYLES = {
  bold: ["1", "1"],
  dim: ["2", "2"],
  good: ["32", ""],
  bad: ["31", ""],
  warn: ["33", ""],
  accent: ["36", ""],
  key: ["1;36", "1"],
  alarm: ["1;31", "1"],
  escape: ["35", "4"],
  mark: ["1;4;31", "7"],
  selected: ["1;97;44", "7"],
} as const;

export type Style = keyof typeof STYLES;
export type Piece = string | readonly [text: string, style: Style | undefined];
/** One row of the screen. Its text may be untrusted: `paint` is the only way to the terminal, and it escapes all. */
export type Line = readonly Piece[];

const textOf = (piece: Piece): string => (typeof piece === "string" ? piece : piece[0]);
const styleOf = (piece: Piece): Style | undefined => (typeof piece === "string" ? undefined : piece[1]);
const cellWidths = new Map<string, number>();

/** How many terminal cells a code point takes once it is escaped. Never 0, so that a row holds a bounded amount of text. */
function cellsOf(char: string): number {
  if (char >= " " && char <= "~") return 1;
  const cells = cellWidths.get(char) ?? Math.max(1, stringWidth(visible(char)));
  cellWidths.set(char, cells);
  return cells;
}

export function widthOf(line: Line): number {
  let width = 0;
  for (const piece of line) for (const char of textOf(piece)) width += cellsOf(char);
  return width;
}

/** The offset up to which `text`, from `start`, fits into `width` cells. */
export function reach(text: string, start: number, width: number): number {
  let [end, room] = [start, width];
  while (end < text.length) {
    const char = (text.codePointAt(end) ?? 0) > 0xffff ? text.slice(end, end + 2) : text.charAt(end);
    room -= cellsOf(char);
    if (room < 0) break;
    end += char.length;
  }
  return end;
}

/** At most `width` cells of the line, ending in `…` if there was more. */
export function clip(line: Line, width: number): Line {
  const whole = line.map(textOf).join("");
  if (reach(whole, 0, width) === whole.length) return line;
  return width > 0 ? [...slice(line, 0, reach(whole, 0, width - 1)), ["…", "dim"]] : [];
}

/** Exactly `width` cells. */
export function fit(line: Line, width: number): Line {
  const clipped = clip(line, width);
  return [...clipped, " ".repeat(Math.max(0, width - widthOf(clipped)))];
}

/** `left`, with `right` aligned to the right edge. If both do not fit, `left` is clipped. */
export function spread(left: Line, right: Line, width: number): Line {
  const room = widthOf(right);
  return room > 0 ? [...fit(left, Math.max(0, width - room - 1)), " ", ...right] : fit(left, width);
}

/** Breaks prose at spaces. The first row starts with `lead`, and the others are indented to match. */
export function wrap(line: Line, width: number, lead: Line = []): Line[] {
  const whole = line.map(textOf).join("");
  const indent = widthOf(lead);
  const rows: Line[] = [];
  for (let start = 0; start < whole.length || rows.length === 0; ) {
    const limit = Math.max(start + 1, reach(whole, start, width - indent));
    const space = limit < whole.length ? whole.slice(start, limit + 1).lastIndexOf(" ") : -1;
    const end = space > 0 ? start + space : limit;
    rows.push([...(rows.length === 0 ? lead : [" ".repeat(indent)]), ...slice(line, start, end)]);
    start = space > 0 ? end + 1 : end;
  }
  return rows;
}

function slice(line: Line, start: number, end: number): Piece[] {
  let offset = 0;
  return line.flatMap((piece): Piece[] => {
    const text = textOf(piece).slice(Math.max(0, start - offset), Math.max(0, end - offset));
    offset += textOf(piece).length;
    return text === "" ? [] : [[text, styleOf(piece)]];
  });
}

export function restyle(line: Line, style: Style): Line {
  return [[line.map(textOf).join(""), style]];
}

/** Dims a line behind a dialog. Wide characters become dots, since the dialog's edge could halve one and shift the row. */
export function faded(line: Line): Line {
  const narrow = (char: string): string => (cellsOf(char) === 2 ? "··" : char);
  return [[visible(line.map(textOf).join("")).replace(/[^ -~]/gu, narrow), "dim"]];
}

export function paint(line: Line, colour: boolean): string {
  const painted = line.map((piece) => {
    const [text, style] = [visible(textOf(piece)), styleOf(piece)];
    const codes = style && STYLES[style][colour ? 0 : 1];
    return codes && text ? `\x1b[${codes.replaceAll(";", "m\x1b[")}m${text}\x1b[0m` : text;
  });
  return painted.join("");
}
