import { isObject, type Json, type JsonObject, type JsonPath } from "../base/json.ts";

export function tableOf(value: Json | undefined): JsonObject {
  return isObject(value) ? value : {};
}

export function listOf(value: Json | undefined): readonly Json[] {
  return Array.isArray(value) ? value : [];
}

export function valueAt(value: Json | undefined, path: JsonPath): Json | undefined {
  return path.reduce((part, step) => tableOf(part)[step], value);
}

export function withValueAt(table: JsonObject, [step = "", ...rest]: JsonPath, value: Json): JsonObject {
  return { ...table, [step]: rest.length === 0 ? value : withValueAt(tableOf(table[step]), rest, value) };
}

/** `table` with `changes`, of which `undefined` removes a key. New keys follow the key `near`, or come last. */
export function changed(table: JsonObject, changes: JsonObject, near?: string): JsonObject {
  const pairs = Object.entries(table).map(([key, value]) => [key, Object.hasOwn(changes, key) ? changes[key] : value]);
  const added = Object.entries(changes).filter(([key]) => !Object.hasOwn(table, key));
  pairs.splice(pairs.findIndex(([key]) => key === near) + 1 || pairs.length, 0, ...added);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

export function unlessEmpty<Container extends JsonObject | readonly Json[]>(value: Container): Container | undefined {
  return Object.keys(value).length === 0 ? undefined : value;
}
