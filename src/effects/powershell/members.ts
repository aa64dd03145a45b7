import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { UNKNOWN, withText } from "../programs/value.ts";
import { forEachElement } from "./control-flow.ts";
import { callDotNet, staticProperty } from "./dotnet.ts";
import {
  arrayOf,
  collected,
  covers,
  either,
  elementsOf,
  exactText,
  type Item,
  leavesOf,
  mapped,
  NOTHING,
  optionsOf,
  SCALAR,
  textsOf,
  unknownFrom,
} from "./items.ts";
import { replacedText, splitText } from "./operators.ts";
import { baseNameOf, nameOf, parentOf } from "./paths.ts";
import type { PipeContext, Runspace } from "./runspace.ts";
import { selected, selectionOf } from "./selection.ts";

/** The properties, elements and methods of the objects that the reader follows. */

const COUNT = /^(?:count|length|exitcode|statuscode|linenumber)$/;

export function propertyOf(runspace: Runspace, owner: Item, name: string, context: PipeContext): Item {
  if (COUNT.test(name) && !owner.entries) return SCALAR;
  return mapped(owner, (item) => {
    if (item.isType) return staticProperty(runspace, item, name, context);
    if (item.entries) return entryOf(item, item.entries, name);
    if (item.type === "file") return propertyOfFile(item, name);
    if (item.type === "command" && /^(?:source|path|name)$/.test(name)) return item;
    if (item.type === "number" || item.type === "process" || item.type === "profile") return item;
    return unknownFrom([item]);
  });
}

function entryOf(owner: Item, entries: Map<string, Item>, key: string): Item {
  if (key === "keys") return arrayOf([...entries.keys()].map((text) => ({ text })));
  if (key === "values") return arrayOf([...entries.values()]);
  if (hasGaps(key)) return either([...entries.values(), unknownFrom([owner])]);
  // What was stored under a key that is not known may be under this one.
  const found = [entries.get(key), entries.get(ANY_TEXT)].filter((value) => value !== undefined);
  return found.length > 0 ? either(found) : UNKNOWN;
}

function propertyOfFile(file: Item, name: string): Item {
  if (/^(?:fullname|path|pspath|providerpath)$/.test(name)) return { text: file.text, glob: file.glob };
  if (/^(?:directory|parent)$/.test(name)) return { ...parentOf(file), type: "file" };
  if (/^(?:directoryname|psparentpath)$/.test(name)) return parentOf(file);
  if (/^(?:name|pschildname)$/.test(name)) return nameOf(file);
  if (name === "basename") return baseNameOf(file);
  if (name === "extension") return { text: SOME_NAME };
  return /time|^(?:is|psis)|^(?:exists|mode|attributes)$/.test(name) ? SCALAR : UNKNOWN;
}

export function indexed(owner: Item, index: Item): Item {
  const picks = optionsOf(owner).map((item) => {
    const { entries, elements } = item;
    if (entries) return either(leavesOf(index).map((key) => entryOf(item, entries, key.text.toLowerCase())));
    // Text that is not known may be a list, and its element is then no better known.
    if (!elements)
      return item.type === "file" || item.type === "number" || item.type === "process" ? item : unknownFrom([item]);
    const isExact = elements.every((element) => element.elements || exactText(element) !== undefined);
    const element = isExact && /^-?\d+$/.test(index.text) ? elements.at(Number(index.text)) : undefined;
    return element ?? (elements.length > 0 ? either(elements) : UNKNOWN);
  });
  return either(picks);
}

/** Puts a value into an array or a table. Other variables may hold the same object, so the old value stays too. */
export function store({ variables, scope }: Runspace, owner: Item, key: string, value: Item): void {
  for (const item of optionsOf(owner)) {
    const name = hasGaps(key) ? ANY_TEXT : key;
    const old = item.elements ? item : (item.entries?.get(name) ?? NOTHING);
    scope.spend(leavesOf(old).length);
    if ((!item.elements && !item.entries) || (old !== NOTHING && covers(old, value))) continue;
    variables.mutations++;
    for (const leaf of item.elements ? leavesOf(value) : []) item.elements?.push(either([leaf, NOTHING]));
    item.entries?.set(name, either([old, value.elements ? arrayOf(leavesOf(value)) : value]));
  }
}

export function callMethod(
  runspace: Runspace,
  owner: Item,
  name: string,
  args: readonly Item[],
  context: PipeContext,
): Item {
  const [first = NOTHING, second] = args;
  if ((name === "foreach" || name === "where") && first.script) {
    const { script } = first;
    const output = forEachElement(runspace, owner, (input) =>
      runspace.invoke(script, { input, isDotted: true }, context),
    );
    return name === "where" ? selected(owner, selectionOf(script.block.body)) : output;
  }
  if (name === "foreach") return callMethod(runspace, owner, first.text.toLowerCase(), args.slice(1), context);
  if (/^(?:add|addrange|insert|push|enqueue)$/.test(name)) {
    store(runspace, owner, first.text.toLowerCase(), second ?? first);
    return NOTHING;
  }
  if (owner.elements && /^(?:toarray|clone|pop|peek|dequeue)$/.test(name)) return collected(elementsOf(owner));
  return mapped(owner === NOTHING ? UNKNOWN : owner, (item) => {
    if (item.script && name.startsWith("invoke")) {
      return runspace.invoke(item.script, { args: args.map((value) => ({ value })) }, context);
    }
    return (item.isType ? undefined : textMethod(item, name, args)) ?? callDotNet(runspace, item, name, args, context);
  });
}

function textMethod(item: Item, name: string, [first, second]: readonly Item[]): Item | undefined {
  if (item.type === "number" && name !== "delete") return item;
  switch (name) {
    case "tostring":
      return either(textsOf(item));
    case "getnewclosure":
    case "getawaiter":
    case "getresult":
      return item;
    case "tolower":
    case "tolowerinvariant":
      return withText(item, item.text.toLowerCase());
    case "toupper":
    case "toupperinvariant":
      return withText(item, item.text.toUpperCase());
    case "trim":
    case "trimstart":
    case "trimend":
      return withText(item, trimmed(item.text, first?.text ?? " \t\r\n", name));
    case "replace":
      return second && replacedText(item, exactText(first), second);
    case "split":
      return splitText(item, first ? exactText(first) : " ");
    case "contains":
    case "startswith":
    case "endswith":
    case "indexof":
      return SCALAR;
    default:
      return undefined;
  }
}

function trimmed(text: string, characters: string, method: string): string {
  const set = new Set(characters);
  let [start, end] = [0, text.length];
  while (method !== "trimend" && start < end && set.has(text[start] ?? "")) start++;
  while (method !== "trimstart" && start < end && set.has(text[end - 1] ?? "")) end--;
  return text.slice(start, end);
}
