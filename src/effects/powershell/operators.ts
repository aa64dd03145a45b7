import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { derived, withText } from "../programs/value.ts";
import {
  arrayOf,
  combinations,
  concatenated,
  either,
  exactText,
  type Item,
  leavesOf,
  mapped,
  NOTHING,
  SCALAR,
  textsOf,
  unknownFrom,
} from "./items.ts";

const MAX_RANGE = 16;
/** The longest text that a replacement may produce. */
const MAX_CHARS = 1_000_000;
/** A regular expression that only matches one text, perhaps at the start or the end. */
const PLAIN_PATTERN = /^(\^?)((?:[^\\^$.*+?()[\]{}|]|\\\W){1,200})(\$?)$/;

export function unaryOperation(operator: string, operand: Item): Item {
  if (operator === "-join") return either(textsOf(operand, ""));
  if (operator.endsWith("split")) return unknownFrom([operand]);
  return operator === "-" && /^\d+$/.test(operand.text) ? { text: `-${operand.text}`, type: "number" } : SCALAR;
}

export function binaryOperation(operator: string, left: Item, right: Item): Item {
  if (operator === "??") return either([left, right]);
  const plain = operator.replace(/^-[ic](?=replace|split)/, "-");
  return either(combinations([left, right]).map(([a = NOTHING, b = NOTHING]) => operate(plain, a, b)));
}

function operate(operator: string, left: Item, right: Item): Item {
  switch (operator) {
    case "+":
      return sum(left, right);
    case "*":
      return left.type === "number" ? SCALAR : unknownFrom([left]);
    case "..":
      return range(Number(left.text), Number(right.text));
    case "-as":
      return left;
    case "-f":
      return formatted(left, right.elements ?? [right]);
    case "-join":
      return either(textsOf(left, right.text));
    case "-split":
      return mapped(left, (item) => splitText(item, plainPattern(leavesOf(right)[0])?.text));
    case "-replace":
      return mapped(left, (item) => replacedByPattern(item, leavesOf(right)));
    default:
      // A comparison picks from an array.
      return left.elements || left.glob ? either([left, SCALAR]) : SCALAR;
  }
}

function sum(left: Item, right: Item): Item {
  if (left === NOTHING) return right;
  if (left.elements) return arrayOf([...left.elements, ...(right.elements ?? [right])]);
  if (left.type === "file") return arrayOf([left, right]);
  if (left.entries && right.entries) return { text: ANY_TEXT, entries: new Map([...left.entries, ...right.entries]) };
  return left.type === "number" ? SCALAR : concatenated([left, right]);
}

function range(first: number, last: number): Item {
  const length = last - first + 1;
  if (!(length > 0 && length <= MAX_RANGE)) return arrayOf([SCALAR]);
  return arrayOf(Array.from({ length }, (_, at) => ({ text: String(first + at), type: "number" })));
}

export function formatted(format: Item, values: readonly Item[]): Item {
  // The split leaves the fields' numbers at the odd places.
  const pieces = format.text.split(/\{(\d+)(?:[,:][^{}]*)?\}/);
  const parts = pieces.map((piece, at) => (at % 2 === 0 ? withText(format, piece) : values[Number(piece)]));
  const longest = values.reduce((most, { text }) => Math.max(most, text.length), 0);
  if (longest * pieces.length > MAX_CHARS) return unknownFrom([format, ...values]);
  return concatenated(parts.map((part) => part ?? unknownFrom(values)));
}

export function splitText(item: Item, separator: string | undefined): Item {
  if (!separator || hasGaps(item.text)) return unknownFrom([item]);
  return arrayOf(item.text.split(separator).map((piece) => withText(item, piece)));
}

export function replacedText(item: Item, old: string | undefined, replacement: Item): Item {
  const isKnown = old && !item.glob && item.text.length * replacement.text.length <= MAX_CHARS;
  if (!isKnown) return reshaped(item, replacement);
  return derived(item.text.split(old).join(replacement.text), [item, replacement]);
}

/** A script's own regular expressions are never run, since they may take any time. */
function replacedByPattern(item: Item, [pattern, replacement = NOTHING]: readonly Item[]): Item {
  const plain = plainPattern(pattern);
  if (!plain || item.glob || replacement.text.includes("$")) return reshaped(item, replacement);
  if (item.text.length * replacement.text.length > MAX_CHARS) return unknownFrom([item, replacement]);
  const text = item.text.replace(new RegExp(plain.source, "gi"), () => replacement.text);
  return derived(text, [item, replacement]);
}

function plainPattern(pattern: Item | undefined): { source: string; text: string } | undefined {
  const [source, , body] = PLAIN_PATTERN.exec(exactText(pattern) ?? "") ?? [];
  return source && body ? { source, text: body.replace(/\\(\W)/g, "$1") } : undefined;
}

/** For a replacement that is not worked out. Putting a plain name into a plain name cannot make a path. */
function reshaped(item: Item, replacement: Item): Item {
  const isName = ({ text }: Item): boolean => !/[\\/\n]|\.\./.test(text) && !text.includes(ANY_TEXT);
  const made = unknownFrom([item, replacement]);
  return isName(item) && isName(replacement) ? { ...made, text: SOME_NAME } : made;
}
