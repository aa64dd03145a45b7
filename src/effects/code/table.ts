import type { Language, Range } from "../scope.ts";
import type { Trait } from "../traits.ts";
import { words } from "../word-list.ts";
import type { Report } from "./report.ts";
import { type CodeValue, type Handle, isNothing, list, type Mark, type Slots, text, unknown } from "./values.ts";

/** One call of a library's function, with what is known of its arguments. */
export interface LibraryCall {
  readonly name: string;
  readonly handle: Handle;
  /** The object whose method is called. */
  readonly receiver: CodeValue;
  readonly args: readonly CodeValue[];
  readonly keywords: Slots;
  readonly range: Range;
  readonly report: Report;
  /** Follows a function that the code handed over. */
  invoke(callee: CodeValue, args: readonly CodeValue[], keywords?: Slots): CodeValue;
  memberOf(object: CodeValue, name: string): CodeValue;
  moduleNamed(name: string): CodeValue;
}

/**
 * Picks an argument of a call. Alternatives stand between spaces, and the first that the call has is taken.
 * - `0`, `path`: by position or by keyword. `0.url` is a field or an item of that argument.
 * - `1..`: all arguments from that position on.
 * - `this`: the subject of the object whose method is called (see `Handle`), or else the object.
 * - `$`: the function's own name.
 * - `=text`: that text, as a default.
 */
export type Selector = string;

/** Works out the value that a call gives, where it can. */
export type Compute = (call: LibraryCall) => CodeValue | undefined;

/** What a library's function does. */
export interface LibraryRow {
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
  readonly when?: (call: LibraryCall) => boolean;
  /** The action is on every record unless this argument holds a condition. */
  readonly filter?: Selector;
  readonly traits?: readonly Trait[];
  /** The name under which the table lists the methods of the object that it returns, such as `file`. */
  readonly gives?: string;
  /** The argument that becomes the subject of that object. */
  readonly keeps?: Selector;
  /** The argument that becomes the subject of the object whose method is called, as in `socket.connect(address)`. */
  readonly sets?: Selector;
  readonly mark?: Mark;
  readonly value?: Compute;
  /** The row applies when the name is read, without a call, as for `os.sep`. */
  readonly property?: boolean;
}

/** Rows by name. A key lists names between spaces; `a.{b,c}` is `a.b a.c`, and `*.b` is a method of anything. */
export type LibraryTable<Entry = LibraryRow> = Readonly<Record<string, Entry>>;

function expand(name: string): string[] {
  const group = /\{([^}]*)\}/.exec(name);
  if (!group) return [name];
  return (group[1] as string).split(",").flatMap((part) => expand(name.replace(group[0], () => part)));
}

export function byName<Entry>(...tables: LibraryTable<Entry>[]): ReadonlyMap<string, Entry> {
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
  readonly rows: ReadonlyMap<string, LibraryRow>;
  /** For families of names, such as those of a cloud's SDK. Tried in order, when there is no row. */
  readonly patterns: readonly (readonly [RegExp, LibraryRow])[];
  /** Other names for a module or an object. The empty name is the global scope. */
  readonly aliases: ReadonlyMap<string, string>;
  /** Where an imported module may lie, from the working folder. */
  filesOf(module: string): readonly string[];
}

export function rowFor(name: string, { rows, patterns }: Knowledge): LibraryRow | undefined {
  const plain = name.endsWith("Sync") ? name.slice(0, -4) : name;
  return (
    rows.get(plain) ??
    patterns.find(([pattern]) => pattern.test(plain))?.[1] ??
    (plain.includes(".") ? rows.get(`*${plain.slice(plain.lastIndexOf("."))}`) : undefined)
  );
}

function select(call: LibraryCall, selector: string): CodeValue | undefined {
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
export function pickAll(call: LibraryCall, selector: Selector | undefined): CodeValue[] {
  return (selector?.split(" ") ?? []).flatMap((one) => select(call, one) ?? []);
}

export const pick = (call: LibraryCall, selector: Selector | undefined): CodeValue | undefined =>
  pickAll(call, selector)[0];

/** The function's name as rules know it, such as `boto3.client.delete_bucket`. */
export const programOf = ({ name }: LibraryCall): string => name.replace(/\(\)|\[\]|^\*\./g, "");

export const argument = (call: LibraryCall, selector: Selector): CodeValue => pick(call, selector) ?? unknown();
