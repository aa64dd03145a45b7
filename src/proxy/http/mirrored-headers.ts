import { isObject, type Json } from "../../base/json.ts";
import type { JsonView } from "../json-view.ts";
import { META } from "../message.ts";
import { metaOf, type Outline } from "./outline.ts";

/** From 2026-07-28 on, a request repeats parts of its body in headers. These functions make them and check them. */

export type HeaderValues = Readonly<Record<string, string>>;

export const PARAM_PREFIX = "mcp-param-";
/** The JSON-RPC error for headers that disagree with the body. */
export const HEADER_MISMATCH = -32020;

/** The parameter that `Mcp-Name` repeats, by method. */
const NAME_PARAMETERS: ReadonlyMap<string | undefined, string> = new Map([
  ["tools/call", "name"],
  ["prompts/get", "name"],
  ["resources/read", "uri"],
  ["tasks/get", "taskId"],
  ["tasks/update", "taskId"],
  ["tasks/cancel", "taskId"],
  ["events/poll", "name"],
  ["events/stream", "name"],
  ["events/subscribe", "name"],
  ["events/unsubscribe", "name"],
]);

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const ENCODED = /^=\?base64\?(.*)\?=$/;
const MAX_SCHEMA_DEPTH = 32;
const MAX_TOOLS = 10_000;

export function isHeaderName(name: string): boolean {
  return HEADER_NAME.test(name);
}

interface MirroredArgument {
  readonly header: string;
  readonly path: readonly string[];
}

/** The mirrored headers of one server's requests. Its tool lists say which arguments have one. */
export class MirroredHeaders {
  private readonly tools = new Map<string, readonly MirroredArgument[]>();

  /** Takes the response to a `tools/list`. */
  learn(response: JsonView): void {
    for (const tool of response.at("result", "tools")?.items ?? []) {
      const name = tool.at("name")?.string ?? "";
      const mirrored = mirroredArguments(tool.at("inputSchema")?.value, []);
      if (mirrored.length === 0) this.tools.delete(name);
      else if (this.tools.has(name) || this.tools.size < MAX_TOOLS) this.tools.set(name, mirrored);
    }
  }

  for(message: Outline): HeaderValues {
    return Object.fromEntries(this.expected(message).map(([header, value]) => [header, encode(String(value))]));
  }

  /** What is wrong with the headers that came with this message, if anything. */
  mismatch(message: Outline, headers: NodeJS.Dict<string | string[]>): string | undefined {
    for (const [header, value] of this.expected(message)) {
      const given = headers[header];
      if (typeof given !== "string") return `the ${header} header is missing`;
      const text = header === "mcp-name" || header.startsWith(PARAM_PREFIX) ? decode(given) : given;
      const isNumber = typeof value === "number" && /^-?\d+(\.\d+)?$/.test(text ?? "");
      if (isNumber ? Number(text) !== value : text !== String(value)) {
        return `the ${header} header does not agree with the body`;
      }
    }
    return undefined;
  }

  private expected(message: Outline): [header: string, value: string | number | boolean][] {
    const { method, view } = message;
    const parameter = NAME_PARAMETERS.get(method);
    const name = parameter && view.at("params", parameter)?.string;
    const mirrored = (method === "tools/call" && this.tools.get(name ?? "")) || [];
    const values: (readonly [string, Json | undefined])[] = [
      ["mcp-protocol-version", metaOf(message, META.version)?.string],
      ["mcp-method", method],
      ["mcp-name", name],
      ...mirrored.map(({ header, path }) => [header, view.at("params", "arguments", ...path)?.value] as const),
    ];
    return values.flatMap(([header, value]) => (hasHeaderForm(value) ? [[header, value]] : []));
  }
}

function mirroredArguments(schema: Json | undefined, path: readonly string[]): MirroredArgument[] {
  if (!isObject(schema) || !isObject(schema.properties) || path.length > MAX_SCHEMA_DEPTH) return [];
  return Object.entries(schema.properties).flatMap(([key, property]) => {
    const name = isObject(property) ? property["x-mcp-header"] : undefined;
    if (typeof name !== "string" || !isHeaderName(name)) return mirroredArguments(property, [...path, key]);
    return [{ header: PARAM_PREFIX + name.toLowerCase(), path: [...path, key] }];
  });
}

function hasHeaderForm(value: Json | undefined): value is string | number | boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  return typeof value === "string" || typeof value === "boolean";
}

function encode(text: string): string {
  const isPlain = /^[\t -~]+$/.test(text) && text === text.trim() && !ENCODED.test(text);
  return isPlain ? text : `=?base64?${Buffer.from(text).toString("base64")}?=`;
}

function decode(header: string): string | undefined {
  const payload = ENCODED.exec(header)?.[1];
  if (payload === undefined) return /^[\t -~]*$/.test(header) ? header : undefined;
  // Node's decoder skips what is not Base64, so only a round trip shows that the payload was sound.
  const text = Buffer.from(payload, "base64").toString();
  return Buffer.from(text).toString("base64") === payload ? text : undefined;
}
