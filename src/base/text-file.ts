import { readFileSync } from "node:fs";
import { codeOf, InputError, messageOf } from "./errors.ts";

export type TextEncoding = "utf-8" | "utf-16le" | "utf-16be";

/** Tells the encoding from a byte-order mark or, without one, from the zero byte of a first ASCII character. */
export function detectEncoding([first, second]: Uint8Array): TextEncoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

/** Decodes a file as editors save it, without its byte-order mark. Line ends stay as they are. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw notUnicode(file, 1 + linesBeforeFault(bytes, encoding));
  }
}

function notUnicode(file: string, line: number): InputError {
  return new InputError(`${file}:${line}: this is neither UTF-8 nor UTF-16 text\nhelp: save the file as UTF-8`);
}

/** A user's text file, decoded, with every line ending in `\n`. */
export function readTextFile(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file === "-" ? 0 : file);
  } catch (error) {
    throw cannotRead(file, error);
  }
  return decodeText(bytes, file).replace(/\r\n?/g, "\n");
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission denied",
};

export function cannotRead(file: string, error: unknown): InputError {
  return new InputError(`${file}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
}

/** `decodeText` for a file too large to hold. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let line = 1;
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder?.decode(chunk, { stream: chunk !== undefined }) ?? "";
    } catch {
      throw notUnicode(file, line + linesBeforeFault(chunk ?? Buffer.alloc(0), decoder?.encoding));
    }
  };
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(detectEncoding(chunk), { fatal: true });
    const text = decode(chunk);
    line += text.split("\n").length - 1;
    yield text;
  }
  yield decode();
}

function linesBeforeFault(bytes: Uint8Array, encoding: string | undefined): number {
  // A chunk may start inside a character, which is no fault.
  const lossy = new TextDecoder(encoding).decode(bytes).replace(/^\ufffd{1,3}/, "");
  return lossy.slice(0, Math.max(0, lossy.indexOf("\ufffd"))).split("\n").length - 1;
}
