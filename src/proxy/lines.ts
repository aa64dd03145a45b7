import type { Writable } from "node:stream";
import { LIMITS } from "../base/limits.ts";
import { PEEK_BYTES, peekId } from "./message.ts";

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const LINE_END = Buffer.from("\n");
/** Up to this size, copying a message costs less than a second write. */
const COPIED_BYTES = 4096;

export interface LineEvents {
  /** `isAlone`: the chunk held this line and nothing else. */
  line(line: Buffer, isAlone: boolean): void;
  /** A line past the limit has been dropped. `idText` is its id, if that could be made out. */
  oversize(idText: string | undefined): void;
}

/** Cuts a byte stream into lines, in linear time and bounded memory. Blank lines are left out. */
export class LineReader {
  private pieces: Buffer[] = [];
  private size = 0;
  /** The two ends of a line that is being dropped. */
  private dropping: { readonly head: Buffer; tail: Buffer } | undefined;

  constructor(
    private readonly events: LineEvents,
    private readonly limit: number = LIMITS.messageBytes,
  ) {}

  push(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = start < chunk.length ? chunk.indexOf(NEWLINE, start) : -1) {
      const piece = chunk.subarray(start, end);
      if (this.size === 0 && piece.length <= this.limit) this.emit(piece, piece.length === chunk.length - 1);
      else {
        this.keep(piece);
        this.end();
      }
      start = end + 1;
    }
    if (start < chunk.length) this.keep(chunk.subarray(start));
  }

  /** Ends the current line, as the end of the stream does. */
  end(): void {
    const { pieces, dropping } = this;
    [this.pieces, this.size, this.dropping] = [[], 0, undefined];
    if (dropping) {
      this.events.oversize(peekId(dropping.head, dropping.tail));
      return;
    }
    this.emit(Buffer.concat(pieces), false);
  }

  private emit(line: Buffer, isAlone: boolean): void {
    if ((line[0] ?? 0) > SPACE || line.some((byte) => byte > SPACE)) this.events.line(line, isAlone);
  }

  private keep(piece: Buffer): void {
    if (this.dropping) {
      this.dropping.tail = Buffer.concat([this.dropping.tail, piece.subarray(-PEEK_BYTES)]).subarray(-PEEK_BYTES);
      return;
    }
    this.pieces.push(piece);
    this.size += piece.length;
    if (this.size <= this.limit) return;
    const tail = Buffer.concat(this.pieces.slice(-2).map((last) => last.subarray(-PEEK_BYTES)));
    this.dropping = { head: Buffer.concat(this.pieces, Math.min(this.size, PEEK_BYTES)), tail };
    this.pieces = [];
  }
}

/**
 * Writes a message as one line. The first write of a tick leaves at once, and later ones share a system call. Returns
 * false if the caller should wait for `drain`.
 */
export function writeLine(stream: Writable, message: Buffer): boolean {
  if (message.length > COPIED_BYTES) {
    corkForTick(stream);
    stream.write(onOneLine(message));
    return stream.write(LINE_END);
  }
  const line = Buffer.allocUnsafe(message.length + 1);
  line.set(onOneLine(message));
  line[message.length] = NEWLINE;
  const hasRoom = stream.write(line);
  corkForTick(stream);
  return hasRoom;
}

function corkForTick(stream: Writable): void {
  if (stream.writableCorked > 0) return;
  stream.cork();
  process.nextTick(uncork, stream);
}

function uncork(stream: Writable): void {
  stream.uncork();
}

/**
 * In JSON a raw line break can only be white space. A pretty-printed HTTP body has them, and some readers also end
 * a line at a lone CR, and would find a second message that the guard never saw.
 */
function onOneLine(message: Buffer): Buffer {
  const firstReturn = message.indexOf(RETURN);
  if ((firstReturn < 0 || firstReturn === message.length - 1) && !message.includes(NEWLINE)) return message;
  return Buffer.from(message.map((byte) => (byte === NEWLINE || byte === RETURN ? SPACE : byte)));
}

export function tooLarge(what: string): string {
  return `AutoSpec Guard dropped ${what}: it is larger than the limit of ${Math.floor(LIMITS.messageBytes / 2 ** 20)} MB`;
}
