import { InputError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

export interface JsonText {
  readonly text: string;
  readonly line: number;
}

const IN_STRING = /["\\\n]/g;
const IN_OBJECT = /["{}[\]\n]/g;
/** Byte-order marks turn up between objects where files were joined, and Ctrl-Z at the end of a DOS file. */
const BETWEEN_OBJECTS = " \t\r\n,\ufeff\x1a\u00a0";

/** Cuts streamed text into its top-level objects, whether they stand on lines, over several lines or in an array. */
export class JsonSplitter {
  private pieces: string[] = [];
  private size = 0;
  private depth = 0;
  private inString = false;
  private inArray = false;
  /** The last chunk ended in a backslash, which escapes the first character of the next. */
  private escaped = false;
  private line = 1;
  /** The limit that this object has passed. It is reported once the object ends, since it may just lack a bracket. */
  private excess: string | undefined;
  private startLine = 1;

  constructor(
    private readonly file: string,
    private readonly maxChars = LIMITS.messageBytes,
  ) {}

  *push(chunk: string): Generator<JsonText> {
    let start = 0;
    let at = 0;
    if (this.escaped && chunk.length > 0) [at, this.escaped] = [1, false];
    while (at < chunk.length) {
      if (this.depth === 0) {
        start = at;
        this.between(chunk.charAt(at++));
        continue;
      }
      const pattern = this.inString ? IN_STRING : IN_OBJECT;
      pattern.lastIndex = at;
      if (!pattern.test(chunk)) break;
      at = pattern.lastIndex;
      const char = chunk.charAt(at - 1);
      if (char === "\\") this.escaped = at++ === chunk.length;
      else this.within(char);
      if (this.depth === 0) {
        this.keep(chunk.slice(start, at));
        if (this.excess) this.fail(this.startLine, `the JSON object that starts here ${this.excess}`);
        yield { text: this.pieces.join(""), line: this.startLine };
        [this.pieces, this.size] = [[], 0];
      }
    }
    if (this.depth > 0) this.keep(chunk.slice(start));
  }

  end(): void {
    if (this.depth > 0) this.fail(this.startLine, "the JSON object that starts here is never closed");
    if (this.inArray) this.fail(this.line, "the JSON array is never closed");
  }

  private between(char: string): void {
    if (char === "\n") this.line++;
    if (char === "{") [this.depth, this.startLine] = [1, this.line];
    else if (char === (this.inArray ? "]" : "[")) this.inArray = !this.inArray;
    else if (!BETWEEN_OBJECTS.includes(char)) this.fail(this.line, `expected a JSON object, found \`${char}\``);
  }

  private within(char: string): void {
    if (char === '"') this.inString = !this.inString;
    else if (char === "\n" && this.inString) this.fail(this.line, "a JSON string is not closed on this line");
    else if (char === "\n") this.line++;
    else this.depth += char === "{" || char === "[" ? 1 : -1;
    if (this.depth > LIMITS.jsonDepth) this.excess ??= `nests over ${LIMITS.jsonDepth} levels`;
  }

  private keep(piece: string): void {
    this.size += piece.length;
    if (this.size > this.maxChars) {
      this.excess ??= `is too large: the limit is ${this.maxChars} characters\nhelp: shorten its results, or split it`;
    }
    if (!this.excess) this.pieces.push(piece);
  }

  private fail(line: number, cause: string): never {
    throw new InputError(`${this.file}:${line}: ${cause}`);
  }
}
