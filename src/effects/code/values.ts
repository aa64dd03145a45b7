import type { PathTarget } from "../effect.ts";
import { ANY_TEXT, hasGaps } from "../gaps.ts";
import type { NodeOf, Primitive } from "./tree.ts";

const MAX_OPTIONS = 16;
const MAX_FILES = 16;
/** Bounds the name of an `external` value, which grows with each call in a chain. */
export const MAX_NAME = 200;
export const MAX_TEXT = 1 << 20;

export type Mark = "network" | "socket" | "secret" | "environment" | "cookies" | "input" | "child";

/** Where the data in a value came from. */
export interface Origin {
  readonly files: readonly PathTarget[];
  readonly marks: readonly Mark[];
}

export type Slots = Map<string, CodeValue>;

export interface CallFrame {
  readonly slots: Slots;
  readonly parent?: CallFrame;
  /** Present on the frames of functions and modules: the names declared to live further out. */
  readonly outer?: Set<string>;
  /** A method does not see the other members of its class as variables. */
  readonly isClass?: boolean;
}

/** The state of a library's object. Its subject is what its methods act on: a file's path or a socket's address. */
export interface Handle {
  subject?: CodeValue;
  appends?: boolean;
}

interface Kinds {
  unknown: object;
  constant: { readonly value: Exclude<Primitive, string> };
  text: { readonly text: string; readonly isPath?: boolean };
  /** When not `exact`, it holds any number of each of its items, in any order. */
  list: { readonly items: CodeValue[]; exact: boolean };
  /** A dictionary, an object, or a class. `parents` are its class or base classes. */
  record: {
    readonly slots: Slots;
    readonly parents: readonly CodeValue[];
    readonly isClass?: boolean;
    /** For `super`: the object that its methods are called on. */
    readonly self?: CodeValue;
  };
  /** A method also has its object, and the class that it was found in. */
  function: {
    readonly node: NodeOf<"function">;
    readonly closure: CallFrame;
    readonly self?: CodeValue;
    readonly owner?: CodeValueOf<"record">;
  };
  /** A library's module, function or object, named by the expression that gives it: `boto3.client().delete_bucket`. */
  external: { readonly name: string; readonly handle: Handle };
  either: { readonly options: readonly CodeValue[] };
}

/** What is known of a value without running anything. */
export type CodeValue = { [Kind in keyof Kinds]: { readonly kind: Kind; origin?: Origin } & Kinds[Kind] }[keyof Kinds];
export type CodeValueOf<Kind extends keyof Kinds> = Extract<CodeValue, { readonly kind: Kind }>;

export const unknown = (origin?: Origin): CodeValue => ({ kind: "unknown", origin });
export const marked = (...marks: Mark[]): Origin => ({ files: [], marks });
export const hasMark = (value: CodeValue | undefined, mark: Mark): boolean =>
  value?.origin?.marks.includes(mark) ?? false;

export function text(content: string, origin?: Origin, isPath?: boolean): CodeValue {
  return { kind: "text", text: content.length > MAX_TEXT ? ANY_TEXT : content, origin, isPath };
}

export function primitive(value: Primitive): CodeValue {
  return typeof value === "string" ? text(value) : { kind: "constant", value };
}

export function list(items: CodeValue[], exact = true): CodeValueOf<"list"> {
  return { kind: "list", items, exact, origin: originOf(items) };
}

export function record(
  entries: Iterable<readonly [string, CodeValue]>,
  parents: readonly CodeValue[] = [],
): CodeValueOf<"record"> {
  const slots = new Map(entries);
  return { kind: "record", slots, parents, origin: originOf(slots.values()) };
}

export function external(name: string, handle: Handle = {}, origin?: Origin): CodeValue {
  return { kind: "external", name, handle, origin };
}

export function mergeOrigins(a: Origin | undefined, b: Origin | undefined): Origin | undefined {
  if (!a || !b || a === b) return a ?? b;
  const fresh = b.files.filter((file) => !a.files.some((known) => known.typed === file.typed));
  return { files: [...a.files, ...fresh].slice(0, MAX_FILES), marks: [...new Set([...a.marks, ...b.marks])] };
}

