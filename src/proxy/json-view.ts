import type { Json } from "../base/json.ts";
import { COLON, COMMA, endOfValue, OPEN_ARRAY, OPEN_OBJECT, QUOTE, skipSpace, type Tally } from "./json-bytes.ts";

/**
 * One JSON value within a message's bytes, read only as far as it is asked about. It serves to route a large message
 * without parsing it, and to change one value and keep every other byte. It validates nothing: the relay does that.
 */
export class JsonView {
  private fields: Map<string, JsonView> | undefined;

  private constructor(
    private readonly source: Buffer,
    private readonly start: number,
    private readonly end: number,
  ) {}

  static of(bytes: Buffer): JsonView {
    return new JsonView(bytes, skipSpace(bytes, 0), bytes.length);
  }

  get bytes(): Buffer {
    return this.source.subarray(this.start, this.end);
  }

  /** As it was written, which keeps the digits of a long integer. */
  get text(): string {
    return this.source.toString("utf8", this.start, this.end);
  }

  /** Undefined if it is not valid JSON. */
  get value(): Json | undefined {
    try {
      return JSON.parse(this.text);
    } catch {
      return undefined;
    }
  }

  get string(): string | undefined {
    if (this.source[this.start] !== QUOTE) return undefined;
    const inner = this.source.toString("utf8", this.start + 1, this.end - 1);
    return inner.includes("\\") ? (this.value as string | undefined) : inner;
  }

  get isArray(): boolean {
    return this.source[this.start] === OPEN_ARRAY;
  }

  /** The elements of an array; none for any other value. */
  get items(): JsonView[] {
    return this.isArray ? this.parts() : [];
  }

  /** The value that these keys lead to. Of two equal keys the last counts, as in `JSON.parse`. */
  at(...keys: readonly string[]): JsonView | undefined {
    let view: JsonView | undefined = this;
    for (const key of keys) view = view?.field(key);
    return view;
  }

  tally(): Tally {
    const tally: Tally = { keys: 0, depth: 0, longNumbers: [] };
    endOfValue(this.source, this.start, tally);
    return tally;
  }

  /** The value in a byte range that `tally` gave. */
  slice([start, end]: readonly [number, number]): JsonView {
    return new JsonView(this.source, start, end);
  }

  /** This object's text with these fields set to the given JSON text, or removed. Other values keep their bytes. */
  withFields(fields: Readonly<Record<string, string | undefined>>): string {
    const parts = this.parts();
    const kept = parts.flatMap((key, index) =>
      index % 2 === 0 && !Object.hasOwn(fields, key.string ?? "") ? `${key.text}:${parts[index + 1]?.text}` : [],
    );
    const set = Object.entries(fields).flatMap(([key, text]) => (text === undefined ? [] : `"${key}":${text}`));
    return `{${[...kept, ...set].join(",")}}`;
  }

  /** This value's bytes, with other text in place of some of the values within it. */
  replacing(changes: readonly (readonly [part: JsonView | undefined, text: string])[]): Buffer {
    const present = changes.flatMap(([part, text]) => (part ? [{ part, text }] : []));
    const pieces: Buffer[] = [];
    let from = this.start;
    for (const { part, text } of present.sort((a, b) => a.part.start - b.part.start)) {
      pieces.push(this.source.subarray(from, part.start), Buffer.from(text));
      from = part.end;
    }
    return Buffer.concat([...pieces, this.source.subarray(from, this.end)]);
  }

  private field(key: string): JsonView | undefined {
    if (this.source[this.start] !== OPEN_OBJECT) return undefined;
    if (!this.fields) {
      this.fields = new Map();
      const parts = this.parts();
      for (let index = 1; index < parts.length; index += 2) {
        this.fields.set(parts[index - 1]?.string ?? "", parts[index] as JsonView);
      }
    }
    return this.fields.get(key);
  }

  /** The elements of an array, or the keys and values of an object in turn. */
  private parts(): JsonView[] {
    const { source } = this;
    const parts: JsonView[] = [];
    for (let at = this.start; ; ) {
      const start = skipSpace(source, at + 1);
      const end = endOfValue(source, start);
      if (end === start) return parts;
      parts.push(new JsonView(source, start, end));
      at = skipSpace(source, end);
      if (source[at] !== COMMA && source[at] !== COLON) return parts;
    }
  }
}
