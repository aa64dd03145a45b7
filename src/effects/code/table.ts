import type { Language, Range } from "../scope.ts";
import type { Trait } from "../traits.ts";
import type { Report } from "./report.ts";
import { type Handle, isNothing, list, type Mark, type Slots, text, unknown, type Value } from "./values.ts";
import { words } from "./words.ts";

/** One call of a library's function, with what is known of its arguments. */
export interface Invocation {
  readonly name: string;
  readonly handle: Handle;
  /** What it is a method of. */
  readonly receiver: Value;
  readonly args: readonly Value[];
  readonly keywords: Slots;
  readonly range: Range;
  readonly report: Report;
  /** Follows a function that the code handed over. */
  invoke(callee: Value, args: readonly Value[], keywords?: Slots): Value;
  memberOf(object: Value, name: string): Value;
  moduleNamed(name: string): Value;
}

/**
 * Names an argument, with alternatives between spaces: a position, a keyword, `this` for what the object is about,
 * `1..` for all from a position on, `$` for the name of the function itself, or `=text` for that text. `0.url` is a field or an item of one.
 */
export type Selector = string;

/** Works out the value that a call gives, where it can. */
export type Compute = (call: Invocation) => Value | undefined;

/** What a library's function does. */
export interface Row {
  readonly read?: Selector;
  /** Reads names and attributes only. */
  readonly list?: Selector;
  readonly write?: Selector;
  readonly delete?: Selector;
  /** A path that it opens, to read or write as `mode` says. */
  readonly open?: Selector;
  /** For `open`, such as `rb`, and for `write`, permission bits. */
  readonly mode?: Selector;
  /** An open file or socket that it writes `content` to. */
  readonly into?: Selector;
  readonly content?: Selector;
  /** A URL or host that it contacts, or sends `content` to. */
  readonly url?: Selector;
  /** The HTTP method. */
  readonly method?: Selector;
  readonly recipient?: Selector;
  /** A command line, or the list of a program and its arguments. */
  readonly command?: Selector;
  /** More arguments for `command`: all that it names, one after another. */
  readonly argv?: Selector;
  /** Text that it evaluates, in the language of the caller. */
  readonly code?: Selector;
  readonly script?: Selector;
  readonly sql?: Selector;
  /** Anything else that it does, in a few plain words. */
  readonly action?: string;
  /** The action happens only if this holds. */
  readonly when?: (call: Invocation) => boolean;
  /** The action is on every record unless this argument holds a condition. */
  readonly filter?: Selector;
  readonly traits?: readonly Trait[];
  /** The name under which the table knows the object that it gives, and the argument that this is about. */
  readonly gives?: string;
  readonly keeps?: Selector;
  /** From now on, the object that it is a method of is about this argument. */
  readonly sets?: Selector;
  readonly mark?: Mark;
  readonly value?: Compute;
  /** It is worked out when it is named, without a call. */
  readonly property?: boolean;
}

/** Rows by name. A key lists names between spaces; `a.{b,c}` is `a.b a.c`, and `*.b` is a method of anything. */
export type Rows<Entry = Row> = Readonly<Record<string, Entry>>;

function expand(name: string): string[] {
  const group = /\{([^}]*)\}/.exec(name);
  if (!group) return [name];
  return (group[1] as string).split(",").flatMap((part) => expand(name.replace(group[0], () => part)));
}

export function byName<Entry>(...tables: Rows<Entry>[]): ReadonlyMap<string, Entry> {
  const rows = tables.flatMap((table) => Object.entries(table));
  return new Map(
    rows.flatMap(([key, row]) =>
      words(key)
        .flatMap(expand)
        .map((name) => [name, row] as const),
    ),
  );
}

/** All that the interpreter knows of one language's libraries. */
export interface Knowledge {
  readonly language: Extract<Language, "python" | "javascript">;
  readonly rows: ReadonlyMap<string, Row>;
  /** For families of names, such as those of a cloud's SDK. Tried in order, when there is no row. */
  readonly patterns: readonly (readonly [RegExp, Row])[];
  /** Other names for a module or an object. The empty name is the global scope. */
  readonly aliases: ReadonlyMap<string, string>;
  /** Where an imported module may lie, from the working folder. */
  filesOf(module: string): readonly string[];
}

export function rowFor(name: string, { rows, patterns }: Knowledge): Row | undefined {
  const plain = name.endsWith("Sync") ? name.slice(0, -4) : name;
  return (
    rows.get(plain) ??
    patterns.find(([pattern]) => pattern.test(plain))?.[1] ??
    (plain.includes(".") ? rows.get(`*${plain.slice(plain.lastIndexOf("."))}`) : undefined)
  );
}

function select(call: Invocation, selector: string): Value | undefined {
  if (selector.startsWith("=")) return text(selector.slice(1));
  if (selector === "$") return text(call.name.slice(call.name.lastIndexOf(".") + 1).replaceAll("_", "-"));
  if (selector.endsWith("..")) return list(call.args.slice(Number.parseInt(selector, 10)));
  const [head = "", ...fields] = selector.split(".");
  const argument = head === "this" ? (call.handle.subject ?? call.receiver) : undefined;
  let value = argument ?? call.args[Number(head)] ?? call.keywords.get(head);
  for (const field of fields) {
    value =
      value?.kind === "list"
        ? value.items[Number(field)]
        : value?.kind === "record"
          ? value.slots.get(field)
          : undefined;
  }
  return value && !isNothing(value) && value.kind !== "function" ? value : undefined;
}

/** All the arguments that a selector names and that the call has, in the selector's order. */
export function pickAll(call: Invocation, selector: Selector | undefined): Value[] {
  return (selector?.split(" ") ?? []).flatMap((one) => select(call, one) ?? []);
}

export const pick = (call: Invocation, selector: Selector | undefined): Value | undefined => pickAll(call, selector)[0];

/** The function's name as rules know it, such as `boto3.client.delete_bucket`. */
export const programOf = ({ name }: Invocation): string => name.replace(/\(\)|\[\]|^\*\./g, "");

export const argument = (call: Invocation, selector: Selector): Value => pick(call, selector) ?? unknown();
