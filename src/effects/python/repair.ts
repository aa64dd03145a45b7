import type { Range } from "../scope.ts";

/** What a notebook calls for a shell line. */
const SHELL_LINE = "get_ipython().system";

/** Source rewritten so that the grammar accepts it, with a map back to the original offsets. */
export interface Repaired {
  readonly text: string;
  originalOffset(offset: number): number;
}

interface Edit extends Range {
  readonly text: string;
}

/**
 * Valid Python that @lezer/python refuses, each with a replacement that has the same effects. The patterns see the
 * source with its strings and comments blanked, and replace their first group.
 */
const GAPS_IN_THE_GRAMMAR: readonly (readonly [RegExp, string])[] = [
  // A bare `yield`, a float such as `1.`, and a lambda's `/` or last comma.
  [/\byield()(?=[ \t]{0,80}(?:[\r\n;)\]]|$))/dg, " None"],
  [/(?<![\w.])\d[\d_]*\.()(?!\d)/dg, "0"],
  [/(, ?\/(?:,(?= ?:))?|,(?= ?:))(?<=\blambda\b[^:\n]{0,200})/dg, ""],
  // `with … as` anything but a name.
  [/\bas[ \t]+(\([\w\s.,*()]{0,200}\)|\[[\w\s.,*]{0,200}\]|\w+(?:\.\w+|\[[^\]\n]{0,200}\]){1,9})(?=\s*[:,])/dg, "_"],
  // A star in a loop's head, in an annotation or in a subscript.
  [/\bin[ \t]+(\*)|\bfor[ \t]+(?:\w+,[ \t]*){0,9}(\*)|: ?(\*)(?=\w+[,)\]])|[\w\])]\[(?:\w+, ?){0,9}(\*)/dg, ""],
  [/(\*)(?<=\bin \*[^\n:]{1,200}, ?\*)/dg, ""],
  // Empty patterns, and a subject that is a tuple without brackets.
  [/[([]()[)\]](?<=^[ \t]{0,200}case\b[^\n:]{0,300})(?=[^\n]{0,300}:)/dgm, "_"],
  [/\{()\}(?<=^[ \t]{0,200}case\b[^\n:]{0,300})(?=[^\n]{0,300}:)/dgm, "**_"],
  [/(,)(?<=^[ \t]{0,200}match [^\n([{=]{1,200})(?=[^\n]{1,200}:\s{1,200}case\b)/dgm, " +"],
  // A one-liner's `; try:` or `; for`. Python refuses it, so reading what was meant can only be too strict.
  [/(;[ \t]*)(?=(?:def|class|try|except|finally|for|while|if|elif|else|with|async)\b)/dg, "\n"],
  // A line that is continued before a Windows line break, and a form feed.
  [/\\(\r)\n|(\f)/dg, ""],
  // A default for a type parameter, and a template string.
  [/\b(?:def|class|type) \w+\[[\w, :*]{1,200}(=[\w. ]{1,200})[,\]]/dg, ""],
  [/\b(t)"/dg, "f"],
];

const LEXEME =
  /#[^\r\n]*|"""|'''|["']|[([{]|[)\]}]|^[ \t]*(?:\w+[ \t]*=[ \t]*)?(?:!(?!=)|%(?=[%a-z]))|^[ \t]*@|\bwith[ \t]*\(/gm;
const SHELL_MAGIC = /^(?:!+|%(?:sx|system)\s|%(?=(?:pip|conda|cd|rm|mv|cp|ls|cat|mkdir|rmdir)\b))(.*)/s;

export function repair(source: string): Repaired {
  const cell = /^\s*%%(?:bash|sh|script (?:ba)?sh)\b.*/.exec(source);
  const edits = cell
    ? [{ start: 0, end: source.length, text: shellCall(source.slice(cell[0].length)) }]
    : findEdits(source);
  const shifts: { readonly from: number; readonly to: number; readonly edit: Edit }[] = [];
  let text = "";
  let done = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start < done) continue;
    text += source.slice(done, edit.start);
    shifts.push({ from: text.length, to: text.length + edit.text.length, edit });
    text += edit.text;
    done = edit.end;
  }
  const originalOffset = (offset: number): number => {
    let [low, high] = [0, shifts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((shifts[middle]?.from ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    const shift = shifts[low - 1];
    if (!shift) return offset;
    return offset < shift.to ? shift.edit.start : shift.edit.end + offset - shift.to;
  };
  return { text: `${text}${source.slice(done)}\n`, originalOffset };
}

/** A notebook puts the value of `{name}` into a shell line, as an f-string does. */
function shellCall(command: string, interpolates = false): string {
  const quoted = JSON.stringify(command);
  const fields = quoted.replace(/(?<!\$)\{\w+\}|[{}]/g, (field) => (field.length > 1 ? field : field + field));
  return `${SHELL_LINE}(${interpolates ? `f${fields}` : quoted})`;
}

function magic(line: string): string {
  const command = SHELL_MAGIC.exec(line)?.[1];
  if (command !== undefined) return shellCall(command, true);
  const [, name = "", rest = ""] = /^%+(\w*)[ \t]*(.*)/.exec(line) ?? [];
  if (name === "run") return shellCall(`python ${rest}`, true);
  return /^(time|timeit|prun)$/.test(name) ? rest.replace(/^(-\w ?\d* +)+/, "") || "None" : "None";
}

function findEdits(source: string): Edit[] {
  const edits: Edit[] = [];
  const brackets: (number | undefined)[] = [];
  const itemLists: Range[] = [];
  let blanked = "";
  const blank = (start: number, end: number, filler: string): void => {
    blanked += source.slice(blanked.length, start) + filler.repeat(end - start);
    LEXEME.lastIndex = end;
  };
  LEXEME.lastIndex = 0;
  for (let found = LEXEME.exec(source); found; found = LEXEME.exec(source)) {
    const [lexeme] = found;
    const end = found.index + lexeme.length;
    if (lexeme[0] === "#") blank(found.index, end, " ");
    else if (/^["']/.test(lexeme)) blank(found.index, endOfString(source, end, lexeme), '"');
    else if (/[([{]$/.test(lexeme)) brackets.push(lexeme.length > 1 ? end - 1 : undefined);
    else if (/^[)\]}]/.test(lexeme)) {
      // The grammar assumes that a bracket after `with` encloses all its items, and fails on `with (a / b).open() as f`.
      const start = brackets.pop();
      if (start === undefined || brackets.length > 0) continue;
      if (/^\s*:/.test(source.slice(end, end + 20))) itemLists.push({ start, end });
      else edits.push({ start, end: start, text: " +" });
    } else if (brackets.length === 0 && !/\\\r?\n$/.test(source.slice(Math.max(found.index - 3, 0), found.index))) {
      // The grammar allows only a dotted name as a decorator, so each is rewritten as a statement that starts with `~`.
      if (lexeme.endsWith("@")) {
        edits.push({ start: end - 1, end, text: "~" });
        continue;
      }
      const line = /(?:\\\r?\n|[^\r\n])*/y;
      line.lastIndex = end - 1;
      const text = magic(line.exec(source)?.[0] ?? "");
      edits.push({ start: end - 1, end: line.lastIndex, text });
      blank(end - 1, line.lastIndex, '"');
    }
  }
  blanked += source.slice(blanked.length);
  for (const { start, end } of itemLists) {
    for (const { 0: gap, index } of blanked.slice(start, end).matchAll(/^\(|[\s\\]+|\)$/g)) {
      if (gap !== " ") edits.push({ start: start + index, end: start + index + gap.length, text: " " });
    }
  }
  for (const [pattern, text] of GAPS_IN_THE_GRAMMAR) {
    for (const { indices } of blanked.matchAll(pattern)) {
      const [start, end] = indices?.slice(1).find(Boolean) ?? [0, 0];
      edits.push({ start, end, text });
    }
  }
  if (/^(?:[ \t]*\r?\n)*[ \t]+\S/.test(blanked)) edits.push({ start: 0, end: 0, text: "if 1:\n" });
  return edits;
}

function endOfString(source: string, from: number, quote: string): number {
  for (let at = from; at < source.length; at++) {
    if (source[at] === "\\") at++;
    else if (source.startsWith(quote, at)) return at + quote.length;
  }
  return source.length;
}
