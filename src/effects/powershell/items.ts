import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { derived, joined, type ShellValue, UNKNOWN } from "../programs/value.ts";
import type { Range } from "../scope.ts";
import type { ScriptBlock } from "./syntax/tree.ts";

/** A PowerShell object, as far as it can be worked out. Its `text` is what it gives as a string. */
export interface Item extends ShellValue {
  /** `number`, `file`, `process`, `command`, or the name of a .NET type in lower case. */
  readonly type?: string;
  /** It is the type itself, as in `[IO.File]`. */
  readonly isType?: boolean;
  /** It is one of these, depending on a branch. */
  readonly options?: readonly Item[];
  readonly elements?: Item[];
  /** The keys of a hash table or the properties of an object, in lower case. */
  readonly entries?: Map<string, Item>;
  readonly script?: Script;
  /** How many items it was built from. */
  readonly size?: number;
}

export interface Script {
  readonly block: ScriptBlock;
  /** Where its effects point, if its own positions are not positions in the source. */
  readonly range: Range | undefined;
  hasRun: boolean;
}

export const NOTHING: Item = { text: "" };
export const TRUE: Item = { text: "True", type: "boolean" };
export const FALSE: Item = { text: "False", type: "boolean" };
/** A number, a date or a truth value that is not known. */
export const SCALAR: Item = { text: SOME_NAME, type: "number" };

/** Past this many, the rest of a value's options are taken as unknown, and what is unknown is never excused. */
const MAX_OPTIONS = 16;

export function sizeOf(item: Item): number {
  return Math.max(item.size ?? 1, item.elements?.length ?? 0);
}

function totalSize(items: readonly Item[]): number {
  return items.reduce((sum, item) => sum + sizeOf(item), 0);
}

export function arrayOf(elements: readonly Item[]): Item {
  return { text: ANY_TEXT, elements: [...elements], size: totalSize(elements) };
}

/** The outputs of several statements as one value, as PowerShell collects them. */
export function collected(outputs: readonly Item[]): Item {
  const items = outputs.flatMap((item) => item.elements ?? (item === NOTHING ? [] : [item]));
  return items.length > 1 ? arrayOf(items) : (items[0] ?? NOTHING);
}

export function either(items: readonly Item[]): Item {
  if (items.length === 1 && items[0]) return items[0];
  const distinct = [...new Map(items.flatMap(optionsOf).map((item) => [keyOf(item), item])).values()];
  if (distinct.length <= 1) return distinct[0] ?? NOTHING;
  const rest = distinct.slice(MAX_OPTIONS - 1);
  const options = rest.length > 1 ? [...distinct.slice(0, MAX_OPTIONS - 1), unknownFrom(rest)] : distinct;
  return { text: ANY_TEXT, options, size: totalSize(options) };
}

export function optionsOf(item: Item): readonly Item[] {
  return item.options ?? [item];
}

/** Each object that a pipeline or a loop may get from a value. */
export function elementsOf(item: Item): Item[] {
  return optionsOf(item)
    .flatMap((option) => option.elements?.flatMap(optionsOf) ?? [option])
    .filter((element) => element !== NOTHING);
}

/** Every single object in a value, however deep and in whichever branch. */
export function leavesOf(item: Item | undefined): Item[] {
  if (item === undefined || item === NOTHING) return [];
  return (item.options ?? item.elements)?.flatMap(leavesOf) ?? [item];
}

/** Applies `change` to each single object, and keeps the arrays and options around them. */
export function mapped(item: Item, change: (leaf: Item) => Item): Item {
  if (item.options) return either(item.options.map((option) => mapped(option, change)));
  return item.elements ? collected(item.elements.map((element) => mapped(element, change))) : change(item);
}

/** An unknown value that carries the origins of these, such as a secret or a download. */
export function unknownFrom(items: readonly (Item | undefined)[]): Item {
  return { ...derived(ANY_TEXT, items.flatMap(leavesOf)), glob: false };
}

/** The ways to pick one option of each item. If they are too many, each option still comes up once. */
export function combinations(items: readonly Item[]): Item[][] {
  const choices = items.map(optionsOf);
  const total = choices.reduce((count, { length }) => count * length, 1);
  const isComplete = total <= MAX_OPTIONS;
  const picks = Array.from({ length: isComplete ? total : MAX_OPTIONS }, (_, number) => {
    let rest = number;
    return choices.map((options) => {
      const option = options[rest % options.length] ?? UNKNOWN;
      if (isComplete) rest = Math.floor(rest / options.length);
      return option;
    });
  });
  return isComplete ? picks : [items.map((item) => (item.options ? unknownFrom([item]) : item)), ...picks];
}

/** The strings that a value may give, with `separator` between an array's elements. */
export function textsOf(item: Item, separator = " "): ShellValue[] {
  return optionsOf(item).flatMap((option) => {
    if (!option.elements) return [derived(option.text, [option])];
    const elements = option.elements.map((element) => either(textsOf(element, separator)));
    return combinations(elements).map((parts) => joined(parts, separator));
  });
}

export function concatenated(parts: readonly Item[]): Item {
  return either(combinations(parts.map((part) => either(textsOf(part)))).map((texts) => joined(texts)));
}

/** The text of a value that has no gaps and no wildcards. */
export function exactText(item: Item | undefined): string | undefined {
  return item === undefined || item.glob || hasGaps(item.text) ? undefined : item.text;
}

export function mayBeTrue(item: Item | undefined): boolean {
  return leavesOf(item).some((leaf) => leaf !== FALSE);
}

/** Equal for values that the reader need not tell apart. */
function keyOf(item: Item): string {
  const parts = item.options ?? item.elements;
  if (parts) return `${item.options ? "|" : ","}(${parts.map(keyOf).join("\0")})`;
  const { text, type, glob, downloaded, secret, sources } = item;
  const identity = identityOf(item.entries ?? item.script);
  return [item === NOTHING, type, glob, downloaded, secret, sources?.[0]?.typed, identity, text].join("\0");
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function identityOf(object: object | undefined): number | undefined {
  if (object && !identities.has(object)) identities.set(object, ++lastIdentity);
  return object && identities.get(object);
}

/** Whether `next` holds no object that `known` does not. */
export function covers(known: Item, next: Item): boolean {
  const keys = new Set(leavesOf(known).map(keyOf));
  return leavesOf(next).every((leaf) => keys.has(keyOf(leaf)));
}
