import { LIMITS } from "../../base/limits.ts";

export interface CmdRedirection {
  /** Such as `>`, `2>>` or `<`. */
  readonly operator: string;
  readonly file: string;
}

export type CmdNode =
  /** `text` keeps its quotes, since each program splits its own arguments. */
  | { readonly type: "command"; readonly text: string; readonly redirections: readonly CmdRedirection[] }
  | { readonly type: "block"; readonly body: readonly CmdNode[]; readonly redirections: readonly CmdRedirection[] }
  /** Parts joined by `&`, `&&`, `||` or `|`. */
  | { readonly type: "chain"; readonly parts: readonly CmdNode[]; readonly operators: readonly string[] }
  | { readonly type: "if"; readonly branches: readonly CmdNode[] }
  | {
      readonly type: "for";
      readonly options: string;
      readonly name: string;
      readonly set: string;
      readonly body: CmdNode;
    }
  | { readonly type: "label" };

export class CmdFailure extends Error {}

const BLANK = /[ \t,;=@]*/y;
const WORD = String.raw`(?:"[^"]*"|[^\s"=&|<>])+`;
const CONDITION = new RegExp(
  String.raw`(?:/i\s+)?(?:not\s+)?(?:(?:exist|defined|errorlevel|cmdextversion)\s+${WORD}|${WORD}(?:\s*==\s*|\s+(?:equ|neq|lss|leq|gtr|geq)\s+)${WORD})`,
  "iy",
);
const LOOP_HEAD = /((?:"[^"]*"|[^"%])*)%([^\s%])\s+in\s*\(/iy;
const REDIRECTION = /\d?[<>]&\d|(\d?(?:>>?|<))[ \t]*((?:"[^"]*"?|[^\s"&|<>),;])*)/y;

/**
 * Parses one statement at a time, as cmd does, because `%NAME%` is replaced before a line is parsed and so depends on
 * the statements before it.
 */
export class CmdParser {
  private line = "";
  private at = 0;
  private openBlocks = 0;
  private depth = 0;

  /** `nextLine` gives each line with its variables replaced, and `undefined` at the end. */
  constructor(private readonly nextLine: () => string | undefined) {}

  statement(): CmdNode | undefined {
    return this.advance() ? this.chain() : undefined;
  }

  private advance(): boolean {
    const line = this.nextLine();
    [this.line, this.at] = [line ?? "", 0];
    return line !== undefined;
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.line) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private chain(): CmdNode {
    if (++this.depth > LIMITS.nesting) throw new CmdFailure(`it nests more than ${LIMITS.nesting} levels deep`);
    const parts = [this.part()];
    const operators: string[] = [];
    for (let found = this.take(/\s*(&&?|\|\|?)/y); found; found = this.take(/\s*(&&?|\|\|?)/y)) {
      operators.push(found[1] ?? "&");
      parts.push(this.part());
    }
    this.depth--;
    return parts.length === 1 && parts[0] ? parts[0] : { type: "chain", parts, operators };
  }

  private part(): CmdNode {
    this.take(BLANK);
    if (this.take(/(?:rem(?:\s|$)|::).*/iy)) return { type: "block", body: [], redirections: [] };
    if (this.take(/:.*/y)) return { type: "label" };
    if (this.take(/\(/y)) return this.block();
    if (this.take(/if\s+/iy)) return this.conditional();
    return this.take(/for\s+/iy) ? this.loop() : this.command();
  }

  private block(): CmdNode {
    const body: CmdNode[] = [];
    this.openBlocks++;
    for (;;) {
      body.push(this.chain());
      if (this.take(/\s*\)/y)) break;
      if (!this.take(/\s*$/y)) throw new CmdFailure("text follows a block");
      if (!this.advance()) throw new CmdFailure("`)` is missing");
    }
    this.openBlocks--;
    const redirections: CmdRedirection[] = [];
    do this.take(/[ \t]*/y);
    while (this.redirection(redirections));
    const isOver = /^(?:$|[&|)]|else\b)/i.test(this.line.slice(this.at, this.at + 5));
    if (!isOver) throw new CmdFailure("text follows a block");
    return { type: "block", body, redirections };
  }

  private conditional(): CmdNode {
    if (!this.take(CONDITION)) throw new CmdFailure("an `if` has no test");
    const branches = [this.chain()];
    if (this.take(/\s*else\b/iy)) branches.push(this.chain());
    return { type: "if", branches };
  }

  private loop(): CmdNode {
    const [, options = "", name] = this.take(LOOP_HEAD) ?? [];
    if (name === undefined) throw new CmdFailure("a `for` has no variable");
    let set = "";
    for (;;) {
      set += this.take(/(?:"[^"]*"|\^.|[^)])*/y)?.[0].replace(/\^(.)/g, "$1");
      if (this.take(/\)\s*do\b/iy)) return { type: "for", options, name, set, body: this.chain() };
      if (this.at < this.line.length || !this.advance()) throw new CmdFailure("a `for` has no `do`");
      set += " ";
    }
  }

  private command(): CmdNode {
    const redirections: CmdRedirection[] = [];
    let text = "";
    let isAtWord = true;
    while (this.at < this.line.length) {
      const next = this.line[this.at];
      if (next === "&" || next === "|" || (next === ")" && this.openBlocks > 0)) break;
      if ((isAtWord || next === "<" || next === ">") && this.redirection(redirections)) continue;
      // A caret at the end of a line continues it.
      if (this.take(/\^$/y)) {
        this.advance();
        continue;
      }
      const [piece = "", escaped] = this.take(/"[^"]*"?|\^(.)|[^\s"^&|<>)]+|[\s\S]/y) ?? [];
      text += escaped ?? piece;
      isAtWord = /^\s$/.test(piece);
    }
    return { type: "command", text, redirections };
  }

  private redirection(redirections: CmdRedirection[]): boolean {
    const found = this.take(REDIRECTION);
    if (found?.[1]) redirections.push({ operator: found[1], file: found[2]?.replaceAll('"', "") ?? "" });
    return found !== undefined;
  }
}
