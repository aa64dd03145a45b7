import { ANY_TEXT } from "../../gaps.ts";
import { itemAt } from "../operators.ts";
import { argument, type Compute, pick, type Selector } from "../table.ts";
import {
  type CodeValue,
  either,
  itemsOf,
  list,
  mergeOrigins,
  numberOf,
  originOf,
  primitive,
  record,
  text,
  unknown,
  wholeText,
} from "../values.ts";

export const sliced: Compute = (call) => {
  call.report.budget.spendOn(call.receiver);
  return itemAt(call.receiver, record(call.args.map((bound, index) => [String(index), bound])));
};

/** The items of the selected argument in a new list, rearranged by `arrange`; without it, in any order. */
export const copied =
  (selector: Selector, arrange?: (items: CodeValue[]) => CodeValue[]): Compute =>
  (call) => {
    const given = pick(call, selector);
    const source = given ? itemsOf(given) : list([]);
    call.report.budget.spendOn(source);
    for (const key of [...call.args, ...call.keywords.values()].filter((one) => one.kind === "function"))
      call.invoke(key, [either(source.items)]);
    return list(arrange?.([...source.items]) ?? [...source.items], source.exact && arrange !== undefined);
  };

export const anyItem =
  (selector: Selector): Compute =>
  (call) => {
    const source = itemsOf(argument(call, selector));
    call.report.budget.spendOn(source);
    source.exact = false;
    return either(source.items);
  };

export const zipped: Compute = (call) => {
  const lists = call.args.map(itemsOf);
  if (!lists.every((one) => one.exact)) return list([list(lists.map((one) => either(one.items)))], false);
  call.report.budget.spend(lists.length * (lists[0]?.items.length ?? 0));
  return list((lists[0]?.items ?? []).map((_item, index) => list(lists.map((one) => one.items[index] ?? unknown()))));
};

export const added =
  (selector: Selector, where: "start" | "end" = "end"): Compute =>
  (call) => {
    const { receiver } = call;
    if (receiver.kind !== "list") return undefined;
    const more = itemsOf(argument(call, selector));
    if (where === "start") call.report.budget.spendOn(receiver);
    for (const [index, item] of [...more.items].entries())
      receiver.items.splice(where === "start" ? index : receiver.items.length, 0, item);
    receiver.exact &&= more.exact && (selector !== "1.." || numberOf(call.args[0]) === 0);
    receiver.origin = mergeOrigins(receiver.origin, more.origin);
    return unknown();
  };

/** Calls a function with each item of a list. */
export const mapped =
  (items: Selector, position: number): Compute =>
  (call) => {
    const source = itemsOf(argument(call, items));
    const callee = call.args[position] ?? unknown();
    const given = source.items.length > 0 ? [...source.items] : [unknown()];
    return list(
      given.map((item) => call.invoke(callee, [item])),
      source.exact,
    );
  };

export const fields =
  (selector: Selector, part: (key: CodeValue, value: CodeValue) => CodeValue): Compute =>
  (call) => {
    const source = argument(call, selector);
    if (source.kind !== "record" || source.slots.size === 0) return list([unknown(source.origin)], false);
    call.report.budget.spend(source.slots.size);
    return list(
      [...source.slots].map(([key, value]) => part(text(key), value)),
      !source.slots.has(ANY_TEXT),
    );
  };

export const field: Compute = (call) => {
  const { receiver } = call;
  const found = receiver.kind === "record" ? receiver.slots.get(wholeText(call.args[0]) ?? ANY_TEXT) : undefined;
  return found ?? either([unknown(receiver.origin), ...call.args.slice(1)]);
};

/** Copies the fields of the arguments into the selected record, or into a new one. */
export const merged =
  (selector?: Selector): Compute =>
  (call) => {
    const given = pick(call, selector);
    const target = given?.kind === "record" ? given : record([]);
    for (const source of [...call.args, record(call.keywords)]) {
      for (const [key, value] of source.kind === "record" ? [...source.slots] : [[ANY_TEXT, source] as const]) {
        target.slots.set(key, either([value, target.slots.get(key) ?? value]));
      }
    }
    target.origin = originOf([target, ...call.args, ...call.keywords.values()]);
    return target;
  };

/** An object that holds the selected arguments under these names. */
export const named =
  (selectors: Readonly<Record<string, Selector>>): Compute =>
  (call) =>
    record(Object.entries(selectors).map(([name, selector]) => [name, pick(call, selector) ?? primitive(null)]));

/** Adds the first argument to an object that `named` made, as `message.attach(file)` does. */
export const attached: Compute = (call) =>
  merged("this")({ ...call, args: [record([[`part ${call.range.start}`, argument(call, "0")]])] });
