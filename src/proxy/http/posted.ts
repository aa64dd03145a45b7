import type { IncomingMessage, ServerResponse } from "node:http";
import { LIMITS } from "../../base/limits.ts";
import { INVALID_PARAMS, INVALID_REQUEST, META, type Message, type Messages, readMessages } from "../message.ts";
import { type BodyRoom, mediaType, readBody } from "./body.ts";
import { HEADER_MISMATCH, type MirroredHeaders } from "./mirrored-headers.ts";
import { isRequest, metaOf, type Outline, outlines } from "./outline.ts";
import { Rejection } from "./reply.ts";

/** A POST to a server's URL, with its body read. */
export interface Posted {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly bytes: Buffer;
  readonly read: Messages;
  readonly members: readonly Outline[];
  readonly first: Outline;
  /** It belongs to 2026-07-28 or a later revision. */
  readonly isStateless: boolean;
}

const FIRST_STATELESS_VERSION = "2026-07-28";

export function header({ headers }: IncomingMessage, name: string): string | undefined {
  return headers[name] as string | undefined;
}

/** Throws a `Rejection` unless the body is JSON-RPC that the guard and a server would read alike. */
export async function readPost(request: IncomingMessage, response: ServerResponse, room: BodyRoom): Promise<Posted> {
  // A web page can send other types without the browser asking us first.
  if (mediaType(request) !== "application/json") throw new Rejection(415, "the Content-Type must be application/json");
  const bytes = await readBody(request, room);
  if (!bytes) throw new Rejection(413, `a message may have ${LIMITS.messageBytes} bytes at most`);
  const read = readMessages(bytes);
  if (!read.ok) throw new Rejection(400, read.cause, read.code, read.idText);
  if (!read.messages.every(isRoutable)) throw new Rejection(400, "the body is not a JSON-RPC message", INVALID_REQUEST);
  const members = outlines(bytes);
  const first = members[0] as Outline;
  return { request, response, bytes, read, members, first, isStateless: isStateless(request, first) };
}

function isRoutable({ method, body }: Message): boolean {
  return method === undefined ? "result" in body || "error" in body : body.id !== null;
}

function isStateless(request: IncomingMessage, first: Outline): boolean {
  const inSession = header(request, "mcp-session-id") !== undefined;
  const claim = metaOf(first, META.version);
  // Outside a session, any request that names a version counts as stateless, so that the server can reply with the
  // versions that it supports.
  if (claim) return !(inSession || first.method === "initialize") || isStatelessVersion(claim.string);
  return !inSession && isStatelessVersion(header(request, "mcp-protocol-version"));
}

function isStatelessVersion(version = ""): boolean {
  return /^\d{4}-/.test(version) && version >= FIRST_STATELESS_VERSION;
}

/** Throws a `Rejection` if a stateless request is malformed. An unknown version or method is left to the server. */
export function checkStateless({ request, first, read }: Posted, mirrored: MirroredHeaders): void {
  if (read.batch || first.method === undefined) {
    throw new Rejection(400, "the body must be one request or notification", INVALID_REQUEST);
  }
  if (!isRequest(first)) return;
  const lacksVersion = metaOf(first, META.version)?.string === undefined;
  if (lacksVersion || !metaOf(first, META.capabilities)) {
    const missing = lacksVersion ? META.version : META.capabilities;
    throw new Rejection(400, `params._meta lacks ${missing}`, INVALID_PARAMS);
  }
  const mismatch = mirrored.mismatch(first, request.headers);
  if (mismatch) throw new Rejection(400, mismatch, HEADER_MISMATCH);
}
