import { LIMITS } from "../../base/limits.ts";
import type { Range } from "../scope.ts";

/** The ways in which databases disagree on where a string or a comment ends. */
export interface SqlDialect {
  readonly backslashEscapes?: boolean;
  readonly dollarQuotes?: boolean;
  readonly nestedComments?: boolean;
  readonly bracketNames?: boolean;
  /** `#` starts a comment, `--` needs a space after it, and `/*!` holds code. */
  readonly mysqlComments?: boolean;
}

const POSTGRESQL: SqlDialect = { dollarQuotes: true, nestedComments: true };
const MYSQL: SqlDialect = { backslashEscapes: true, mysqlComments: true };
const MYSQL_WITHOUT_ESCAPES: SqlDialect = { mysqlComments: true };
const SQLITE: SqlDialect = { bracketNames: true };
const SQL_SERVER: SqlDialect = { bracketNames: true, nestedComments: true };

/** The dialects that may read `source` differently from one another. */
export function dialectsFor(source: string): readonly SqlDialect[] {
  const ambiguous = /[\\#[]|\$\w*\$|\/\*|--\S|delimiter/i.test(source);
  return ambiguous ? [POSTGRESQL, MYSQL, MYSQL_WITHOUT_ESCAPES, SQLITE, SQL_SERVER] : [POSTGRESQL];
}

export interface SqlToken extends Range {
  /** A `name` is quoted, so never a keyword. A `command` is a line for the client, such as `\copy` or `.shell`. */
  readonly type: "word" | "name" | "string" | "number" | "symbol" | "group" | "command";
  /** Without quotes. */
  readonly text: string;
  /** A word in upper case or a symbol, and otherwise empty. */
  readonly key: string;
  /** What stands between a group's brackets. */
  readonly inner?: readonly SqlToken[];
}

export interface Tokenised {
  readonly statements: readonly (readonly SqlToken[])[];
  /** Why a statement was left out: a database of this dialect would refuse it. */
  readonly fault?: string;
}

const WORD = /[\p{L}_@#][\p{L}\p{N}_@$]{0,127}/uy;
const NUMBER = /\d+(\.\d*)?(e[+-]?\d+)?/iy;
const SYMBOL = /<=>|<>|!=|<=|>=|==|\|\||&&|::|:=|[\s\S]/y;
const DOLLAR_TAG = /\$([\p{L}_][\p{L}\p{N}_]{0,63})?\$/uy;
const JSON_OPERATOR = /#(>>?|-) ?'/y;
const REST_OF_LINE = /[^\r\n]*/y;
const CLIENT_LINE = /\.[a-z]|:?!!|(system|source|delimiter|pager|tee)[ \t]|go[ \t]*(\r?\n|$)/iy;
const CODE_COMMENT = /\/\*M?!\d*/y;

/** Splits text into statements of tokens, in one pass. Throws when brackets nest too deeply. */
export function tokenise(source: string, dialect: SqlDialect): Tokenised {
  return new Tokeniser(source, dialect).run();
}

class Tokeniser {
  private readonly statements: SqlToken[][] = [];
  private readonly open: { readonly start: number; readonly outer: SqlToken[] }[] = [];
  private tokens: SqlToken[] = [];
  private at = 0;
  private delimiter = ";";
  private inCodeComment = false;
  private refused = false;
  private fault: string | undefined;

  constructor(
    private readonly source: string,
    private readonly dialect: SqlDialect,
  ) {}

  run(): Tokenised {
    while (this.at < this.source.length) if (!this.skipBlank()) this.next();
    if (this.open.length > 0) this.refuse("a bracket is never closed");
    this.endStatement();
    return { statements: this.statements, fault: this.fault };
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.source)?.[0];
  }

  private skipBlank(): boolean {
    const { source, at } = this;
    const { mysqlComments } = this.dialect;
    const pair = source.slice(at, at + 2);
    const codeComment = mysqlComments && pair === "/*" && this.match(CODE_COMMENT);
    if (/^\s/.test(pair)) this.at++;
    else if (codeComment || (this.inCodeComment && pair === "*/")) {
      this.inCodeComment = Boolean(codeComment);
      this.at += (codeComment || pair).length;
    } else if (pair === "/*") this.skipBlockComment();
    else if (
      (pair === "--" && !(mysqlComments && /\S/.test(source[at + 2] ?? ""))) ||
      (mysqlComments && pair[0] === "#" && !this.match(JSON_OPERATOR))
    ) {
      this.at += this.match(REST_OF_LINE)?.length ?? 1;
    }
    return this.at > at;
  }

  private skipBlockComment(): void {
    let depth = 1;
    for (this.at += 2; depth > 0 && this.at < this.source.length; this.at++) {
      const closes = this.source.startsWith("*/", this.at);
      if (!closes && !(this.dialect.nestedComments && this.source.startsWith("/*", this.at))) continue;
      depth += closes ? -1 : 1;
      this.at++;
    }
  }

  private next(): void {
    const { source, at, dialect } = this;
    const char = source[at] as string;
    const fresh = this.tokens.length === 0 && this.open.length === 0;
    const tag = char === "$" && this.quotesWithDollars() && this.match(DOLLAR_TAG);
    if (char === ";" || source.startsWith(this.delimiter, at)) {
      this.at += char === ";" ? 1 : this.delimiter.length;
      if (this.open.length === 0) this.endStatement();
    } else if (char === "\\" || (fresh && this.match(CLIENT_LINE))) this.clientCommand();
    else if (tag) this.dollarQuoted(tag);
    else if (char === "'") this.quoted("string", char, dialect.backslashEscapes || this.followsEscapePrefix());
    else if (char === '"') this.quoted("name", char, dialect.backslashEscapes);
    else if (char === "`") this.quoted("name", char, false);
    else if (char === "[" && dialect.bracketNames) this.quoted("name", "]", false);
    else if (char === "(") this.openGroup();
    else if (char === ")") this.closeGroup();
    else this.bare();
  }

  /** Whether `$a$` opens a string here. Where it does not, it is a name or a parameter. */
  private quotesWithDollars(): boolean {
    return this.dialect.dollarQuotes === true || this.open.length > 0 || this.tokens[0]?.key !== "SELECT";
  }

  private followsEscapePrefix(): boolean {
    const last = this.tokens.at(-1);
    return this.dialect.dollarQuotes === true && last?.key === "E" && last.end === this.at;
  }

  private push(type: SqlToken["type"], text: string, end: number): void {
    const key = type === "word" || type === "symbol" ? text.toUpperCase() : "";
    this.tokens.push({ type, text, key, start: this.at, end });
    this.at = end;
  }

  private bare(): void {
    const word = this.match(WORD);
    const number = word ? undefined : this.match(NUMBER);
    let text = word ?? number ?? (this.match(SYMBOL) as string);
    if (text.indexOf(this.delimiter) > 0) text = text.slice(0, text.indexOf(this.delimiter));
    this.push(word ? "word" : number ? "number" : "symbol", text, this.at + text.length);
  }

  private quoted(type: "string" | "name", quote: string, escapes: boolean | undefined): void {
    const { source } = this;
    for (let end = this.at + 1; end < source.length; end++) {
      if ((escapes && source[end] === "\\") || (source[end] === quote && source[end + 1] === quote)) end++;
      else if (source[end] === quote) {
        this.push(type, source.slice(this.at + 1, end).replaceAll(quote + quote, quote), end + 1);
        return;
      }
    }
    this.unclosed();
  }

  private dollarQuoted(tag: string): void {
    const end = this.source.indexOf(tag, this.at + tag.length);
    if (end < 0) this.unclosed();
    else this.push("string", this.source.slice(this.at + tag.length, end), end + tag.length);
  }

  private unclosed(): void {
    this.refuse("a quote is never closed");
    this.at = this.source.length;
  }

  private clientCommand(): void {
    if (/^\\['"]/.test(this.source.slice(this.at, this.at + 2))) {
      this.refuse("a backslash stands outside a string");
      this.at++;
      return;
    }
    // A client command ends at `;` or `\`, so that SQL after it on the line is read, unless it takes the whole line.
    const line = this.match(/\\(?:[gG]\b(?![ \t]*\|)|[^\r\n\\][^\r\n;\\]*(?=[;\\]))/y);
    const whole = line === undefined || /^\\(!|copy|[ogw]\w*\s*\|)/.test(line) || line.includes("`");
    const text = whole ? (this.match(REST_OF_LINE) as string) : line;
    const delimiter = /^delimiter\s+(\S{1,16})/i.exec(text)?.[1];
    if (delimiter) this.delimiter = delimiter;
    if (this.open.length === 0) this.endStatement();
    this.statements.push([{ type: "command", text, key: "", start: this.at, end: this.at + text.length }]);
    this.at += text.length;
  }

  private openGroup(): void {
    if (this.open.length >= LIMITS.nesting) throw new Error(`brackets nest more than ${LIMITS.nesting} deep`);
    this.open.push({ start: this.at++, outer: this.tokens });
    this.tokens = [];
  }

  private closeGroup(): void {
    const group = this.open.pop();
    this.at++;
    if (!group) {
      this.refuse("a bracket is never opened");
      return;
    }
    group.outer.push({ type: "group", text: "", key: "", inner: this.tokens, start: group.start, end: this.at });
    this.tokens = group.outer;
  }

  private refuse(fault: string): void {
    this.fault ??= fault;
    this.refused = true;
  }

  private endStatement(): void {
    if (this.tokens.length > 0 && !this.refused) this.statements.push(this.tokens);
    this.tokens = [];
    this.refused = false;
  }
}
