import { posix } from "node:path";
import { FRESH_TEMP_PATH } from "../paths.ts";
import { shellWord } from "./acts/running.ts";
import { concatenate, itemAt, joinPaths, substitute } from "./operators.ts";
import { type Compute, type Invocation, pick, type Selector } from "./table.ts";
import {
  buildText,
  either,
  external,
  GAP,
  isWhole,
  itemsOf,
  list,
  marked,
  mergeOrigins,
  NAME_GAP,
  numberOf,
  optionsOf,
  originOf,
  primitive,
  record,
  text,
  textsOf,
  unknown,
  type Value,
  wholeText,
} from "./values.ts";

/** Ways to work out the value of a library's function, for the `value` of a row. */

const SECRET_NAME = /(SECRET|TOKEN|PASSW(OR)?D|CREDENTIALS?|(API|ACCESS|PRIVATE)_?KEY|DATABASE_URL)($|_)/i;

const argument = (call: Invocation, selector: Selector): Value => pick(call, selector) ?? unknown();
const isPath = (value: Value): boolean => optionsOf(value).some((one) => one.kind === "text" && one.isPath);

export const same =
  (selector: Selector): Compute =>
  (call) =>
    argument(call, selector);
export const fixed =
  (content: string, asPath?: boolean): Compute =>
  () =>
    text(content, undefined, asPath);
export const home =
  (asPath?: boolean): Compute =>
  (call) =>
    text(call.report.scope.world.place.home, undefined, asPath);
export const cwd =
  (asPath?: boolean): Compute =>
  (call) =>
    text(call.report.cwd ?? GAP, undefined, asPath);
export const firstFunction: Compute = (call) => call.args[0];

/** A text made from the texts of the selected arguments, which are separated by commas. */
export function fromTexts(selectors: string, build: (texts: string[]) => string, asPath?: boolean): Compute {
  return (call) => {
    const values = selectors.split(",").flatMap((selector) => {
      const value = pick(call, selector) ?? text("");
      return selector.endsWith("..") ? itemsOf(value).items : [value];
    });
    for (const value of values) call.report.budget.spendOn(value);
    return buildText(values, build, asPath ?? (selectors.startsWith("this") && isPath(call.receiver)));
  };
}

/** The same for one text, which must be known in full. */
export const fromWhole = (selector: Selector, build: (whole: string) => string): Compute =>
  fromTexts(selector, ([one = ""]) => (isWhole(one) ? build(one) : GAP));

export const decoded = (selector: Selector, encoding: "base64" | "hex"): Compute =>
  fromWhole(selector, (whole) => Buffer.from(whole, encoding).toString());

export const quoted: Compute = fromTexts("0", ([word = ""]) => shellWord(word));
export const joined = (selectors: string, asPath?: boolean): Compute =>
  fromTexts(selectors, (parts) => joinPaths(parts) || ".", asPath);

export const absolute =
  (selectors: string): Compute =>
  (call) =>
    fromTexts(selectors, (parts) => {
      const path = joinPaths(parts);
      return path.startsWith(GAP) || path.startsWith("~") ? path : joinPaths([call.report.cwd ?? GAP, path]);
    })(call);

export function parentOf([path = ""]: string[]): string {
  if (path.slice(path.lastIndexOf("/") + 1).includes(GAP)) return GAP;
  return /(^|\/)\.\.?$/.test(path) ? `${path}/..` : posix.dirname(path);
}

export const nameOf = ([path = ""]: string[]): string => posix.basename(path).replaceAll(GAP, NAME_GAP);

export const changeFolder: Compute = (call) => {
  const folder = call.report.folder(argument(call, "0 path"));
  if (folder !== call.report.cwd) call.report.cwd = folder;
  return unknown();
};

export const temporaryPath: Compute = (call) => {
  const folder = pick(call, "dir");
  return folder ? buildText([folder], ([one]) => `${one}/${posix.basename(FRESH_TEMP_PATH)}`) : text(FRESH_TEMP_PATH);
};
export const temporaryFile: Compute = (call) => external("file", { subject: temporaryPath(call) });

