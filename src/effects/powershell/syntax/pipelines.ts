import { ExpressionParser, NUMBER, UNARY } from "./expressions.ts";
import type { Argument, Redirection, Stage, Syntax } from "./tree.ts";
import { END_OF_WORD } from "./words.ts";

const STARTS_EXPRESSION = /[$([{'\u2018-\u201b"\u201c-\u201e,]|@[({'\u2018-\u201b"\u201c-\u201e]/y;
const ASSIGNMENT = /(?:[-\u2013\u2014\u2015+*/%]|\?\?)?=/y;
const END_OF_COMMAND = /[\r\n;|&)}]|$/y;
const PARAMETER = /[-\u2013\u2014\u2015][\p{L}_?][\p{L}\p{Nd}_?-]*(?::|(?=[\s{}();,|&]|$))/uy;
const SPLAT = /@[\p{L}\p{Nd}_:]+(?=[\s{}();,|&]|$)/uy;
const REDIRECTION = /[1-6*]?>(?:&[12]|>)?/y;
const CALL_OPERATOR = /&(?!&)|\.(?=[\s$({'\u2018-\u201b"\u201c-\u201e])/y;
/** After `--%` the rest of the command is passed on as it stands. */
const VERBATIM = /(?:"[^"\r\n]*"?|[^"\r\n|&]|&(?!&))*/y;

/** Parses pipelines, and the commands in them, whose arguments PowerShell reads in argument mode. */
export abstract class PipelineParser extends ExpressionParser {
  /** Pipelines joined by `&&` and `||`, or an assignment. */
  protected chain(): Syntax {
    const first = this.pipeline();
    const links = [first];
    const operators: string[] = [];
    for (let operator = this.take(/&&|\|\|/y); operator; operator = this.take(/&&|\|\|/y)) {
      this.skipLines();
      operators.push(operator);
      links.push(this.pipeline());
    }
    return links.length === 1 ? first : { type: "chain", links, operators, ...this.from(first.start) };
  }

  private pipeline(): Syntax {
    const start = this.at;
    const first = this.startsExpression() ? this.expressionStage() : this.command();
    if (first.node.type === "assignment") return first.node;
    const stages = [first];
    while (this.takeAhead(/\|(?!\|)/y)) {
      this.skipLines();
      if (this.startsExpression()) this.fail("only a command can follow `|`");
      stages.push(this.command());
    }
    if (stages.length === 1 && first.redirections.length === 0) return first.node;
    return { type: "pipeline", stages, ...this.from(start) };
  }

  private startsExpression(): boolean {
    return (this.peek(STARTS_EXPRESSION) ?? this.peek(NUMBER) ?? this.peek(UNARY)) !== undefined;
  }

  private expressionStage(): Stage {
    const node = this.expression();
    const operator = this.take(ASSIGNMENT);
    const redirections: Redirection[] = [];
    if (operator === undefined) {
      while (this.redirection(redirections)) this.skipSpace();
      return { node, redirections };
    }
    this.skipLines();
    const value = this.statement();
    return { node: { type: "assignment", target: node, operator, value, ...this.from(node.start) }, redirections };
  }

  private command(): Stage {
    const start = this.at;
    const operator = this.take(CALL_OPERATOR);
    this.skipSpace();
    const name = this.argumentValue();
    const args: Argument[] = [];
    const redirections: Redirection[] = [];
    let end = this.at;
    for (this.skipSpace(); this.peek(END_OF_COMMAND) === undefined; this.skipSpace()) {
      if (this.take(/--%(?=\s|$)/y)) this.verbatim(args);
      else if (!this.redirection(redirections)) args.push(this.argument());
      end = this.at;
    }
    return { node: { type: "command", name, args, isDotted: operator === ".", start, end }, redirections };
  }

  private verbatim(args: Argument[]): void {
    const start = this.at;
    for (const [word] of (this.take(VERBATIM) ?? "").matchAll(/(?:"[^"]*"?|[^\s"])+/g)) {
      const range = this.from(start);
      // Only `%NAME%` is expanded, and the split leaves the names at the odd places.
      const parts = word
        .replaceAll('"', "")
        .split(/%(\w+)%/)
        .map(
          (text, at): Syntax =>
            at % 2 === 1 ? { type: "variable", name: `env:${text}`, ...range } : { type: "text", text, ...range },
        );
      args.push({ value: { type: "template", parts, ...range } });
    }
  }

  private redirection(redirections: Redirection[]): boolean {
    const operator = this.take(REDIRECTION);
    if (operator === undefined) return false;
    if (operator.includes("&")) return true;
    this.skipSpace();
    const file = this.argumentValue();
    redirections.push({ file, appends: operator.endsWith(">>"), takesOutput: /^[1*>]/.test(operator) });
    return true;
  }

  private argument(): Argument {
    const start = this.at;
    const splatted = this.take(SPLAT)?.slice(1);
    if (splatted) return { value: { type: "variable", name: splatted, ...this.from(start) }, isSplatted: true };
    const parameter = this.take(PARAMETER);
    // A backtick escapes nothing in a parameter's name, so such a word may end sooner than it seems to.
    if (parameter === undefined && this.peek(/[-\u2013\u2014\u2015][\p{L}_?][^\s{}();,|&'"`]*`/uy))
      this.fail("a parameter holds a backtick");
    if (parameter === undefined) return { value: this.argumentList() };
    if (!parameter.endsWith(":")) return { name: parameter.slice(1) };
    this.skipSpace();
    return { name: parameter.slice(1, -1), value: this.argumentList() };
  }

  private argumentList(): Syntax {
    const first = this.argumentValue();
    const items = [first];
    for (;;) {
      const end = this.at;
      this.skipSpace();
      if (!this.take(",")) {
        this.at = end;
        return items.length === 1 ? first : { type: "list", items, ...this.from(first.start) };
      }
      this.skipLines();
      items.push(this.argumentValue());
    }
  }

  protected argumentValue(): Syntax {
    const start = this.at;
    if (this.peek("<")) this.fail();
    const value = this.primary() ?? this.number();
    // A variable or a number with more text after it, as in `$home\notes`, is the start of a word.
    const startsWord = value?.type === "variable" || (value?.type === "text" && value.isNumber);
    const isAccessed = value?.type === "variable" && this.peek(/\.[\p{L}_$('"]|\[|::/uy);
    if (value && (!startsWord || isAccessed || this.peek(END_OF_WORD) !== undefined)) return this.accesses(value, true);
    this.at = start;
    return this.bareWord();
  }
}
