/**
 * The scanner for JSON-RPC messages. It finds where a value ends in a message's bytes, so that the message can be
 * inspected and edited without decoding it. It validates nothing. Trace files have a scanner of their own
 * (base/json-splitter.ts), because they arrive as text in chunks, and their errors need line numbers.
 */

export const [QUOTE, COMMA, COLON, OPEN_ARRAY, OPEN_OBJECT] = [0x22, 0x2c, 0x3a, 0x5b, 0x7b];
const [SPACE, MINUS, BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT] = [0x20, 0x2d, 0x5c, 0x5d, 0x7d];
/** A double keeps any number of up to 15 digits. */
const SAFE_DIGITS = 15;
/** Beyond this length, a native search for the closing quote beats a loop. */
const SHORT_STRING = 64;

/** What `JSON.parse` does not tell about a value. */
export interface Tally {
  /** The number of keys at any depth. Fewer after parsing means that one was repeated. */
  keys: number;
  /** The deepest nesting. */
  depth: number;
  /** The byte ranges of numbers that are long or have an exponent, and that parsing may therefore change. */
  readonly longNumbers: [start: number, end: number][];
}

export function skipSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && (bytes[at] as number) <= SPACE) at++;
  return at;
}

/** The offset just after the value that begins at `start`. Fills in `tally` on the way. */
export function endOfValue(bytes: Buffer, start: number, tally?: Tally): number {
  let depth = 0;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) at = closingQuote(bytes, at);
    else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      depth++;
      if (tally && depth > tally.depth) tally.depth = depth;
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (depth-- === 0) return at;
    } else if (depth === 0 && (byte === COMMA || byte === COLON || byte <= SPACE)) return at;
    else if (tally && byte === COLON) tally.keys++;
    else if (tally && (byte === MINUS || isDigit(byte))) at = lastOfNumber(bytes, at, tally);
  }
  return Math.max(start, bytes.length);
}

function lastOfNumber(bytes: Buffer, start: number, { longNumbers }: Tally): number {
  let last = start;
  let hasExponent = false;
  for (let next = bytes[last + 1]; next !== undefined && isNumberPart(next); next = bytes[++last + 1]) {
    if (isExponent(next)) hasExponent = true;
  }
  if (hasExponent || last - start >= SAFE_DIGITS) longNumbers.push([start, last + 1]);
  return last;
}

function closingQuote(bytes: Buffer, opening: number): number {
  let at = opening + 1;
  for (const stop = Math.min(bytes.length, at + SHORT_STRING); at < stop; at++) {
    if (bytes[at] === QUOTE) return at;
    if (bytes[at] === BACKSLASH) at++;
  }
  for (at = bytes.indexOf(QUOTE, at); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let backslashes = 0;
    while (bytes[at - backslashes - 1] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return bytes.length;
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function isExponent(byte: number): boolean {
  return (byte | 0x20) === 0x65;
}

/** A digit, or one of `.eE+-`. */
function isNumberPart(byte: number): boolean {
  return isDigit(byte) || byte === 0x2e || isExponent(byte) || byte === 0x2b || byte === MINUS;
}