/** The paths that a glob matches. */
export function matches(selectors: string, asPath?: boolean): Compute {
  const path = fromTexts(selectors, (parts) => joinPaths(parts).replace(/[*?]|\[[^\]/[]*\]/g, NAME_GAP), asPath);
  return (call) => list([path(call) ?? unknown()], false);
}

export const names: Compute = () => list([text(NAME_GAP)], false);

export const entries: Compute = (call) => {
  const path = buildText([pick(call, "0 path") ?? text(".")], ([folder]) => `${folder}/${NAME_GAP}`);
  return list([external("file", { subject: path })], false);
};

export const walked: Compute = (call) => {
  const folder = buildText(
    [argument(call, call.handle.subject ? "this" : "0 top")],
    ([top]) => `${top}/${NAME_GAP}${NAME_GAP}`,
    isPath(call.receiver),
  );
  return list([list([folder, list([text(NAME_GAP)], false), list([text(NAME_GAP)], false)])], false);
};

export const environment: Compute = (call) => external(call.name, {}, marked("environment"));

export const variable: Compute = (call) => {
  const name = wholeText(call.args[0]) ?? "";
  const { world, remote } = call.report.scope;
  if (/^(HOME|USERPROFILE)$/.test(name) && remote === undefined) return text(world.place.home);
  if (/^(TMPDIR|TEMP|TMP)$/.test(name)) return text("/tmp");
  if (name === "PWD") return text(call.report.cwd ?? GAP);
  const value = unknown(SECRET_NAME.test(name) ? marked("secret") : undefined);
  return either([value, ...call.args.slice(1, 2)]);
};

/** The command line, after the words that the runtime puts first. */
export const commandLine =
  (...first: string[]): Compute =>
  (call) => {
    const given = call.report.scope.argv.map((word) => (word === undefined ? unknown(marked("input")) : text(word)));
    return list([...first.map((word) => text(word)), ...given]);
  };

export const imported: Compute = (call) =>
  either(textsOf(argument(call, "0 name")).map((name) => (isWhole(name) ? call.moduleNamed(name) : unknown())));

export const attribute: Compute = (call) => {
  const found = textsOf(argument(call, "1")).map((name) =>
    call.memberOf(call.args[0] ?? unknown(), isWhole(name) ? name : "?"),
  );
  return either([...found, ...call.args.slice(2)]);
};

export const joinItems =
  (items: Selector, separator: Selector): Compute =>
  (call) => {
    const parts = itemsOf(argument(call, items));
    const between = pick(call, separator) ?? text(",");
    call.report.budget.spendOn(parts);
    return concatenate([
      ...parts.items.flatMap((item, index) => (index > 0 ? [between, item] : [item])),
      text(parts.exact ? "" : GAP),
    ]);
  };

