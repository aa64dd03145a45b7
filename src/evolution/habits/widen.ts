import { liesWithin, literally, SEPARATORS, type ValueKind } from "../../effects/facets/pattern.ts";

/** The narrowest pattern that fits some values. Whether it is safe to use is decided elsewhere. */
export interface Widened {
  readonly pattern: string;
  /** The whole names that all the values start with, as in `~/code` or `s3://scratch`. */
  readonly root: string;
  /** The pattern of each name after the root. */
  readonly rest: readonly string[];
}

export function widen(values: readonly string[], kind: ValueKind): Widened | undefined {
  const split = values.map((value) => value.split("/"));
  const [first = []] = split;
  const shortest = split.reduce((least, names) => Math.min(least, names.length), first.length);
  let depth = 0;
  while (depth < shortest - 1 && split.every((names) => names[depth] === first[depth])) depth++;
  const root = first.slice(0, depth);
  const tails = split.map((names) => names.slice(depth));
  for (const rest of restsFor(tails, kind, depth > 0)) {
    const pattern = [...root.map(literally), ...rest].join("/");
    if (values.every((value) => liesWithin(value, pattern, kind))) return { pattern, root: root.join("/"), rest };
  }
  return undefined;
}

/** What may follow the root, narrowest first. */
function* restsFor(tails: readonly string[][], kind: ValueKind, hasRoot: boolean): Generator<string[]> {
  const [first = []] = tails;
  if (tails.every((names) => names.length === first.length)) {
    const rest = first.map((_, index) =>
      widenName(
        tails.map((names) => names[index] ?? ""),
        kind,
      ),
    );
    if (!(hasRoot && rest.length > 1 && rest.every((name) => name === "*"))) yield rest;
  }
  const last = widenName(
    tails.map((names) => names.at(-1) ?? ""),
    kind,
  );
  if (last !== "*") yield ["**", last];
  if (last !== "*" && last.startsWith("*")) yield [`*${last}`];
  yield ["**"];
}

/** A star never crosses a separator, so each part between two is widened by itself. */
function widenName(names: readonly string[], kind: ValueKind): string {
  const separator = new RegExp(`([${SEPARATORS[kind].replace(/[^\w\s]/g, "\\$&")}])`);
  const split = names.map((name) => (kind === "path" ? [name] : name.split(separator)));
  const [first = []] = split;
  if (split.some((parts) => parts.length !== first.length)) return "*";
  return first.map((_, index) => widenPart(split.map((parts) => parts[index] ?? ""))).join("");
}

const INNER_WORD = /[-_.]\p{L}{2,}(?!\p{L})/gu;

/** Keeps the words that all start with, those that all end with, and one that all have between: `v1.*-rc.*`. */
function widenPart(parts: readonly string[]): string {
  const [first = ""] = parts;
  if (parts.every((part) => part === first)) return literally(first);
  const split = parts.map(tokensOf);
  const start = commonStart(split);
  const end = commonStart(split.map((tokens) => tokens.slice(start.length).reverse())).reverse();
  // A number or a dash that the ends happen to share says nothing about the next name.
  const ending = /\p{L}/u.test(end.join("")) ? end.join("") : "";
  const middles = parts.map((part) => part.slice(start.join("").length, part.length - ending.length));
  const [words = [], ...others] = middles.map((middle): string[] => middle.match(INNER_WORD) ?? []);
  const inner = words.toSorted().find((word) => others.every((some) => some.includes(word)));
  return `${literally(start.join(""))}*${inner ? `${inner}*` : ""}${literally(ending)}`;
}

function commonStart(lists: readonly string[][]): string[] {
  const [first = []] = lists;
  const end = first.findIndex((token, index) => lists.some((tokens) => tokens[index] !== token));
  return end < 0 ? first : first.slice(0, end);
}

function tokensOf(text: string): string[] {
  return text.match(/\p{Lu}?\p{Ll}+|\p{L}+|\d+|./gsu) ?? [];
}

/** Whether a name's pattern keeps nothing of the names but, at most, an extension. */
export function isBare(name: string): boolean {
  return /^[^\p{L}\d\\]*\*+[^\p{L}\d\\]*$/u.test(name.replace(/(?<=\*)\.\w{1,8}(?:\.(?:gz|bz2|xz|zst))?$/, ""));
}

/** The word that a name starts with, which is what its siblings are most likely to share. */
export function stemOf(name: string): string {
  return /^[^\p{L}\d]*\p{L}*/u.exec(name)?.[0] ?? "";
}
