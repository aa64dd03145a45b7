import { LIMITS } from "../../../base/limits.ts";
import type { Range } from "../../scope.ts";

/** The source is not PowerShell as far as this parser knows. The message says what it found. */
export class ParseFailure extends Error {
  constructor(
    message: string,
    readonly offset: number,
    /** The quote or bracket that would close what is open at `offset`. */
    readonly missing?: string,
  ) {
    super(message);
  }
}

const SPACE = /(?:[^\S\r\n]|\u0085|`(?:\r\n|\s))+|<#[\s\S]*?#>|#[^\r\n]*/y;
const LINE_BREAKS = /[\r\n]+/y;

/** A position in the source. PowerShell's tokens depend on where they stand, so the parser asks for each by pattern. */
export class Scanner {
  protected at = 0;
  private depth = 0;

  constructor(protected readonly source: string) {}

  protected get atEnd(): boolean {
    return this.at >= this.source.length;
  }

  /** What stands here, if it is this text or matches this sticky pattern. */
  protected peek(token: string | RegExp): string | undefined {
    if (typeof token === "string") return this.source.startsWith(token, this.at) ? token : undefined;
    token.lastIndex = this.at;
    return token.exec(this.source)?.[0];
  }

  protected take(token: string | RegExp): string | undefined {
    const found = this.peek(token);
    this.at += found?.length ?? 0;
    return found;
  }

  /** Takes a token that may stand after spaces or on a later line. If it is not there, nothing is skipped. */
  protected takeAhead(token: string | RegExp): string | undefined {
    const start = this.at;
    this.skipLines();
    const found = this.take(token);
    if (found === undefined) this.at = start;
    return found;
  }

  protected expect(token: string | RegExp, description = `\`${token}\``): string {
    this.skipLines();
    const isCloser = token === ")" || token === "]";
    return this.take(token) ?? this.fail(`${description} is missing`, isCloser ? token : undefined);
  }

  /** Skips spaces, comments and escaped line breaks. */
  protected skipSpace(): void {
    while (this.take(SPACE));
    if (this.peek("<#")) this.fail("a comment is not closed");
  }

  protected skipLines(): void {
    do this.skipSpace();
    while (this.take(LINE_BREAKS));
  }

  protected from(start: number): Range {
    return { start, end: this.at };
  }

  protected nested<Result>(parse: () => Result): Result {
    if (++this.depth > LIMITS.nesting) this.fail(`it nests more than ${LIMITS.nesting} levels deep`);
    const result = parse();
    this.depth--;
    return result;
  }

  protected fail(message?: string, missing?: string): never {
    const found = this.atEnd ? "it ends too early" : `\`${this.source[this.at]}\` is unexpected`;
    throw new ParseFailure(message ?? found, this.at, missing);
  }
}
