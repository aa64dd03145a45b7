import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import {
  buildText,
  type CodeValue,
  either,
  itemsOf,
  list,
  MAX_TEXT,
  numberOf,
  optionsOf,
  originOf,
  primitive,
  record,
  text,
  unknown,
} from "./values.ts";

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "**": (a, b) => a ** b,
  "|": (a, b) => a | b,
};

const mayBe = (value: CodeValue, kind: CodeValue["kind"]): boolean => optionsOf(value).some((one) => one.kind === kind);
export const concatenate = (values: readonly CodeValue[]): CodeValue => buildText(values, (texts) => texts.join(""));

/** Joins as Python does: an absolute part starts the path anew. */
export function joinPaths(parts: readonly string[]): string {
  return parts.reduce((path, part) => {
    if (path === "" || /^([a-z]:)?[/\\]/i.test(part)) return part;
    return /[/\\]/.test(path.at(-1) as string) ? path + part : `${path}/${part}`;
  }, "");
}

export function operate(operator: string, operands: readonly CodeValue[]): CodeValue {
  const [left = unknown(), right = unknown()] = operands;
  const [a, b] = [numberOf(left), numberOf(right)];
  const arithmetic = ARITHMETIC[operator];
  if (arithmetic && a !== undefined && b !== undefined) return primitive(arithmetic(a, b));
  if (operands.length === 1 && operator === "-" && a !== undefined) return primitive(-a);
  if (operator === "template") return concatenate(operands);
  if (operator === "or" || operator === "and") return either(operands);
  if (operator === "slice") return record(operands.map((bound, index) => [String(index), bound]));
  if (operator === "+" && operands.some((one) => mayBe(one, "list"))) {
    const lists = operands.map(itemsOf);
    return list(
      lists.flatMap((one) => one.items),
      lists.every((one) => one.exact),
    );
  }
  if (operator === "+" && operands.some((one) => mayBe(one, "text"))) return concatenate(operands);
  if (operator === "/" && operands.some((one) => mayBe(one, "text"))) return buildText(operands, joinPaths, true);
  if (operator === "%" && mayBe(left, "text")) return interpolate(left, right);
  if (operator === "*" && left.kind === "text" && b !== undefined && b >= 0 && b * left.text.length < MAX_TEXT / 256) {
    return text(left.text.repeat(Math.min(b, MAX_TEXT)), left.origin);
  }
  return unknown(originOf(operands));
}

function interpolate(pattern: CodeValue, given: CodeValue): CodeValue {
  const keys = given.kind === "record" ? [...given.slots.keys()] : [];
  const values = given.kind === "list" ? given.items : given.kind === "record" ? [...given.slots.values()] : [given];
  return buildText([pattern, ...values], ([format = "", ...texts]) => {
    let next = 0;
    return substitute(format, /%(?:\((\w+)\))?[-#0 +]{0,5}\d{0,9}(?:\.\d{1,9})?([a-z%])/gi, ([, key, type]) => {
      if (type === "%") return "%";
      const one = texts[key ? keys.indexOf(key) : next++] ?? ANY_TEXT;
      return type === "r" ? `'${one}'` : one === ANY_TEXT && type === "d" ? SOME_NAME : one;
    });
  });
}

/** Like `replace`, but what would make the text longer than any that is kept becomes a gap. */
export function substitute(source: string, pattern: RegExp, by: (match: (string | undefined)[]) => string): string {
  let room = MAX_TEXT;
  return source.replace(pattern, (...match) => {
    const replacement = by(match);
    room -= replacement.length;
    return room < 0 ? ANY_TEXT : replacement;
  });
}

/** `object[key]`, for a text or a list. */
export function itemAt(object: CodeValue, key: CodeValue): CodeValue {
  const index = numberOf(key);
  const isExact = object.kind === "list" ? object.exact : object.kind === "text" && !hasGaps(object.text);
  const whole = object.kind === "list" ? object.items : object.kind === "text" ? object.text : "";
  const wrap = (part: string | CodeValue[]): CodeValue =>
    typeof part === "string" ? text(part, object.origin) : list(part);
  if (key.kind === "record") {
    const bounds = [...key.slots.values()];
    const [start, end, step] = bounds.map(numberOf);
    if (isExact && bounds.every((bound) => bound.kind === "constant")) {
      if (step === undefined) return wrap(whole.slice(start, end));
      if (step === -1 && start === undefined && end === undefined) {
        return wrap(typeof whole === "string" ? [...whole].reverse().join("") : whole.toReversed());
      }
    }
    return typeof whole === "string" ? unknown(object.origin) : list([...whole], false);
  }
  const item = isExact && index !== undefined ? whole.at(index) : undefined;
  if (item !== undefined) return typeof item === "string" ? wrap(item) : item;
  return typeof whole === "string" || (isExact && index !== undefined) ? unknown(object.origin) : either(whole);
}
