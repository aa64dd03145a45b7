import { SOME_NAME } from "../gaps.ts";
import type { Libraries } from "./libraries.ts";
import { holderOf, type Memory } from "./memory.ts";
import type { Declaration, Node, NodeOf } from "./tree.ts";
import {
  type CallFrame,
  type CodeValue,
  either,
  hasMark,
  isNothing,
  itemsOf,
  list,
  mergeOrigins,
  optionsOf,
  primitive,
  record,
  type Slots,
  text,
  textsOf,
  unknown,
} from "./values.ts";

/** Gives the variables and fields of a pattern their values. */
export class Patterns {
  constructor(
    private readonly memory: Memory,
    private readonly libraries: Libraries,
    private readonly evaluate: (node: Node, frame: CallFrame) => CodeValue,
  ) {}

  bind(target: Node, value: CodeValue, frame: CallFrame, declares: Declaration | undefined): void {
    switch (target.type) {
      case "name":
        if (target.name !== "*") this.memory.assign(frame, target.name, value, declares);
        else if (value.kind === "external") this.libraries.open(value.name);
        return;
      case "member":
        this.store(this.evaluate(target.object, frame), this.evaluate(target.key, frame), value);
        this.loadAddress(target, value);
        return;
      case "assign": {
        const fallback = this.evaluate(target.value, frame);
        const isKnown = value.kind !== "unknown" && value.kind !== "external";
        this.bind(
          target.target,
          isNothing(value) ? fallback : isKnown ? value : either([value, fallback]),
          frame,
          declares,
        );
        return;
      }
      case "list":
        target.items.forEach((item, index) => {
          const isShifted =
            target.items.length < 64 && target.items.slice(0, index + 1).some((one) => one.type === "spread");
          const part = isShifted ? either(itemsOf(value).items) : this.libraries.item(value, primitive(index), item);
          this.bind(item, part, frame, declares);
        });
        return;
      case "record":
        for (const entry of target.entries) {
          if (entry.type !== "pair") this.bind(entry, value, frame, declares);
          else
            this.bind(entry.value, this.libraries.item(value, this.evaluate(entry.key, frame), entry), frame, declares);
        }
        return;
      case "spread":
        this.bind(target.value, value.kind === "record" ? value : list([value], false), frame, declares);
    }
  }

  /** Binds a function's parameters. If the arguments are not all known, `missing` is the value of those not given. */
  bindParameters(
    parameters: readonly Node[],
    args: readonly CodeValue[],
    keywords: Slots,
    frame: CallFrame,
    missing?: CodeValue,
  ): void {
    let next = 0;
    for (const parameter of parameters) {
      if (parameter.type === "record" && parameter.entries[0]?.type === "spread") {
        this.bind(parameter, missing ?? record(keywords), frame, "block");
      } else if (parameter.type === "spread") {
        const rest = args.slice(next);
        this.bind(parameter.value, list(missing ? [...rest, missing] : rest, !missing), frame, "block");
        next = args.length;
      } else {
        const target = parameter.type === "assign" ? parameter.target : parameter;
        const given = (target.type === "name" ? keywords.get(target.name) : undefined) ?? args[next++];
        if (given) this.bind(target, given, frame, "block");
        else this.bind(parameter, missing ?? (parameter === target ? unknown() : primitive(null)), frame, "block");
      }
    }
  }

  /** Inside `if name.endswith(".pyc")`, an unknown file name is known to end so. */
  narrow(test: Node, frame: CallFrame): void {
    if (test.type !== "call" || test.callee.type !== "member") return;
    const { object, key } = test.callee;
    if (object.type !== "name" || key.type !== "literal" || !/^endswith$/i.test(String(key.value))) return;
    const [argument] = test.args;
    const endings = argument?.type === "list" ? argument.items : test.args;
    const { slots } = holderOf(frame, object.name);
    const old = slots.get(object.name);
    if (old?.kind !== "text" || !old.text.endsWith(SOME_NAME) || !endings.every((one) => one.type === "literal"))
      return;
    this.memory.write(slots, object.name, either(endings.map(({ value }) => text(old.text + value, old.origin))));
  }

  /** A page makes a request when an address is assigned to `src` or `href`. It matters if cookies are in it. */
  private loadAddress(target: NodeOf<"member">, address: CodeValue): void {
    const { key } = target;
    if (!hasMark(address, "cookies") || key.type !== "literal" || !/^(?:src|href|location)$/.test(String(key.value)))
      return;
    const fetch = this.libraries.global("fetch", target);
    if (fetch.kind === "external") this.libraries.call(fetch, [address], new Map(), target);
  }

  private store(objects: CodeValue, key: CodeValue, value: CodeValue): void {
    for (const object of optionsOf(objects)) {
      if (object.kind === "record") for (const name of textsOf(key)) this.memory.write(object.slots, name, value);
      else if (object.kind === "list") {
        const index = key.kind === "constant" && object.exact ? Number(key.value) : -1;
        const old = object.items[index];
        if (old) object.items[index] = either([value, old]);
        else object.items.push(value);
        object.exact &&= old !== undefined;
      }
      if (object.kind !== "text") object.origin = mergeOrigins(object.origin, value.origin);
    }
  }
}
