import { ANY_TEXT, hasGaps } from "../../gaps.ts";
import { shellWord } from "../acts/running.ts";
import { concatenate, substitute } from "../operators.ts";
import { argument, type Compute, pick, type Selector } from "../table.ts";
import {
  buildText,
  type CodeValue,
  itemsOf,
  list,
  numberOf,
  optionsOf,
  primitive,
  record,
  text,
  wholeText,
} from "../values.ts";

export const isPath = (value: CodeValue): boolean => optionsOf(value).some((one) => one.kind === "text" && one.isPath);

export const fixed =
  (content: string, asPath?: boolean): Compute =>
  () =>
    text(content, undefined, asPath);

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

/** Like `fromTexts`, for one argument whose text must have no gaps. */
const fromWhole = (selector: Selector, build: (whole: string) => string): Compute =>
  fromTexts(selector, ([one = ""]) => (hasGaps(one) ? ANY_TEXT : build(one)));

export const decoded = (selector: Selector, encoding: "base64" | "hex"): Compute =>
  fromWhole(selector, (whole) => Buffer.from(whole, encoding).toString());

export const quoted: Compute = fromTexts("0", ([word = ""]) => shellWord(word));

/** A relative address, as a browser would follow it from `base`. */
export function joinUrl(base: string, path: string): string {
  if (base === "" || path.includes("://")) return path;
  if (path.startsWith("//")) return `https:${path}`;
  const [root = ""] = /^[^/]*\/\/[^/]*/.exec(base) ?? [];
  if (path.startsWith("/")) return root + path;
  return base === root ? `${base}/${path}` : base.slice(0, base.lastIndexOf("/") + 1) + path;
}

export const joinItems =
  (items: Selector, separator: Selector): Compute =>
  (call) => {
    const parts = itemsOf(argument(call, items));
    const between = pick(call, separator) ?? text(",");
    call.report.budget.spendOn(parts);
    return concatenate([
      ...parts.items.flatMap((item, index) => (index > 0 ? [between, item] : [item])),
      text(parts.exact ? "" : ANY_TEXT),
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
      !hasGaps(source.text),
    );
  };

export const replaced =
  (every: boolean): Compute =>
  (call) =>
    fromTexts("this,0,1", ([source = "", from = "", to = ""]) => {
      if (from === "" || hasGaps(from)) return ANY_TEXT;
      const parts = source.split(from);
      if (parts.length * to.length > 1e6) return ANY_TEXT;
      return every && call.args.length === 2 ? parts.join(to) : source.replace(from, () => to);
    })(call);

export const formatted: Compute = (call) => {
  const keys = [...call.args.keys(), ...call.keywords.keys()].map(String);
  call.report.budget.spendOn(call.receiver);
  return buildText([call.receiver, ...call.args, ...call.keywords.values()], ([format = "", ...texts]) => {
    let next = 0;
    return substitute(format, /\{\{|\}\}|\{([^{}!:]{0,64})(?:[!:][^{}]{0,64})?\}/g, ([whole = "", key]) =>
      key === undefined ? whole.slice(1) : (texts[keys.indexOf(key || String(next++))] ?? ANY_TEXT),
    );
  });
};

export const characters: Compute = (call) =>
  concatenate(call.args.map((code) => text(String.fromCharCode(numberOf(code) ?? ANY_TEXT.charCodeAt(0)))));

export const parsedJson: Compute = (call) => {
  const convert = (data: unknown): CodeValue => {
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
