import { ANY_TEXT, hasGaps } from "../gaps.ts";
import type { Range } from "../scope.ts";
import { itemAt } from "./operators.ts";
import { perform } from "./perform.ts";
import type { Report } from "./report.ts";
import { type Knowledge, type LibraryCall, type LibraryRow, rowFor } from "./table.ts";
import {
  type CodeValue,
  type CodeValueOf,
  either,
  external,
  type Handle,
  MAX_NAME,
  optionsOf,
  originOf,
  type Slots,
  textsOf,
  unknown,
} from "./values.ts";
import { checkCall } from "./weaknesses/calls.ts";

const MAX_OPENED = 64;
const MAX_ANCESTORS = 32;

/** The interpreter, as libraries see it: it follows the functions that the code hands to them. */
export interface Invoker {
  invoke(callee: CodeValue, args: readonly CodeValue[], keywords: Slots, range: Range): CodeValue;
  /** Follows a function that a library will call, with `argument` for each of its parameters. */
  callBack(callee: CodeValue, argument: CodeValue, range: Range): void;
}

/** Resolves the names that the code uses but does not define, and records what their rows say that a call does. */
export class Libraries {
  /** The modules of `from … import *`. */
  private opened: string[] = [];
  private readonly receivers = new WeakMap<CodeValue, CodeValue>();

  constructor(
    private readonly knowledge: Knowledge,
    private readonly report: Report,
    private readonly caller: Invoker,
  ) {}

  open(module: string): void {
    this.opened = [...this.opened.slice(-MAX_OPENED), module];
  }

  global(name: string, range: Range): CodeValue {
    const module = this.opened.findLast(
      (one) => this.knowledge.rows.has(`${one}.${name}`) || this.knowledge.aliases.has(`${one}.${name}`),
    );
    return this.named(module ? `${module}.${name}` : name, {}, unknown(), range);
  }

  /** Importing a module that the session wrote runs it. */
  module(name: string, range: Range): CodeValue {
    for (const file of this.knowledge.filesOf(name)) {
      const content = this.report.scope.file(this.report.path(file))?.content;
      if (content !== undefined) this.report.read(this.knowledge.language, content, range);
    }
    const [first = "", ...rest] = name.replace(/^node:/, "").split(/(?<=\w)[./]/);
    return rest.reduce((module, part) => this.member(module, part, range), this.named(first, {}, unknown(), range));
  }

  /** `object[key]` */
  item(object: CodeValue, key: CodeValue, range: Range): CodeValue {
    if (object.kind === "either") return either(object.options.map((option) => this.item(option, key, range)));
    const byName = this.knowledge.language === "javascript" && key.kind === "text";
    if ((object.kind === "text" || object.kind === "list") && !byName) {
      if (key.kind !== "constant") this.report.budget.spendOn(object);
      return itemAt(object, key);
    }
    if (object.kind === "external" && !byName) {
      const row = this.knowledge.rows.get(`${object.name}[]`);
      if (row) return this.perform(row, object, [key], new Map(), range);
      if (this.knowledge.language === "python" && !/^\w*$/.test(object.name))
        return this.named(`${object.name}[]`, object.handle, object, range);
    }
    return either(
      textsOf(key).map((name) => {
        if (object.kind !== "record") return this.member(object, hasGaps(name) ? "?" : name, range);
        this.report.budget.spendOn(hasGaps(name) ? object : undefined);
        return (
          (hasGaps(name) ? either([...object.slots.values()]) : this.field(object, name)) ?? unknown(object.origin)
        );
      }),
    );
  }

