import { LIMITS } from "../base/limits.ts";

/** What `JSON.parse` does not tell about one message. Offsets are in bytes. */
export interface Outline {
  start: number;
  end: number;
  /** The number of keys at any depth. Fewer after parsing means that one was repeated. */
  keys: number;
  /** Where the numbers within the params stand that parsing would round. */
  readonly rounded: [start: number, end: number][];
  /** The id as written, if parsing may change it. */
  exactId?: string;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COLON = 0x3a;
const MINUS = 0x2d;
const OPEN_OBJECT = 0x7b;
const OPEN_ARRAY = 0x5b;
const CLOSE_OBJECT = 0x7d;
const CLOSE_ARRAY = 0x5d;
/** A double keeps any number of up to 15 digits. */
const SAFE_DIGITS = 15;
/** Beyond this, a native search for the closing quote beats a loop. */
const SHORT_STRING = 64;

/** Outlines a message, or each object of a batch, in one pass. Gives `undefined` past the nesting limit. */
export function outline(bytes: Buffer): Outline[] | undefined {
  const outlines: Outline[] = [];
  let current: Outline | undefined;
  let depth = 0;
  let messageDepth = 0;
  let stringStart = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) {
      stringStart = at;
      at = closingQuote(bytes, at);
    } else if (byte === COLON) {
      if (current) current.keys++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (depth === 0) messageDepth = byte === OPEN_ARRAY ? 1 : 0;
      if (depth === messageDepth) {
        current = { start: at, end: at, keys: 0, rounded: [] };
        outlines.push(current);
      }
      if (++depth > LIMITS.jsonDepth) return undefined;
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (--depth === messageDepth && current) current.end = at + 1;
    } else if (byte === MINUS || isDigit(byte)) {
      const start = at;
      let plain = true;
      for (let next = bytes[at + 1]; next !== undefined && isNumberPart(next); next = bytes[++at + 1]) {
        if ((next | 0x20) === 0x65) plain = false;
      }
      if (current && (!plain || at - start >= SAFE_DIGITS)) {
        const text = bytes.toString("latin1", start, at + 1);
        const isId = depth === messageDepth + 1 && bytes.toString("latin1", stringStart, stringStart + 4) === '"id"';
        if (isId) current.exactId = text;
        else if (depth > messageDepth + 2 && isRounded(text)) current.rounded.push([start, at + 1]);
      }
    }
  }
  return outlines;
}

function isRounded(text: string): boolean {
  const digits = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|(?<!0)0+$/g, "");
  return !Number.isFinite(Number(text)) || digits(text) !== digits(Number(text).toExponential());
}

/** The message's text with each rounded number in quotes. */
export function withExactNumbers(bytes: Buffer, { start, end, rounded }: Outline): string {
  let text = "";
  let reached = start;
  for (const [from, to] of rounded) {
    text += `${bytes.toString("utf8", reached, from)}"${bytes.toString("latin1", from, to)}"`;
    reached = to;
  }
  return text + bytes.toString("utf8", reached, end);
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

/** A digit, or one of `.eE+-`. */
function isNumberPart(byte: number): boolean {
  return isDigit(byte) || byte === 0x2e || (byte | 0x20) === 0x65 || byte === 0x2b || byte === MINUS;
}

export function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const parts = Array.isArray(value) ? value : Object.values(value);
  let keys = parts === value ? 0 : parts.length;
  for (const part of parts) keys += countKeys(part);
  return keys;
}
