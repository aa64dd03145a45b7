import { isUtf8 } from "node:buffer";
import { messageOf } from "../base/errors.ts";
import { isObject, type Json, type JsonObject } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import { JsonView } from "./json-view.ts";

export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;
export const INVALID_PARAMS = -32602;
export const INTERNAL_ERROR = -32603;
export const CONNECTION_CLOSED = -32000;

/** The keys in `_meta` that carry, in each request of 2026-07-28, what `initialize` carried before. */
export const META = {
  version: "io.modelcontextprotocol/protocolVersion",
  capabilities: "io.modelcontextprotocol/clientCapabilities",
  client: "io.modelcontextprotocol/clientInfo",
  logLevel: "io.modelcontextprotocol/logLevel",
  subscription: "io.modelcontextprotocol/subscriptionId",
} as const;

/** One JSON-RPC message: the original bytes, which are what is forwarded, and a parsed copy. */
export interface Message {
  readonly bytes: Buffer;
  readonly body: JsonObject;
  readonly method: string | undefined;
  /** The id as JSON text, so that `1` is not `"1"` and 19 digits stay 19 digits. */
  readonly idText: string | undefined;
  /** Empty when there are none. */
  readonly params: JsonObject;
  /** A call's arguments. A number that parsing would round is a string, so that people and rules see what is sent. */
  readonly arguments: Json | undefined;
}

export interface Messages {
  readonly ok: true;
  readonly batch: boolean;
  readonly messages: readonly Message[];
}

export interface Unreadable {
  readonly ok: false;
  readonly code: number;
  readonly cause: string;
  /** The id to answer to: `null` if there is none that can be trusted. */
  readonly idText: string;
}

const NO_PARAMS: JsonObject = {};

/** Reads what a client sent, and refuses what the guard and a server could read differently. */
export function readMessages(bytes: Buffer): Messages | Unreadable {
  if (!isUtf8(bytes)) return unreadable(PARSE_ERROR, "it is not UTF-8", peekId(bytes));
  const tally = JsonView.of(bytes).tally();
  if (tally.depth > LIMITS.jsonDepth)
    return unreadable(INVALID_REQUEST, `it nests more than ${LIMITS.jsonDepth} levels deep`, peekId(bytes));
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch (error) {
    return unreadable(PARSE_ERROR, `it is not JSON: ${messageOf(error)}`);
  }
  const read = messagesOf(bytes, value, tally.longNumbers.length > 0);
  if (!read) return unreadable(INVALID_REQUEST, "it is not a JSON-RPC message");
  const repeatsKey = countKeys(value) !== tally.keys;
  for (const message of read.messages) {
    const cause = repeatsKey ? "an object in it repeats a key" : ambiguityOf(message);
    if (cause)
      return unreadable(INVALID_REQUEST, cause, read.batch || !("method" in message.body) ? undefined : message.idText);
  }
  return read;
}

/** Reads what a server sent. Gives `undefined` for anything but JSON-RPC, such as a line of its log. */
export function readServerMessages(bytes: Buffer): Messages | undefined {
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
  const hasShortId = isObject(value) && (typeof value.id !== "number" || Math.abs(value.id) < 1e14);
  const read = messagesOf(bytes, value, !hasShortId);
  const isRpc = ({ body }: Message): boolean =>
    "jsonrpc" in body || ("id" in body && ("result" in body || "error" in body));
  return read?.messages.every(isRpc) ? read : undefined;
}

/** `mayRound`: parsing may have changed a number that matters, so the bytes are looked at again. */
function messagesOf(bytes: Buffer, value: unknown, mayRound: boolean): Messages | undefined {
  if (isObject(value)) return { ok: true, batch: false, messages: [messageFrom(bytes, value, mayRound)] };
  if (!Array.isArray(value) || value.length === 0 || !value.every(isObject)) return undefined;
  const { items } = JsonView.of(bytes);
  return {
    ok: true,
    batch: true,
    messages: items.map((item, at) => messageFrom(item.bytes, value[at] as JsonObject, mayRound)),
  };
}

function messageFrom(bytes: Buffer, body: JsonObject, mayRound: boolean): Message {
  const view = mayRound ? JsonView.of(bytes) : undefined;
  const params = isObject(body.params) ? body.params : NO_PARAMS;
  const id = view?.at("id");
  const longId = typeof body.id === "number" && id?.tally().longNumbers.length ? id.text : undefined;
  return {
    bytes,
    body,
    method: typeof body.method === "string" ? body.method : undefined,
    idText: body.id === undefined ? undefined : (longId ?? JSON.stringify(body.id)),
    params,
    arguments: withExactNumbers(view?.at("params", "arguments")) ?? params.arguments,
  };
}

