import { isUtf8 } from "node:buffer";
import { messageOf } from "../base/errors.ts";
import { isObject, type Json, type JsonObject } from "../base/json.ts";
import { LIMITS } from "../base/limits.ts";
import { countKeys, type Outline, outline, withExactNumbers } from "./json-scan.ts";

export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;
export const INVALID_PARAMS = -32602;
export const INTERNAL_ERROR = -32603;
export const CONNECTION_CLOSED = -32000;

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
  const outlines = outline(bytes);
  if (!outlines)
    return unreadable(INVALID_REQUEST, `it nests more than ${LIMITS.jsonDepth} levels deep`, peekId(bytes));
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch (error) {
    return unreadable(PARSE_ERROR, `it is not JSON: ${messageOf(error)}`);
  }
  const read = messagesOf(bytes, value, outlines);
  if (!read) return unreadable(INVALID_REQUEST, "it is not a JSON-RPC message");
  for (const [index, message] of read.messages.entries()) {
    const cause = ambiguityOf(message, outlines[index]?.keys);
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
  const plain = isObject(value) && (typeof value.id !== "number" || Math.abs(value.id) < 1e14);
  const read = messagesOf(bytes, value, plain ? [] : (outline(bytes) ?? []));
  const isRpc = ({ body }: Message): boolean =>
    "jsonrpc" in body || ("id" in body && ("result" in body || "error" in body));
  return read?.messages.every(isRpc) ? read : undefined;
}

function messagesOf(bytes: Buffer, value: unknown, outlines: readonly Outline[]): Messages | undefined {
  if (isObject(value)) return { ok: true, batch: false, messages: [messageFrom(bytes, bytes, value, outlines[0])] };
  if (!Array.isArray(value) || value.length === 0 || value.length !== outlines.length || !value.every(isObject))
    return undefined;
  const messages = outlines.map((part, index) =>
    messageFrom(bytes, bytes.subarray(part.start, part.end), value[index] as JsonObject, part),
  );
  return { ok: true, batch: true, messages };
}

function messageFrom(whole: Buffer, bytes: Buffer, body: JsonObject, found: Outline | undefined): Message {
  const exact: JsonObject = found?.rounded.length ? JSON.parse(withExactNumbers(whole, found)) : body;
  return {
    bytes,
    body,
    method: typeof body.method === "string" ? body.method : undefined,
    idText: body.id === undefined ? undefined : (found?.exactId ?? JSON.stringify(body.id)),
    params: isObject(body.params) ? body.params : NO_PARAMS,
    arguments: isObject(exact.params) ? exact.params.arguments : undefined,
  };
}

const ENVELOPE_KEYS = new Set(["jsonrpc", "id", "method", "params"]);
const CALL_KEYS = new Set(["name", "arguments", "uri"]);

function ambiguityOf({ body, method, params }: Message, keysWritten: number | undefined): string | undefined {
  if (countKeys(body) !== keysWritten) return "an object in it repeats a key";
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
