import { ANY_TEXT, hasGaps } from "../../gaps.ts";
import { type ShellValue, withText } from "../../programs/value.ts";
import { FALSE, type Item, leavesOf, NOTHING, TRUE, unknownFrom } from "../items.ts";
import type { Bound, Signature } from "../parameters.ts";
import type { Given } from "../runspace.ts";

/** Parameters that name what a cmdlet acts on. They become operands, since PowerShell lets their names be left out. */
const TARGETS = ["path", "literalpath", "name", "id", "identity", "inputobject", "value"];
/** Parameters that change only what is printed or asked, or how a request logs in. */
const NO_FACET =
  /^(?:(?:error|warning|information|progress)action|\w+variable|outbuffer|verbose|debug|confirm|passthru|usebasicparsing|headers|contenttype)$/;
const MAX_JSON_PARTS = 200;

/**
 * A cmdlet's arguments as a program would take them, `--name=value -- operands`, which is what facets are made from.
 * `upstream` is the text of the pipeline before the cmdlet, by which input that cannot be worked out is recognised.
 */
export function facetWords(
  { parameters, rest }: Bound,
  { positional = "" }: Signature,
  args: readonly Given[],
  input: Item | undefined,
  upstream: string | undefined,
): ShellValue[] {
  const targets = new Set([...(positional.match(/(?<!\S)\w+/g) ?? []), ...TARGETS]);
  const options = [...parameters].flatMap(([key, value]) => {
    if (targets.has(key) || NO_FACET.test(key)) return [];
    const option = `--${optionName(key, args)}`;
    if (value === TRUE) return [{ text: `${option}=true` }];
    return valuesOf(value).map((one) => withText(one, `${option}=${one.text}`));
  });
  const piped = valuesOf(input).map((one) =>
    hasGaps(one.text) && upstream ? { ...one, typed: `$(${upstream})` } : one,
  );
  const operands = [...[...targets].map((key) => parameters.get(key)), ...rest].flatMap(valuesOf);
  return [...options, { text: "--" }, ...operands, ...piped];
}

/** `-ResourceGroupName` gives `resource-group-name`, since the words of a name decide its facet's role. */
function optionName(key: string, args: readonly Given[]): string {
  if (key === "body" || key === "form") return "data";
  const typed = args.find(({ name }) => name?.toLowerCase() === key)?.name ?? key;
  return typed.replace(/([a-z\d])([A-Z])/g, "$1-$2").toLowerCase();
}

/** Each value as plain data, without the script or the table behind it. */
export function valuesOf(item: Item | undefined): ShellValue[] {
  return leavesOf(item).map((leaf) => (leaf.entries ? asJson(leaf) : withText(leaf, leaf.text)));
}

/** Much as `ConvertTo-Json` gives it, but with keys in lower case and numbers as strings. */
export function asJson(item: Item): ShellValue {
  const parts: Item[] = [];
  const jsonOf = (part: Item): string => {
    // A table may hold itself.
    if (parts.push(part) > MAX_JSON_PARTS) return ANY_TEXT;
    if (part === TRUE || part === FALSE) return part.text.toLowerCase();
    if (part === NOTHING) return "null";
    if (part.elements) return `[${part.elements.map(jsonOf).join(",")}]`;
    if (!part.entries) return hasGaps(part.text) ? ANY_TEXT : JSON.stringify(part.text);
    return `{${[...part.entries].map(([key, value]) => `${JSON.stringify(key)}:${jsonOf(value)}`).join(",")}}`;
  };
  const text = jsonOf(item);
  return withText(unknownFrom(parts), text);
}
