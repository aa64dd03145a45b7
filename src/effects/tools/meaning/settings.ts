import { isObject, type Json, type JsonObject } from "../../../base/json.ts";
import { wordSet } from "../../word-list.ts";
import { remembering } from "../words.ts";

/** The arguments that say how a tool is to act, as opposed to the data that it stores. */
export type ToolSettings = readonly { readonly name: string; readonly key: string; readonly value: Json }[];

/** Members in which servers wrap their arguments. */
const WRAPPERS = wordSet(`params parameters input args arguments options opts request requestbody body config settings
  action actions selectschema inputs templateparameters buildparameters`);
const MAX_DEPTH = 3;

/** One spelling for `drop_target`, `dropTarget` and `Drop-Target`. */
export const plainKey = remembering((name) => name.toLowerCase().replace(/[^a-z\d]/g, ""));

/** The arguments, and the objects in them that only wrap more arguments. A request's body is data for its host. */
export function layersOf(args: JsonObject, depth = 1): JsonObject[] {
  const layers = [args];
  if (depth === MAX_DEPTH || typeof args.url === "string") return layers;
  for (const name in args) {
    const value = args[name];
    if (isObject(value) && WRAPPERS.has(plainKey(name))) layers.push(...layersOf(value, depth + 1));
  }
  return layers;
}

/** Most calls come this way, and `flatMap` is slow in V8. */
export function settingsOf(args: JsonObject): ToolSettings {
  const settings: ToolSettings[number][] = [];
  for (const layer of layersOf(args)) {
    for (const name in layer) {
      const value = layer[name];
      if (value !== undefined) settings.push({ name, key: plainKey(name), value });
    }
  }
  return settings;
}
