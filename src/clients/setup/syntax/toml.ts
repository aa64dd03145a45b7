import { parse, TomlError } from "smol-toml";
import { InputError } from "../../../base/errors.ts";
import { isObject, type Json, type JsonObject, type JsonPath } from "../../../base/json.ts";
import { type FileSyntax, type ParsedItem, type ParsedValue, plainData, type TextSpan } from "./syntax.ts";

const STRING = /"""(?:[^\\]|\\[\s\S])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'/.source;
const COMMENT = /#[^\r\n]*/.source;
/** A date and its time may have a space between them, which does not end the value. */
const WORD = /\d{4}-\d\d-\d\d \d\d:[^\s#,\]}]+|[^\s"'#=,[\]{}]+/.source;
const TOKEN = new RegExp(`${STRING}|${COMMENT}|${WORD}|\\S`, "g");

export const TOML_SYNTAX: FileSyntax = {
  parse(text, file) {
    try {
      return plainData(parse(text, { integersAsBigInt: "asNeeded" })) as JsonObject;
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const cause = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
      throw new InputError(`${file}:${error.line}:${error.column}: not valid TOML: ${cause}`);
    }
  },
  scan: (text) => new Scanner(text).document(),
  stringOrComment: new RegExp(`${STRING}|(${COMMENT})`, "g"),
  writeValue,
  writeKey,
};

function writeKey(key: JsonPath): string {
  return `${key.map((step) => (/^[\w-]+$/.test(String(step)) ? step : writeValue(step))).join(".")} = `;
}

function writeValue(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(writeValue).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, part]) => writeKey([key]) + writeValue(part));
  return `{ ${pairs.join(", ")} }`;
}

/** Finds where things are written, which the parser does not tell. It relies on the text being valid. */
class Scanner {
  private readonly tokens: (TextSpan & { readonly text: string })[];
  private position = 0;

  constructor(private readonly text: string) {
    this.tokens = [...text.matchAll(TOKEN)]
      .filter(([token]) => !token.startsWith("#"))
      .map(({ 0: token, index }) => ({ text: token, start: index, end: index + token.length }));
  }

  /** The pairs before the first header, then each header with its pairs as one item. */
  document(): ParsedValue {
    const items = this.pairs();
    while (this.next === "[") {
      const start = this.start;
      while (this.next === "[") this.position++;
      const key = this.keyUpTo("]");
      while (this.text[this.end] === "]") this.position++;
      const pairs = this.pairs();
      items.push({ key, start, end: this.end, value: { start, end: this.end, items: pairs, bare: true } });
    }
    return { start: 0, end: this.text.length, items, bare: true };
  }

  private get next(): string | undefined {
    return this.tokens[this.position]?.text;
  }

  /** Of the next token. */
  private get start(): number {
    return this.tokens[this.position]?.start ?? this.text.length;
  }

  /** Of the last token taken. */
  private get end(): number {
    return this.tokens[this.position - 1]?.end ?? 0;
  }

  private pairs(): ParsedItem[] {
    const pairs: ParsedItem[] = [];
    while (this.next !== undefined && this.next !== "[") pairs.push(this.item());
    return pairs;
  }

  private item(index?: number): ParsedItem {
    const start = this.start;
    const key = index === undefined ? this.keyUpTo("=") : [index];
    const value = this.value();
    return { key, start, end: value.end, value };
  }

  private keyUpTo(closer: string): string[] {
    const start = this.start;
    while (this.next !== undefined && this.next !== closer) this.position++;
    let table: unknown = parse(`${this.text.slice(start, this.end)} = 0`);
    this.position++;
    const key: string[] = [];
    for (; isObject(table); table = Object.values(table)[0]) key.push(...Object.keys(table));
    return key;
  }

  private value(): ParsedValue {
    const { start, next: opener } = this;
    this.position++;
    if (opener !== "[" && opener !== "{") return { start, end: this.end };
    const items: ParsedItem[] = [];
    while (this.next !== undefined && this.next !== "]" && this.next !== "}") {
      if (this.next === ",") this.position++;
      else items.push(this.item(opener === "[" ? items.length : undefined));
    }
    this.position++;
    return { start, end: this.end, items };
  }
}
