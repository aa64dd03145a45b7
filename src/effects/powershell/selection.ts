import { SOME_NAME } from "../gaps.ts";
import { type Item, mapped } from "./items.ts";
import type { Syntax } from "./syntax/tree.ts";

/** What a filter such as `Where-Object` leaves of the files that a wildcard stands for. */

/** The patterns that the names of the files match, or `undefined` if the test may let all files through. */
export type Selection = readonly string[] | undefined;

const PICKS = /^-[ic]?(?:eq|like|in|match|[gl][te])$/;

/** What a comparison of a file's property with `values` picks. */
export function selectionBy(property: string, operator: string, values: readonly string[]): Selection {
  if (!PICKS.test(operator) || /^(?:psiscontainer|attributes|mode|exists)$/.test(property)) return undefined;
  const namesFiles = /eq|like|in/.test(operator) && values.length > 0;
  if (namesFiles && property === "name") return values;
  return namesFiles && property === "extension" ? values.map((extension) => `*${extension}`) : [SOME_NAME];
}

/** What a test on `$_` picks. */
export function selectionOf(test: Syntax): Selection {
  if (test.type === "group") {
    const [only, second] = test.body.filter((part) => part.type !== "deferred");
    return only && !second ? selectionOf(only) : undefined;
  }
  if (test.type !== "operation" || !test.left) return undefined;
  const { operator, left, right } = test;
  if (operator === "-and" || operator === "-or") {
    const [first, second] = [selectionOf(left), selectionOf(right)];
    if (operator === "-or") return first && second && [...first, ...second];
    return first?.[0] === SOME_NAME ? (second ?? first) : (first ?? second);
  }
  if (left.type !== "member" || left.name.type !== "text") return undefined;
  const values = (right.type === "list" ? right.items : [right]).map((one) =>
    one.type === "text" ? one.text : SOME_NAME,
  );
  return selectionBy(left.name.text.toLowerCase(), operator, values);
}

export function selected(files: Item, selection: Selection): Item {
  if (!selection) return files;
  return mapped(files, (file) => {
    if (file.type !== "file" || !file.text.endsWith("/*")) return file;
    const elements = selection.map((pattern) => ({ ...file, text: file.text.slice(0, -1) + pattern }));
    return elements.length === 1 && elements[0] ? elements[0] : { ...file, elements, size: elements.length };
  });
}