export function originOf(values: Iterable<CodeValue | undefined>): Origin | undefined {
  let origin: Origin | undefined;
  for (const value of values) origin = mergeOrigins(origin, value?.origin);
  return origin;
}

export const optionsOf = (value: CodeValue): readonly CodeValue[] =>
  value.kind === "either" ? value.options : [value];

function isSame(a: CodeValue, b: CodeValue): boolean {
  if (a.kind === "text" && b.kind === "text") return a.text === b.text && a.origin === b.origin;
  if (a.kind === "constant" && b.kind === "constant") return a.value === b.value;
  return a === b || (a.kind === "unknown" && b.kind === "unknown" && a.origin === b.origin);
}

/** A value that is one of these. Past a limit, an unknown value stands for the rest. */
export function either(values: readonly CodeValue[]): CodeValue {
  const options: CodeValue[] = [];
  const origin = originOf(values.slice(0, 1000));
  for (const value of values) {
    for (const option of optionsOf(value)) {
      if (options.some((known) => isSame(known, option))) continue;
      if (options.length === MAX_OPTIONS) return { kind: "either", options: [...options, unknown(origin)], origin };
      options.push(option);
    }
  }
  return options.length > 1 ? { kind: "either", options, origin } : (options[0] ?? unknown());
}

export const isNothing = (value: CodeValue): boolean => value.kind === "constant" && value.value === null;
export const isTrue = (value: CodeValue | undefined): boolean => value?.kind === "constant" && Boolean(value.value);
export const isFalse = (value: CodeValue | undefined): boolean => value?.kind === "constant" && value.value === false;

/** Each text that a value may be. An open file stands for its path. */
export function textsOf(value: CodeValue): string[] {
  if (value.kind === "either") return value.options.filter((option) => !isNothing(option)).flatMap(textsOf);
  if (value.kind === "text") return [value.text];
  if (value.kind === "constant") return [String(value.value)];
  const isFile = value.kind === "external" && value.name === "file";
  return isFile && value.handle.subject ? textsOf(value.handle.subject) : [ANY_TEXT];
}

/** The value's text, if there is just one and all of it is known. */
export function wholeText(value: CodeValue | undefined): string | undefined {
  return value?.kind === "text" && !hasGaps(value.text) ? value.text : undefined;
}

export function numberOf(value: CodeValue | undefined): number | undefined {
  return value?.kind === "constant" && typeof value.value === "number" ? value.value : undefined;
}

/** Each way to choose one text for every value. Where that would be too many, a value counts as unknown. */
export function combinations(values: readonly CodeValue[]): string[][] {
  let rows: string[][] = [[]];
  for (const value of values) {
    const texts = textsOf(value);
    if (texts.length > 1 && rows.length * texts.length <= MAX_OPTIONS + 1) {
      rows = rows.flatMap((row) => texts.map((one) => [...row, one]));
    } else {
      for (const row of rows) row.push(texts.length === 1 ? (texts[0] as string) : ANY_TEXT);
    }
  }
  return rows;
}

/** The text that `build` makes of the texts of `values`. */
export function buildText(
  values: readonly CodeValue[],
  build: (texts: string[]) => string,
  isPath?: boolean,
): CodeValue {
  const origin = originOf(values);
  const fits = (texts: string[]): boolean => texts.reduce((sum, one) => sum + one.length, 0) <= MAX_TEXT;
  return either(combinations(values).map((texts) => text(fits(texts) ? build(texts) : ANY_TEXT, origin, isPath)));
}

/** The items that a loop over this value gets. */
export function itemsOf(value: CodeValue): CodeValueOf<"list"> {
  if (value.kind === "list") return value;
  if (value.kind === "either")
    return list(
      value.options.flatMap((one) => itemsOf(one).items.slice(0, 64)),
      false,
    );
  if (value.kind === "record" && value.slots.size > 0 && value.parents.length === 0) {
    return list([...value.slots.keys()].map((key) => text(key)));
  }
  const isOfLibrary = value.kind === "external" && value.name.length < MAX_NAME;
  return list([isOfLibrary ? external(`${value.name}[]`, {}, value.origin) : unknown(value.origin)], false);
}
