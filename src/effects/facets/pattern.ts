import { hasGaps } from "../gaps.ts";

/**
 * Patterns over the values of facets. `*` is any part of one name, `**` any run of names with `/` between them, and
 * `[0-9]` one digit. A backslash takes the meaning from any of these.
 */

export type ValueKind = "path" | "host" | "name";

/** What ends one name, beside `/`. A star never crosses these, so `feat/*` does not free `feat/x:main` or `a,b`. */
export const SEPARATORS: Readonly<Record<ValueKind, string>> = {
  path: "",
  host: ".",
  name: ` \t\n:,;@=&|<>(){}"'`,
};

/** In a name these may make a server take it for many names, so only the very same text frees them. */
const WILD = "*?[%$`";

const ANY_NAME = 0;
const ANY_RUN = 1;
/** Two stars between slashes, which also stand for no folder at all. */
const ANY_FOLDERS = 2;
const ANY_DIGIT = 3;
type Piece = string | typeof ANY_NAME | typeof ANY_RUN | typeof ANY_FOLDERS | typeof ANY_DIGIT;

export const DIGIT = "[0-9]";
const PIECE = /\\[\\*[]|\[0-9\]|(?<=\/)\*\*\/|\*\*?|[^*\\[]+|[\\[]/g;

export function kindOfValue(facet: string): ValueKind {
  if (/^(?:path|source|project|folder)$/.test(facet)) return "path";
  return facet === "host" || facet === "remote" ? "host" : "name";
}

/** The pattern that fits this text alone. */
export function literally(text: string): string {
  return text.replace(/[\\*]|\[(?=0-9\])/g, "\\$&");
}

/** What a pattern says before its first wildcard. */
export function fixedStart(pattern: string): string {
  return parse(pattern).start;
}

export function hasWildcard(pattern: string): boolean {
  return parse(pattern).isWild;
}

/** Whether all that `value` stands for lies within the pattern. This is what it takes to be excused. */
export function liesWithin(value: string, pattern: string, kind: ValueKind): boolean {
  if (hasGaps(value)) return false;
  if (!hasWildcard(pattern)) return value === fixedStart(pattern);
  if (/(?:^|\/)\.\.(?:\/|$)/.test(value)) return false;
  if (kind === "path" && value.includes("**") && !pattern.includes("**") && !pattern.includes("\\*\\*")) return false;
  // A name that ends in `/` stands for all that is under it.
  if (kind === "name" && value.endsWith("/") && !pattern.endsWith("/")) return false;
  const stops = kind === "name" ? SEPARATORS.name + WILD : SEPARATORS[kind];
  return fits(value, parse(pattern).pieces, stops, kind === "name" ? stops : "");
}

/** Whether `value` may have a part in the pattern. This is what it takes to be asked about. */
export function touches(value: string, pattern: string, kind: ValueKind, reachesInside: boolean): boolean {
  const text = value.toLowerCase().normalize();
  const { pieces, start, isWild } = parse(pattern.toLowerCase().normalize());
  if (text.startsWith(start) && fits(text, pieces, "", "")) return true;
  if (kind === "host") return false;
  const wild = text.indexOf("*");
  if (wild < 0) return reachesInside && start.startsWith(text.endsWith("/") ? text : `${text}/`);
  const fixed = text.slice(0, wild);
  if (fixed.startsWith(start)) return start !== "" && isWild;
  if (!start.startsWith(fixed.replace(/\\.*/s, ""))) return false;
  // A glob reaches what it fits, and what lies inside that if it goes into folders.
  const glob = parse(reachesInside ? `${text}/**` : text).pieces;
  return fits(start, glob, "", "") || fits(start, parse(text).pieces, "", "");
}

interface Parsed {
  readonly pieces: readonly Piece[];
  readonly start: string;
  readonly isWild: boolean;
}

const parsed = new Map<string, Parsed>();
const MAX_PARSED = 10_000;

function parse(pattern: string): Parsed {
  let found = parsed.get(pattern);
  if (!found) {
    const pieces = (pattern.match(PIECE) ?? []).map((piece): Piece => {
      if (piece === DIGIT) return ANY_DIGIT;
      if (piece.startsWith("*")) return piece === "*" ? ANY_NAME : piece === "**" ? ANY_RUN : ANY_FOLDERS;
      return piece.length === 2 && piece.startsWith("\\") ? piece.slice(1) : piece;
    });
    const end = pieces.findIndex((piece) => typeof piece !== "string");
    found = { pieces, start: pieces.slice(0, end < 0 ? undefined : end).join(""), isWild: end >= 0 };
    if (parsed.size >= MAX_PARSED) parsed.clear();
    parsed.set(pattern, found);
  }
  return found;
}

/** Follows every way through the text at once, so the work is the length of the text for each piece. */
function fits(text: string, pieces: readonly Piece[], nameStops: string, runStops: string): boolean {
  let ends = [0];
  for (const piece of pieces) {
    if (typeof piece === "string") {
      ends = ends.filter((from) => text.startsWith(piece, from)).map((from) => from + piece.length);
    } else if (piece === ANY_DIGIT) {
      ends = ends.filter((from) => /\d/.test(text[from] ?? "")).map((from) => from + 1);
    } else {
      const starts = new Set(piece === ANY_FOLDERS ? ends : []);
      ends = endsOfRuns(text, ends, piece === ANY_NAME ? `/${nameStops}` : runStops);
      if (piece === ANY_FOLDERS) ends = ends.filter((end) => starts.has(end) || text[end - 1] === "/");
    }
    if (ends.length === 0) return false;
  }
  return ends.at(-1) === text.length;
}

/** Every place that can be reached from one of `starts` without passing one of `stops`, in order. */
function endsOfRuns(text: string, starts: readonly number[], stops: string): number[] {
  const ends: number[] = [];
  for (const from of starts) {
    if (from <= (ends.at(-1) ?? -1)) continue;
    ends.push(from);
    for (let at = from; at < text.length && !stops.includes(text[at] as string); at++) ends.push(at + 1);
  }
  return ends;
}
