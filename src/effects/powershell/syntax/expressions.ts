import type { ScriptBlock, Syntax } from "./tree.ts";
import { WordParser } from "./words.ts";

export const NUMBER =
  /(?:0x[\da-f]+|0b[01]+|(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:e[+-]?\d+)?)(?:u?[lsy]|[dnu])?(?:[kmgtp]b)?(?![\w\\]|\.(?!\.))/iy;
export const UNARY =
  /!|\+\+?|[-\u2013\u2014\u2015](?:(?:b?not|join|[ic]?split)(?![a-z])|[-\u2013\u2014\u2015](?![a-z])|(?![-a-z]))/iy;
const BINARY = /[-\u2013\u2014\u2015][a-z]+|\?\?(?!=)|\.\.|[-\u2013\u2014\u2015+/%](?!=)|\*(?![=>])/iy;
const NAME = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
const TYPE_NAME = /[\p{L}_][\p{L}\p{Nd}_.+`]*/uy;
const ACCESS = /\??\.(?!\.)|::|\??\[/y;
/** After a type in brackets, these start the value that is cast. */
const STARTS_OPERAND =
  /[$@([{'\u2018-\u201b"\u201c-\u201e!\d+]|[-\u2013\u2014\u2015](?![a-z])|[-\u2013\u2014\u2015]not\b/iy;

/** Loosest first. */
const PRECEDENCE: readonly RegExp[] = [
  /^-(?:and|or|xor)$/,
  /^-b(?:and|or|xor)$/,
  /^-(?:[ic]?(?:eq|ne|[gl][te]|(?:not)?(?:like|match|contains|in)|replace|split)|is(?:not)?|as|join|sh[lr])$/,
  /^\?\?$/,
  /^[-+]$/,
  /^[*/%]$/,
  /^-f$/,
  /^\.\.$/,
];

/** Parses what PowerShell reads in expression mode. */
export abstract class ExpressionParser extends WordParser {
  /** The script blocks in attributes, which run whenever a value is checked. */
  protected readonly validators: ScriptBlock[] = [];

  protected abstract statement(): Syntax;
  /** Parses a script block whose `{` has been taken. */
  protected abstract scriptBlock(start: number): ScriptBlock;

  /** Among a method's arguments and in a list of parameters, commas separate and build no array. */
  protected expression(commas = true): Syntax {
    const test = this.binary(0, commas);
    if (!this.take(/\?(?!\?)/y)) return test;
    return this.nested(() => {
      const chosen = this.expression(commas);
      this.expect(":");
      const branches = [{ test, body: chosen }, { body: this.expression(commas) }];
      return { type: "if", branches, ...this.from(test.start) };
    });
  }

  private binary(loosest: number, commas: boolean): Syntax {
    let left = this.list(commas);
    for (;;) {
      const token = this.peek(BINARY);
      if (token === undefined) return left;
      const operator = plainOperator(token);
      const level = PRECEDENCE.findIndex((operators) => operators.test(operator));
      if (level < loosest) return left;
      this.at += token.length;
      const right = this.binary(level + 1, commas);
      left = { type: "operation", operator, left, right, start: left.start, end: right.end };
    }
  }

  private list(commas: boolean): Syntax {
    const first = this.unary();
    const items = [first];
    for (this.skipSpace(); commas && this.take(","); this.skipSpace()) items.push(this.unary());
    return items.length === 1 ? first : { type: "list", items, ...this.from(first.start) };
  }

  private unary(): Syntax {
    this.skipLines();
    const start = this.at;
    const token = this.take(UNARY) ?? this.take(",");
    if (token !== undefined) {
      const right = this.nested(() => this.unary());
      if (token === ",") return { type: "list", items: [right], ...this.from(start) };
      return { type: "operation", operator: plainOperator(token), right, ...this.from(start) };
    }
    if (this.peek("[")) return this.typed();
    const operand = this.accesses(this.primary() ?? this.number() ?? this.fail());
    this.skipSpace();
    const step = operand.type === "text" ? undefined : this.take(/\+\+|--/y);
    return step ? { type: "operation", operator: step, right: operand, ...this.from(start) } : operand;
  }

  private typed(): Syntax {
    const start = this.at;
    const name = this.typeName();
    const type: Syntax = { type: "typeName", name, ...this.from(start) };
    if (this.peek(/::|\./y)) return this.accesses(type);
    this.skipSpace();
    if (!this.peek(STARTS_OPERAND)) return type;
    return { type: "cast", name, operand: this.nested(() => this.unary()), ...this.from(start) };
  }

  /** A type or an attribute in brackets. */
  protected typeName(): string {
    this.expect("[");
    const name = this.expect(TYPE_NAME, "a type's name");
    if (this.takeAhead("(")) this.attributeArguments();
    for (let depth = 1; depth > 0; ) {
      this.take(/[\w\s.,+=`]*/y);
      depth += this.take("[") ? 1 : this.take("]") ? -1 : this.fail();
    }
    return name;
  }

  private attributeArguments(): void {
    if (this.takeAhead(")")) return;
    do {
      const value =
        !this.takeAhead(NAME) || this.takeAhead("=") ? this.nested(() => this.expression(false)) : undefined;
      if (value?.type === "block") this.validators.push(value);
    } while (this.takeAhead(","));
    this.expect(")");
  }

  protected number(): Syntax | undefined {
    const start = this.at;
    const text = this.take(NUMBER);
    return text === undefined ? undefined : { type: "text", text, isNumber: true, ...this.from(start) };
  }

  protected primary(): Syntax | undefined {
    const start = this.at;
    if (this.take("@(")) return { type: "group", body: [this.group(start, ")")], isArray: true, ...this.from(start) };
    if (this.take("$(")) return this.group(start, ")");
    if (this.take("(")) return this.parenthesised(start);
    if (this.take("@{")) return this.nested(() => this.table(start));
    if (this.take("{")) return this.scriptBlock(start);
    return this.variable() ?? this.string();
  }

  /** In plain brackets an assignment gives its value, which as a statement it does not. */
  protected parenthesised(start: number): Syntax {
    this.skipLines();
    const inner = this.statement();
    this.expect(")");
    return { type: "group", body: inner.type === "assignment" ? [inner, inner.target] : [inner], ...this.from(start) };
  }

  private table(start: number): Syntax {
    const entries: [Syntax, Syntax][] = [];
    for (;;) {
      while (this.takeAhead(";"));
      if (this.takeAhead("}")) return { type: "table", entries, ...this.from(start) };
      this.skipLines();
      if (this.atEnd) this.fail("`}` is missing", "}");
      const key = this.name() ?? this.unary();
      this.expect("=");
      this.skipLines();
      entries.push([key, this.statement()]);
    }
  }

  protected name(): Syntax | undefined {
    const start = this.at;
    const text = this.take(NAME);
    return text === undefined ? undefined : { type: "text", text, ...this.from(start) };
  }

  /** The members, calls and indexes that follow a value with no space between. */
  protected accesses(value: Syntax, isArgument = false): Syntax {
    const { start } = value;
    let owner = value;
    for (;;) {
      if (isArgument && this.peek(/\.(?:\s|$)/y)) return owner;
      const access = this.take(ACCESS);
      if (access === undefined) return owner;
      if (access.endsWith("[")) {
        const index = this.nested(() => this.expression());
        this.expect("]");
        owner = { type: "index", owner, index, ...this.from(start) };
        continue;
      }
      this.skipLines();
      const name = this.name() ?? this.primary() ?? this.number() ?? this.fail("a member's name is missing");
      // The type arguments of a generic method.
      this.take(/\[[a-z][\w.,[\] ]{0,200}\](?=\()/iy);
      const args = this.methodArguments();
      owner = { type: "member", owner, name, args, ...this.from(start) };
    }
  }

  protected methodArguments(): Syntax[] | undefined {
    const start = this.at;
    if (this.take("{")) return [this.scriptBlock(start)];
    if (!this.take("(")) return undefined;
    const args: Syntax[] = [];
    if (this.takeAhead(")")) return args;
    do args.push(this.nested(() => this.expression(false)));
    while (this.takeAhead(","));
    this.expect(")");
    return args;
  }
}

function plainOperator(token: string): string {
  return token.toLowerCase().replace(/[\u2013\u2014\u2015]/g, "-");
}
