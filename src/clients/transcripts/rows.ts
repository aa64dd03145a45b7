import { createReadStream } from "node:fs";
import { Decompress } from "fzstd";
import { isObject, type JsonObject } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import { cannotRead } from "../../base/text-file.ts";
import { parsedOrText } from "../hook/dialect.ts";

/** A line of a transcript, or why it was skipped. */
export type TranscriptRow = JsonObject | "damaged" | "oversized";

const NEWLINE = 0x0a;
const CHUNK_BYTES = 256 * 1024;
/** Repetitive text can grow ten thousand times, so little is unpacked at once. */
const PACKED_CHUNK_BYTES = 1024;

/** Streams a transcript's rows in bounded memory. `onBytes` counts what is read from the disk. Throws `InputError`. */
export async function* rowsOf(file: string, onBytes: (count: number) => void): AsyncGenerator<TranscriptRow> {
  const lines = new LineSplitter();
  const indented = new IndentedDocument();
  function* rowsIn(texts: Iterable<string | undefined>): Generator<TranscriptRow> {
    for (const text of texts) {
      if (text === undefined) yield "oversized";
      else if (indented.takes(text)) yield* indented.push(text);
      else if (/\S/.test(text)) yield rowOf(text);
    }
  }
  try {
    const chunks = chunksOf(file, onBytes);
    for await (const chunk of file.endsWith(".zst") ? unpacked(chunks) : chunks) yield* rowsIn(lines.push(chunk));
  } catch (error) {
    if (!(error instanceof BrokenArchive)) throw error;
    yield "damaged";
    return;
  }
  yield* rowsIn([lines.take()]);
  if (indented.isCutShort) yield "damaged";
}

function rowOf(text: string): TranscriptRow {
  const value = parsedOrText(text);
  return isObject(value) ? value : "damaged";
}

async function* chunksOf(file: string, onBytes: (count: number) => void): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: CHUNK_BYTES })) {
      onBytes(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw cannotRead(file, error);
  }
}

class BrokenArchive extends Error {}

async function* unpacked(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  const stream = new Decompress((data) => ready.push(Buffer.from(data)));
  function* push(bytes: Uint8Array, isLast: boolean): Generator<Buffer> {
    try {
      stream.push(bytes, isLast);
    } catch {
      throw new BrokenArchive();
    }
    yield* ready.splice(0);
  }
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PACKED_CHUNK_BYTES)
      yield* push(chunk.subarray(at, at + PACKED_CHUNK_BYTES), false);
  }
  yield* push(new Uint8Array(0), true);
}

/** Cuts bytes into lines, and gives `undefined` for one past the limit. One buffer serves all, which spares the collector. */
class LineSplitter {
  private buffer = Buffer.alloc(0);
  private size = 0;

  *push(chunk: Buffer): Generator<string | undefined> {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.keep(chunk.subarray(start, end));
      yield this.take();
      start = end + 1;
    }
    this.keep(chunk.subarray(start));
  }

  take(): string | undefined {
    const { size } = this;
    this.size = 0;
    return size > LIMITS.transcriptLineBytes ? undefined : this.buffer.toString("utf8", 0, size).replace(/^\ufeff/, "");
  }

  private keep(piece: Buffer): void {
    const size = this.size + piece.length;
    if (size <= LIMITS.transcriptLineBytes) {
      if (size > this.buffer.length)
        this.buffer = Buffer.concat([this.buffer], Math.min(2 * size, LIMITS.transcriptLineBytes));
      piece.copy(this.buffer, this.size);
    }
    this.size = size;
  }
}

/**
 * Older versions of Gemini CLI write one indented document, `{…, "messages": [{…}, …]}`. This gives its head and then
 * each message as a row, going by the indentation, so that a damaged message does not cost the others.
 */
class IndentedDocument {
  private state: "unknown" | "none" | "head" | "messages" = "unknown";
  private lines: string[] = [];
  private size = 0;
  /** How the line that closes the current message starts. */
  private closing: string | undefined;

  get isCutShort(): boolean {
    return this.size > 0;
  }

  takes(line: string): boolean {
    if (this.state === "unknown") this.state = line.trim() === "{" ? "head" : "none";
    else if (this.state === "head" && line.startsWith('{"')) this.state = "none";
    return this.state !== "none";
  }

  *push(line: string): Generator<TranscriptRow> {
    if (this.state === "head") {
      const opensMessages = /^\s*"messages": ?\[/.test(line);
      this.keep(opensMessages ? '"messages": []}' : line);
      if (!opensMessages) return;
      this.state = "messages";
      yield this.take();
    } else if (this.closing === undefined) {
      if (line.trim() !== "{") return;
      this.closing = line.trimEnd().replace("{", "}");
      this.keep(line);
    } else if (line.startsWith(this.closing)) {
      this.keep("}");
      this.closing = undefined;
      yield this.take();
    } else this.keep(line);
  }

  private keep(line: string): void {
    this.size += line.length;
    if (this.size <= LIMITS.transcriptLineBytes) this.lines.push(line);
  }

  private take(): TranscriptRow {
    const row = this.size > LIMITS.transcriptLineBytes ? "oversized" : rowOf(this.lines.join("\n"));
    [this.lines, this.size] = [[], 0];
    return row;
  }
}
