import { Scanner } from "./scanner.ts";
import type { Syntax } from "./tree.ts";

// PowerShell takes typographic quotes for plain ones.
const SINGLE_QUOTE = /['\u2018-\u201b]/y;
const DOUBLE_QUOTE = /["\u201c-\u201e]/y;
const SINGLE_QUOTED = /[^'\u2018-\u201b]*/y;
const DOUBLE_QUOTED = /[^"\u201c-\u201e$`]+/y;
const HERE_STRING = /@['\u2018-\u201b"\u201c-\u201e][^\S\r\n]*(?=[\r\n])/y;
const HERE_LINE = /[^\r\n$`]+|\r\n?|\n/y;
const END_OF_SINGLE_HERE = /(?:\r\n?|\n)['\u2018-\u201b]@/g;
const END_OF_DOUBLE_HERE = /(?:\r\n?|\n)["\u201c-\u201e]@/y;
const BARE = /[^\s\u0085{}();,|&'\u2018-\u201b"\u201c-\u201e$`]+/y;
const VARIABLE = /\$(?:\{(?:[^}`]|`.)+\}|[$^?]|[\p{L}\p{Nd}_](?:[\p{L}\p{Nd}_?]|:(?!:))*)/uy;
const ESCAPE = /`(?:u\{[0-9a-fA-F]{1,5}\}|[\s\S]?)/y;
/** `e` is left out: PowerShell 5.1 takes it for the letter, with which it can be part of a command's name. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** Stands where a bare word ends. */
export const END_OF_WORD = /(?=[\s\u0085{}();,|&]|$)/y;

/** Parses variables, strings and bare words. */
export abstract class WordParser extends Scanner {
  /** Parses statements up to `closer`, and takes it. */
  protected abstract group(start: number, closer: string): Syntax;

  protected variable(): Syntax | undefined {
    const start = this.at;
    const name = this.take(VARIABLE)?.slice(1);
    if (name === undefined) return undefined;
    const plain = name.startsWith("{") ? name.slice(1, -1).replace(/`(.)/g, "$1") : name;
    return { type: "variable", name: plain, ...this.from(start) };
  }

  protected string(): Syntax | undefined {
    const start = this.at;
    const parts: Syntax[] = [];
    const opening = this.take(HERE_STRING);
    if (opening) this.hereString(/['\u2018-\u201b]/.test(opening), parts);
    else if (!this.quoted(parts)) return undefined;
    return this.template(parts, start);
  }

  /** A command's name or argument, in which quotes and expansions may stand anywhere. */
  protected bareWord(): Syntax {
    const start = this.at;
    const parts: Syntax[] = [];
    while (this.peek(END_OF_WORD) === undefined) {
      if (!this.quoted(parts)) this.piece(BARE, parts);
    }
    return this.at > start ? this.template(parts, start) : this.fail();
  }

  private quoted(parts: Syntax[]): boolean {
    const quote = this.take(SINGLE_QUOTE) ? SINGLE_QUOTE : this.take(DOUBLE_QUOTE) ? DOUBLE_QUOTE : undefined;
    if (!quote) return false;
    for (;;) {
      if (this.atEnd) this.fail("a string is not closed", quote === SINGLE_QUOTE ? "'" : '"');
      if (this.take(quote)) {
        const doubled = this.take(quote);
        if (!doubled) return true;
        this.addText(doubled, parts);
      } else if (quote === SINGLE_QUOTE) this.addText(this.take(SINGLE_QUOTED) ?? "", parts);
      else this.piece(DOUBLE_QUOTED, parts);
    }
  }

  private hereString(isLiteral: boolean, parts: Syntax[]): void {
    if (isLiteral) {
      END_OF_SINGLE_HERE.lastIndex = this.at;
      const end = END_OF_SINGLE_HERE.exec(this.source) ?? this.fail("a here-string is not closed");
      this.addText(this.source.slice(this.at, end.index).replace(/^(?:\r\n?|\n)/, ""), parts);
      this.at = END_OF_SINGLE_HERE.lastIndex;
      return;
    }
    if (this.take(END_OF_DOUBLE_HERE)) return;
    this.take(HERE_LINE);
    while (!this.take(END_OF_DOUBLE_HERE)) {
      if (this.atEnd) this.fail("a here-string is not closed");
      // A backtick at the end of the last line does not hide the end of the string.
      if (this.take(/`(?=[\r\n])/y)) continue;
      this.piece(HERE_LINE, parts);
    }
  }

  /** Takes a run of plain text, an escape or an expansion. */
  private piece(plain: RegExp, parts: Syntax[]): void {
    const start = this.at;
    const text = this.take(plain) ?? unescaped(this.take(ESCAPE));
    const expansion = text !== undefined ? undefined : this.take("$(") ? this.group(start, ")") : this.variable();
    if (expansion) parts.push(expansion);
    else this.addText(text ?? this.source[this.at++] ?? "", parts);
  }

  private addText(text: string, parts: Syntax[]): void {
    const last = parts.at(-1);
    if (last?.type === "text") parts[parts.length - 1] = { ...last, text: last.text + text };
    else parts.push({ type: "text", text, start: this.at, end: this.at });
  }

  private template(parts: readonly Syntax[], start: number): Syntax {
    const [first, second] = parts;
    if (second || (first && first.type !== "text")) return { type: "template", parts, ...this.from(start) };
    return { type: "text", text: first?.text ?? "", ...this.from(start) };
  }
}

function unescaped(sequence: string | undefined): string | undefined {
  if (sequence === undefined) return undefined;
  const rest = sequence.slice(1);
  return rest.length > 1 ? String.fromCodePoint(Number.parseInt(rest.slice(2), 16)) : (ESCAPED[rest] ?? rest);
}
