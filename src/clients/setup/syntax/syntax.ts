import type { Json, JsonObject, JsonPath } from "../../../base/json.ts";

export interface TextSpan {
  readonly start: number;
  readonly end: number;
}

/** Where a value is written. Lists and tables have items. */
export interface ParsedValue extends TextSpan {
  readonly items?: readonly ParsedItem[];
  /** Its items stand on lines of their own, without brackets or commas, as under a TOML header. */
  readonly bare?: true;
}

export interface ParsedItem extends TextSpan {
  /** From the list or table that holds the item. TOML's dotted keys and headers take several steps. */
  readonly key: JsonPath;
  readonly value: ParsedValue;
}

/** What the editor needs to know about a file format. */
export interface FileSyntax {
  /** Gives plain JSON data. Throws `InputError`. */
  parse(text: string, file: string): JsonObject;
  /** Only for text that parses. */
  scan(text: string): ParsedValue;
  /** Matches a string or, as its first group, a comment. */
  readonly stringOrComment: RegExp;
  /** `indent` is one level of indentation, or empty to stay on one line. */
  writeValue(value: Json, indent: string): string;
  /** The key and what parts it from its value. */
  writeKey(key: JsonPath): string;
}

/** Dates, big integers and objects without a prototype become what compares as JSON does. */
export function plainData(value: unknown): Json {
  return JSON.parse(JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? String(part) : part)));
}