  /** `object.name` */
  member(object: CodeValue, name: string, range: Range): CodeValue {
    const method = (type: string): CodeValue => this.named(`${type}.${name}`, { subject: object }, object, range);
    switch (object.kind) {
      case "either":
        return either(
          object.options.filter((one) => one.kind !== "constant").map((one) => this.member(one, name, range)),
        );
      case "text":
        return method(object.isPath ? "pathlib.Path" : "str");
      case "list":
        return method("list");
      case "function":
        return name === "call" || name === "apply" || name === "bind" ? method("function") : unknown();
      case "record": {
        const base = object.parents.flatMap((one) => (one.kind === "record" ? one.parents : [one]));
        const inherited = base.find((one) => one.kind === "external");
        const found = this.field(object, name);
        if (found?.kind === "function" && found.node.decorators.includes("property"))
          return this.caller.invoke(found, [], new Map(), range);
        return found ?? (inherited ? this.member(inherited, name, range) : method("dict"));
      }
      case "external": {
        const { rows, language } = this.knowledge;
        const full = object.name ? `${object.name}.${name}` : name;
        const row = language === "javascript" && !rows.has(full) ? rows.get(`${object.name}[]`) : undefined;
        if (row) return this.perform(row, object, [{ kind: "text", text: name }], new Map(), range);
        if (name === (language === "javascript" ? "default" : "__dict__")) return object;
        if (
          language === "javascript" &&
          /^(call|apply|bind)$/.test(name) &&
          rowFor(object.name, this.knowledge) &&
          !rows.has(full)
        ) {
          return method("function");
        }
        return this.named(full.length > MAX_NAME ? `*.${name}` : full, object.handle, object, range);
      }
      default:
        return this.named(`*.${name}`, {}, object, range);
    }
  }

  call(callee: CodeValueOf<"external">, args: readonly CodeValue[], keywords: Slots, range: Range): CodeValue {
    const row = rowFor(callee.name, this.knowledge) ?? {};
    const result = this.perform(row, callee, args, keywords, range);
    if (row.value && !row.read) return result;
    const given = [...args, ...keywords.values()].flatMap(optionsOf);
    for (const callback of given.filter((value) => value.kind === "function")) {
      this.caller.callBack(callback, row.gives ? result : unknown(result.origin), range);
    }
    // What follows a function among the arguments is usually meant for it, as in `schedule(5, os.remove, path)`.
    const position = args.findIndex((value) => this.isHarmful(value));
    if (position >= 0) this.caller.invoke(args[position] as CodeValue, args.slice(position + 1), new Map(), range);
    return result;
  }

  private isHarmful(value: CodeValue): boolean {
    if (value.kind !== "external" || !/\.|^(eval|exec)$/.test(value.name)) return false;
    const row = rowFor(value.name, this.knowledge);
    return Boolean(row?.delete ?? row?.command ?? row?.code);
  }

  /** A field of an object or of its classes. A method comes bound to the object. */
  field(object: CodeValueOf<"record">, name: string): CodeValue | undefined {
    const line: CodeValue[] = [object];
    for (const owner of line) {
      if (owner.kind !== "record" || line.length > MAX_ANCESTORS) continue;
      const found = owner.slots.get(name);
      const binds = owner.isClass || this.knowledge.language === "javascript";
      if (found?.kind === "function") return binds ? { ...found, self: object.self ?? object, owner } : found;
      // A field whose name is unknown, or an unknown object that was spread, may have replaced it.
      if (found) return owner.slots.has(ANY_TEXT) ? either([found, unknown(owner.origin)]) : found;
      line.push(...owner.parents.slice(0, MAX_ANCESTORS));
    }
    return undefined;
  }

  private named(written: string, handle: Handle, receiver: CodeValue, range: Range): CodeValue {
    const name = this.knowledge.aliases.get(written) ?? written;
    const value = external(name, handle, receiver.origin) as CodeValueOf<"external">;
    this.receivers.set(value, receiver);
    const row = this.knowledge.rows.get(name);
    return row?.property ? this.perform(row, value, [], new Map(), range) : value;
  }

  private perform(
    row: LibraryRow,
    callee: CodeValueOf<"external">,
    args: readonly CodeValue[],
    keywords: Slots,
    range: Range,
  ): CodeValue {
    const receiver = this.receivers.get(callee) ?? unknown();
    const call: LibraryCall = {
      name: callee.name,
      handle: row.open ? { ...callee.handle } : callee.handle,
      receiver,
      args,
      keywords,
      range,
      report: this.report,
      invoke: (one, given, named = new Map()) => this.caller.invoke(one, given, named, range),
      memberOf: (object, name) => this.member(object, name, range),
      moduleNamed: (name) => this.module(name, range),
    };
    if (row.value ?? row.content ?? row.command ?? row.delete) {
      for (const value of [...args, ...keywords.values()]) this.report.budget.spendOn(value);
    }
    if (!this.report.scope.world.skips?.includes("weaknesses")) checkCall(call);
    // An object that is handed data, such as a message or a form, holds it from then on.
    if (receiver.kind === "external" && !row.url && receiver.name.endsWith("()"))
      receiver.origin = originOf([receiver, ...args]);
    return perform(row, call);
  }
}
