import { type Offsets, RuleError, type Source } from "./problem.ts";

export const CLAUSE_KEYWORDS = [
  "because",
  "pinned",
  "trigger",
  "check",
  "unless",
  "enforce",
  "catches",
  "passes",
  "end",
];

/** Words that cannot name a predicate. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set([...CLAUSE_KEYWORDS, "rule", "true", "false"]);

export interface Comment {
  readonly text: string;
  /** It stands on the line of the token before it. */
  readonly trailing: boolean;
  readonly blankLineAfter: boolean;
}

export interface Token extends Offsets {
  readonly kind: "word" | "string" | "symbol" | "eof";
  /** A string's value, or the text of any other token. */
  readonly value: string;
  /** The comments between the previous token and this one. */
  readonly comments: readonly Comment[];
}

const SPACE = /\s*/y;
const WORD = /[\w*][\w*.:-]*|-\d[\d.]*/y;
/** No rule uses the last five, but `invoke_action` does, and the parser has to get as far as refusing that. */
const SYMBOLS = "@!(),=?<>{}[]:";
const ESCAPE = /\\(?:u\{([\da-f]{1,5})\}|([\\"'nrte]))/gi;
const ESCAPED: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  e: "\x1b",
  "\\": "\\",
  '"': '"',
  "'": "'",
};

/** Ends with one `eof` token. */
export function tokenize(source: Source): Token[] {
  const { text } = source;
  const fail = (start: number, message: string, help?: string): never => {
    throw new RuleError(source, [{ start, end: start + 1, message, help }]);
  };
  const matchEnd = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : from;
  };
  const commentEnd = (start: number): number | undefined => {
    if (text.startsWith("/*", start)) {
      const close = text.indexOf("*/", start + 2);
      return close < 0 ? fail(start, "this comment is never closed", "end it with `*/`") : close + 2;
    }
    if (text[start] !== "#" && !text.startsWith("//", start)) return undefined;
    const lineEnd = text.indexOf("\n", start);
    return lineEnd < 0 ? text.length : lineEnd;
  };
  const stringEnd = (start: number): number => {
    for (let at = start + 1; at < text.length && text[at] !== "\n"; at += text[at] === "\\" ? 2 : 1) {
      if (text[at] === text[start]) return at + 1;
    }
    return fail(start, "this string is never closed", "close it on the same line, and write a line break as \\n");
  };
  const scan = (start: number): Pick<Token, "kind" | "value" | "end"> => {
    const char = text[start];
    if (char === undefined) return { kind: "eof", value: "", end: start };
    if (SYMBOLS.includes(char)) return { kind: "symbol", value: char, end: start + 1 };
    if (char === '"' || char === "'") {
      const end = stringEnd(start);
      return { kind: "string", value: unescapeString(text.slice(start + 1, end - 1)), end };
    }
    const end = matchEnd(WORD, start);
    if (end === start) fail(start, `unexpected character \`${char}\``, helpForCharacter(char));
    return { kind: "word", value: text.slice(start, end), end };
  };

  const tokens: Token[] = [];
  let comments: Comment[] = [];
  for (let position = 0; tokens.at(-1)?.kind !== "eof"; ) {
    const start = matchEnd(SPACE, position);
    const end = commentEnd(start);
    if (end === undefined) {
      const token = { ...scan(start), start, comments };
      tokens.push(token);
      comments = [];
      position = token.end;
    } else {
      const trailing = tokens.length > 0 && comments.length === 0 && !text.slice(position, start).includes("\n");
      const blankLineAfter = text.slice(end, matchEnd(SPACE, end)).split("\n").length > 2;
      comments.push({ text: text.slice(start, end).trimEnd(), trailing, blankLineAfter });
      position = end;
    }
  }
  return tokens;
}

/** Any other backslash stays, so that a pattern such as `\d+` needs no doubling. */
function unescapeString(body: string): string {
  return body.replace(ESCAPE, (whole, hex: string | undefined, char: string) =>
    hex ? String.fromCodePoint(Number.parseInt(hex, 16)) : (ESCAPED[char] ?? whole),
  );
}

function helpForCharacter(char: string): string | undefined {
  if ("“”‘’„".includes(char)) return 'use straight quotes: "…"';
  if (char === "&") return "predicates in a row must all hold, so leave this out";
  return char === "|" ? "write one rule for each alternative" : undefined;
}