export const split =
  (selector: Selector, separator?: Selector): Compute =>
  (call) => {
    const source = argument(call, selector);
    const by = pick(call, separator);
    if (source.kind !== "text" || (by && wholeText(by) === undefined) || call.args.length > 1) return undefined;
    call.report.budget.spend(source.text.length / 16);
    const parts = by
      ? source.text.split(wholeText(by) as string)
      : (source.text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []);
    const unquoted = separator ? parts : parts.map((part) => part.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
    return list(
      unquoted.map((part) => text(part, source.origin)),
      isWhole(source.text),
    );
  };

export const replaced =
  (every: boolean): Compute =>
  (call) =>
    fromTexts("this,0,1", ([source = "", from = "", to = ""]) => {
      if (from === "" || !isWhole(from)) return GAP;
      const parts = source.split(from);
      if (parts.length * to.length > 1e6) return GAP;
      return every && call.args.length === 2 ? parts.join(to) : source.replace(from, () => to);
    })(call);

export const formatted: Compute = (call) => {
  const keys = [...call.args.keys(), ...call.keywords.keys()].map(String);
  call.report.budget.spendOn(call.receiver);
  return buildText([call.receiver, ...call.args, ...call.keywords.values()], ([format = "", ...texts]) => {
    let next = 0;
    return substitute(format, /\{\{|\}\}|\{([^{}!:]{0,64})(?:[!:][^{}]{0,64})?\}/g, ([whole = "", key]) =>
      key === undefined ? whole.slice(1) : (texts[keys.indexOf(key || String(next++))] ?? GAP),
    );
  });
};

export const sliced: Compute = (call) => {
  call.report.budget.spendOn(call.receiver);
  return itemAt(call.receiver, record(call.args.map((bound, index) => [String(index), bound])));
};

export const characters: Compute = (call) =>
  concatenate(call.args.map((code) => text(String.fromCharCode(numberOf(code) ?? GAP.charCodeAt(0)))));

/** The items of the selected argument in a new list, rearranged by `arrange`; without it, in any order. */
export const copied =
  (selector: Selector, arrange?: (items: Value[]) => Value[]): Compute =>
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

/** Calls the function at `position`, or that of a keyword, with the selected arguments. */
export const called =
  (position: number | string, args: Selector): Compute =>
  (call) => {
    const callee =
      position === "this"
        ? call.receiver
        : (call.args[Number(position)] ?? call.keywords.get("target") ?? call.keywords.get("function"));
    const given = pick(call, args);
    const keywords = pick(call, "kwargs");
    return call.invoke(
      callee ?? unknown(),
      given ? itemsOf(given).items : [],
      keywords?.kind === "record" ? keywords.slots : undefined,
    );
  };

export const fields =
  (selector: Selector, part: (key: Value, value: Value) => Value): Compute =>
  (call) => {
    const source = argument(call, selector);
    if (source.kind !== "record" || source.slots.size === 0) return list([unknown(source.origin)], false);
    call.report.budget.spend(source.slots.size);
    return list(
      [...source.slots].map(([key, value]) => part(text(key), value)),
      !source.slots.has(GAP),
    );
  };

export const field: Compute = (call) => {
  const { receiver } = call;
  const found = receiver.kind === "record" ? receiver.slots.get(wholeText(call.args[0]) ?? GAP) : undefined;
  return found ?? either([unknown(receiver.origin), ...call.args.slice(1)]);
};

/** Copies the fields of the arguments into the selected record, or into a new one. */
export const merged =
  (selector?: Selector): Compute =>
  (call) => {
    const given = pick(call, selector);
    const target = given?.kind === "record" ? given : record([]);
    for (const source of [...call.args, record(call.keywords)]) {
      for (const [key, value] of source.kind === "record" ? [...source.slots] : [[GAP, source] as const]) {
        target.slots.set(key, either([value, target.slots.get(key) ?? value]));
      }
    }
    target.origin = originOf([target, ...call.args, ...call.keywords.values()]);
    return target;
  };

export const parsedJson: Compute = (call) => {
  const convert = (data: unknown): Value => {
    call.report.budget.spend(0.25);
    if (Array.isArray(data)) return list(data.map(convert));
    if (typeof data !== "object" || data === null) return primitive(data as string);
    return record(Object.entries(data).map(([key, value]) => [key, convert(value)]));
  };
  let data: unknown;
  try {
    data = JSON.parse(wholeText(call.args[0]) ?? "");
  } catch {
    return undefined;
  }
  return { ...convert(data), origin: call.args[0]?.origin };
};

/** An object that holds the selected arguments under these names. */
export const named =
  (selectors: Readonly<Record<string, Selector>>): Compute =>
  (call) =>
    record(Object.entries(selectors).map(([name, selector]) => [name, pick(call, selector) ?? primitive(null)]));

/** Adds the first argument to such an object. */
export const attached: Compute = (call) =>
  merged("this")({ ...call, args: [record([[`part ${call.range.start}`, argument(call, "0")]])] });
