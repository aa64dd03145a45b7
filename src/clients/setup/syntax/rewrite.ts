import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type JsonObject, type JsonPath } from "../../../base/json.ts";
import { insertItems, lineEnd, removeItem, replaceSpan, type Writer } from "./items.ts";
import type { FileSyntax, ParsedItem, ParsedValue } from "./syntax.ts";

interface Found {
  readonly list: ParsedValue;
  readonly item: ParsedItem;
  readonly path: JsonPath;
}

/**
 * Edits `text`, which says `before`, so that it says `after`, touching only what differs. The result is parsed again:
 * `undefined` means that a layout defeated the editor, and nothing wrong is ever returned.
 */
export function rewrite(text: string, syntax: FileSyntax, before: JsonObject, after: JsonObject): string | undefined {
  const editor = new Editor(text, syntax);
  try {
    editor.update([], before, after);
    return isDeepStrictEqual(syntax.parse(editor.text, ""), after) ? editor.text : undefined;
  } catch {
    return undefined;
  }
}

class Editor {
  constructor(
    public text: string,
    private readonly syntax: FileSyntax,
  ) {}

  update(path: JsonPath, before: Json, after: Json): void {
    if (isDeepStrictEqual(before, after)) return;
    if (isObject(before) && isObject(after)) this.updateTable(path, before, after);
    else if (Array.isArray(before) && Array.isArray(after)) this.updateList(path, before, after);
    else this.text = replaceSpan(this.text, this.valueAt(path), this.syntax.writeValue(after, ""));
  }

  private updateTable(path: JsonPath, before: JsonObject, after: JsonObject): void {
    let previous: string | undefined;
    for (const [key, value = null] of Object.entries(after)) {
      if (Object.hasOwn(before, key)) this.update([...path, key], before[key] ?? null, value);
      else this.add(path, key, value, previous);
      previous = key;
    }
    for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) this.remove([...path, key]);
  }

  private updateList(path: JsonPath, before: readonly Json[], after: readonly Json[]): void {
    if (before.length === after.length) {
      for (const [index, value] of after.entries()) this.update([...path, index], before[index] ?? null, value);
      return;
    }
    const shorter = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (tail < shorter && isDeepStrictEqual(before.at(-1 - tail), after.at(-1 - tail))) tail++;
    while (head + tail < shorter && isDeepStrictEqual(before[head], after[head])) head++;
    for (let index = before.length - tail - 1; index >= head; index--) this.remove([...path, index]);
    const writers = after.slice(head, after.length - tail).map((value) => this.writer([], value));
    if (writers.length > 0) this.text = insertItems(this.text, this.syntax, this.valueAt(path), head, writers);
  }

  private add(table: JsonPath, key: string, value: Json, previous: string | undefined): void {
    if (table.length === 0 && !this.valueAt([]).items) this.text += `{}${lineEnd(this.text)}`;
    const places = this.along(table);
    const isWhole = table.length === 0 || places.some(({ path }) => path.length === table.length);
    // In TOML a table may be no more than the start of some dotted keys, and the new key then joins those.
    const dotted = isWhole ? undefined : places.findLast(({ item }) => !item.value.bare);
    const list = dotted?.list ?? this.valueAt(table);
    const lead = dotted ? table.slice(dotted.path.length - dotted.item.key.length) : [];
    const items = list.items ?? [];
    const neighbour = items.findLast((item) => isDeepStrictEqual(item.key, [...lead, previous])) ?? dotted?.item;
    const index = neighbour ? items.indexOf(neighbour) + 1 : previous === undefined ? 0 : items.length;
    this.text = insertItems(this.text, this.syntax, list, index, [this.writer([...lead, key], value)]);
  }

  /** A TOML table may be written in several places. Removing the last first keeps the earlier offsets valid. */
  private remove(path: JsonPath): void {
    const places = (): Found[] => this.along(path).filter((found) => found.path.length >= path.length);
    for (let index = places().length - 1; index >= 0; index--) {
      const found = places()[index];
      if (found) this.text = removeItem(this.text, this.syntax, found.list, found.item);
    }
  }

  private writer(key: JsonPath, value: Json): Writer {
    return (indent) => (key.length > 0 ? this.syntax.writeKey(key) : "") + this.syntax.writeValue(value, indent);
  }

  private valueAt(path: JsonPath): ParsedValue {
    if (path.length === 0) return this.syntax.scan(this.text);
    const found = this.along(path).findLast((one) => one.path.length === path.length);
    if (!found) throw new Error(`${path.join(".")} is not written as one value`);
    return found.item.value;
  }

  /** The outermost items that are at `target` or within it. */
  private along(target: JsonPath, list = this.syntax.scan(this.text), base: JsonPath = []): Found[] {
    return (list.items ?? []).flatMap((item) => {
      const path = [...base, ...item.key];
      if (!path.slice(0, target.length).every((step, depth) => step === target[depth])) return [];
      return path.length < target.length ? this.along(target, item.value, path) : [{ list, item, path }];
    });
  }
}
