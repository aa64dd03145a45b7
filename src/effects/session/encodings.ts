/** A stretch of text that decodes to other text, and how to encode that again. */
export interface Encoded {
  readonly start: number;
  readonly end: number;
  readonly decoded: string;
  encode(text: string): string;
}

// Written without `{8,}`, which overflows the engine's stack on a run of many megabytes.
const RUN = /[\w+/%.~!*-]{8}[\w+/%.~!*-]*={0,2}/g;
const HEX = /[0-9a-f]{12}[0-9a-f]*/gi;
const BASE64 = /[\w+/-]{8}[\w+/-]*={0,2}/g;
const READABLE = /[ -~]{6}/;
const MAX_ALIGNED_CHARS = 4096;

/** Every stretch that reads as URL-encoded, hexadecimal or base64 text. */
export function* encodedIn(text: string): Generator<Encoded> {
  for (const { 0: run, index } of text.matchAll(RUN)) {
    if (/%[0-9a-f]{2}/i.test(run)) yield urlEncoded(run, index);
    if (/\d/.test(run)) for (const match of run.matchAll(HEX)) yield* readable(hex(match[0], index + match.index));
    if (/[A-Z]/.test(run)) {
      for (const match of run.matchAll(BASE64)) {
        for (const offset of alignmentsOf(match[0]))
          yield* readable(base64(match[0].slice(offset), index + match.index + offset));
      }
    }
  }
}

function readable(encoded: Encoded): Encoded[] {
  return READABLE.test(encoded.decoded) ? [encoded] : [];
}

function urlEncoded(run: string, start: number): Encoded {
  // Characters that were not encoded in the original stay plain, such as the `/` of a path.
  const isPlain = (char: string): boolean => "+/!*".includes(char) && run.includes(char);
  return {
    start,
    end: start + run.length,
    decoded: run.replace(/%([0-9a-f]{2})/gi, (_, byte) => String.fromCharCode(Number.parseInt(byte, 16))),
    encode: (text) =>
      text.replace(/[^\w.~-]/g, (char) =>
        isPlain(char) ? char : `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
      ),
  };
}

function hex(run: string, start: number): Encoded {
  const decoded = Buffer.from(run, "hex").toString("latin1");
  return {
    start,
    end: start + 2 * decoded.length,
    decoded,
    encode: (text) => Buffer.from(text, "latin1").toString("hex"),
  };
}

function base64(run: string, start: number): Encoded {
  return {
    start,
    end: start + run.length,
    decoded: Buffer.from(run, "base64").toString("latin1"),
    encode: (text) => Buffer.from(text, "latin1").toString(/[_-]/.test(run) ? "base64url" : "base64"),
  };
}

/** In a URL's path the encoded part starts after some `/`, which is itself a letter of base64. */
function alignmentsOf(run: string): Set<number> {
  const offsets = new Set([0]);
  if (run.length <= MAX_ALIGNED_CHARS) for (const { index } of run.matchAll(/[/_-]/g)) offsets.add((index + 1) % 4);
  return offsets;
}