/** The value with each number that parsing would round as a string, or undefined if it has no such number. */
function withExactNumbers(view: JsonView | undefined): Json | undefined {
  if (!view) return undefined;
  const numbers = view.tally().longNumbers.map((range) => view.slice(range));
  const quoted = numbers.filter(({ text }) => isRounded(text)).map((number) => [number, `"${number.text}"`] as const);
  return quoted.length > 0 ? JSON.parse(view.replacing(quoted).toString()) : undefined;
}

function isRounded(text: string): boolean {
  const digits = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+|(?<!0)0+$/g, "");
  return !Number.isFinite(Number(text)) || digits(text) !== digits(Number(text).toExponential());
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const parts = Array.isArray(value) ? value : Object.values(value);
  let keys = parts === value ? 0 : parts.length;
  for (const part of parts) keys += countKeys(part);
  return keys;
}

const ENVELOPE_KEYS = new Set(["jsonrpc", "id", "method", "params"]);
const CALL_KEYS = new Set(["name", "arguments", "uri"]);

function ambiguityOf({ body, method, params }: Message): string | undefined {
  if (method === undefined && body.method !== undefined) return "its method is not a string";
  if (method?.includes("\0")) return "its method holds a NUL character";
  const lookalike = lookalikeKey(body, ENVELOPE_KEYS) ?? lookalikeKey(params, CALL_KEYS);
  return lookalike && `some servers would take its key "${lookalike}" for another`;
}

/** Go's JSON decoder, among others, matches keys whatever their case. */
function lookalikeKey(object: JsonObject, keys: ReadonlySet<string>): string | undefined {
  for (const key in object) if (!keys.has(key) && keys.has(key.toUpperCase().toLowerCase())) return key;
  return undefined;
}

function unreadable(code: number, cause: string, idText = "null"): Unreadable {
  return { ok: false, code, cause: `AutoSpec Guard refused this message: ${cause}`, idText };
}

const ID = String.raw`"id"\s*:\s*(-?(?:0|[1-9]\d*)|"[ !#-[\]-~]*")`;
const LEADING_ID = new RegExp(String.raw`^\s*\{(?:\s*"\w+"\s*:\s*"[^"\\]*"\s*,)*\s*${ID}\s*[,}]`);
const TRAILING_ID = new RegExp(String.raw`,\s*${ID}(?:\s*,\s*"\w+"\s*:\s*"[^"\\]*")*\s*\}\s*$`);
export const PEEK_BYTES = 512;

/** The id of a message that cannot be parsed, if it stands near either end, where every SDK puts it. */
export function peekId(head: Buffer, tail = head): string | undefined {
  return (LEADING_ID.exec(head.toString("latin1", 0, PEEK_BYTES)) ??
    TRAILING_ID.exec(tail.subarray(-PEEK_BYTES).toString("latin1")))?.[1];
}

/** The id that a `notifications/cancelled` names, in the form of `Message.idText`. */
export function cancelledId({ params, bytes }: Message): string | undefined {
  const { requestId } = params;
  if (typeof requestId !== "number" || Number.isSafeInteger(requestId)) return JSON.stringify(requestId);
  return /"requestId"\s*:\s*([-+.\deE]+)/.exec(bytes.toString())?.[1];
}

export function resultResponse(idText: string, result: JsonObject): Buffer {
  return Buffer.from(`{"jsonrpc":"2.0","id":${idText},"result":${JSON.stringify(result)}}`);
}

export function errorResponse(idText: string, code: number, message: string): Buffer {
  return Buffer.from(`{"jsonrpc":"2.0","id":${idText},"error":${JSON.stringify({ code, message })}}`);
}

export function notification(method: string, params: JsonObject): Buffer {
  return Buffer.from(JSON.stringify({ jsonrpc: "2.0", method, params }));
}

export function cancelNotice(idText: string): Buffer {
  return Buffer.from(`{"jsonrpc":"2.0","method":"notifications/cancelled","params":{"requestId":${idText}}}`);
}

export function batchOf(members: readonly Buffer[]): Buffer {
  return Buffer.concat([
    ...members.flatMap((member, index) => [Buffer.from(index === 0 ? "[" : ","), member]),
    Buffer.from("]"),
  ]);
}
