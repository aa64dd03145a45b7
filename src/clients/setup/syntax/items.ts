import type { FileSyntax, ParsedItem, ParsedValue, TextSpan } from "./syntax.ts";

/** An item's text, given one level of indentation, or none where it has to stay on one line. */
export type Writer = (indent: string) => string;

export function replaceSpan(text: string, { start, end }: TextSpan, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

/** Puts new items at `index` of a list or table, laid out like their neighbours. */
export function insertItems(
  text: string,
  syntax: FileSyntax,
  list: ParsedValue,
  index: number,
  writers: readonly Writer[],
): string {
  const { items = [] } = list;
  const [previous, next] = [items[index - 1], items[index]];
  const insert = (at: number, addition: string): string => replaceSpan(text, { start: at, end: at }, addition);
  const step = /^[ \t]+(?=["\w])/m.exec(text)?.[0] ?? "  ";
  const onLines = (margin: string): string[] =>
    writers.map((write) => `\n${write(step)}`.replaceAll("\n", lineEnd(text) + margin));
  const inline = writers.map((write) => write("")).join(", ");

  if (list.bare) {
    const margin = marginAt(text, (previous ?? list).start);
    return insert(endOfLine(text, previous?.end ?? list.start), onLines(margin).join(""));
  }
  const neighbour = next ?? previous;
  if (!neighbour) {
    const margin = marginAt(text, list.start);
    const isNested = writers.some((write) => write(step).includes("\n"));
    return insert(list.start + 1, isNested ? onLines(margin + step).join(",") + lineEnd(text) + margin : inline);
  }

  // Going to the end of the line before leaves each comment with the item that it is about.
  const after = previous?.end ?? list.start + 1;
  const stop = endOfLine(text, after);
  const rest = withoutComments(text.slice(after, stop), syntax).trim();
  const lacksComma = previous !== undefined && rest === "";
  if (startsLine(text, neighbour.start) && (rest === "," || (rest === "" && !(previous && next)))) {
    const lines = onLines(marginAt(text, neighbour.start)).join(",") + (lacksComma ? "" : ",");
    return replaceSpan(text, { start: after, end: stop }, (lacksComma ? "," : "") + text.slice(after, stop) + lines);
  }
  return previous ? insert(previous.end, `, ${inline}`) : insert(neighbour.start, `${inline}, `);
}

/** Takes an item and its comma out of a list or table. Comments within it stay. */
export function removeItem(text: string, syntax: FileSyntax, list: ParsedValue, item: ParsedItem): string {
  const { items = [] } = list;
  const index = items.indexOf(item);
  const previous = items[index - 1];
  const commaIn = (start: number, end: number): TextSpan | undefined => {
    const offset = list.bare ? -1 : withoutComments(text.slice(start, end), syntax).indexOf(",");
    return offset < 0 ? undefined : { start: start + offset, end: start + offset + 1 };
  };
  const commaAfter = commaIn(item.end, items[index + 1]?.start ?? list.end);
  if (commaAfter) return cut(replaceSpan(text, commaAfter, ""), syntax, item);
  const commaBefore = previous && commaIn(previous.end, item.start);
  if (!commaBefore) return cut(text, syntax, item);
  const isBeside = /^,[ \t]*$/.test(text.slice(commaBefore.start, item.start));
  if (isBeside && commentsIn(text, syntax, item).length === 0) {
    return replaceSpan(text, { start: commaBefore.start, end: item.end }, "");
  }
  return replaceSpan(cut(text, syntax, item), commaBefore, "");
}

function cut(text: string, syntax: FileSyntax, { start, end }: TextSpan): string {
  const margin = marginAt(text, start);
  const kept = commentsIn(text, syntax, { start, end }).map((comment) => comment + lineEnd(text) + margin);
  const stop = endOfLine(text, end);
  const rest = text.slice(end, stop).trimStart();
  const edited = replaceSpan(text, { start, end: stop }, kept.join("") + rest);
  const at = start + kept.join("").length;
  if (rest !== "" || !startsLine(edited, at)) return edited;
  const emptyLine = Math.max(0, at - margin.length - lineEnd(text).length);
  return replaceSpan(edited, { start: edited[emptyLine] === lineEnd(text)[0] ? emptyLine : at, end: at }, "");
}

function commentsIn(text: string, syntax: FileSyntax, { start, end }: TextSpan): string[] {
  return [...text.slice(start, end).matchAll(syntax.stringOrComment)].flatMap(([, comment]) => comment ?? []);
}

/** Offsets stay as they are. */
function withoutComments(text: string, syntax: FileSyntax): string {
  return text.replace(syntax.stringOrComment, (match, comment?: string) =>
    comment ? " ".repeat(match.length) : match,
  );
}

export function lineEnd(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function endOfLine(text: string, offset: number): number {
  const length = text.slice(offset).search(/[\r\n]/);
  return length < 0 ? text.length : offset + length;
}

function lineUpTo(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  return text.slice(start, offset);
}

function startsLine(text: string, offset: number): boolean {
  return lineUpTo(text, offset).trim() === "";
}

function marginAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(lineUpTo(text, offset))?.[0] ?? "";
}
