import type { Readable } from "node:stream";
import { LIMITS } from "../../base/limits.ts";
import { joinLinesInPlace } from "./outline.ts";
import { Rejection } from "./reply.ts";

type Headers = { readonly "content-type"?: string; readonly "content-length"?: string };

/** A body this small, such as a cancellation, is read even when large bodies have used up the `BodyRoom`. */
export const SMALL_BODY_BYTES = 16 * 1024;

/** The memory that is left for all the request bodies that are being read. */
export interface BodyRoom {
  left: number;
}

/**
 * The message in a request or response, or undefined if it is over the limit. Rejects once `room` has run out. In both
 * cases the rest of the body is read and dropped.
 */
export function readBody(
  incoming: Readable & { readonly headers?: Headers },
  room?: BodyRoom,
): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    if (incoming.destroyed) return reject(new Error("the connection was closed"));
    let chunks: Buffer[] | undefined = [];
    let size = 0;
    let taken = 0;
    const letGo = (): void => {
      if (room) room.left += taken;
      [chunks, taken] = [undefined, 0];
    };
    const giveUp = (): void => {
      letGo();
      resolve(undefined);
    };
    if (Number(incoming.headers?.["content-length"]) > LIMITS.messageBytes) giveUp();
    incoming.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > LIMITS.messageBytes) giveUp();
      chunks?.push(chunk);
      if (!room || !chunks || size <= SMALL_BODY_BYTES) return;
      room.left -= size - taken;
      taken = size;
      if (room.left >= 0) return;
      letGo();
      reject(new Rejection(503, "too many large messages are arriving at once; send this one again"));
    });
    incoming.on("end", () => {
      resolve(chunks && joinLinesInPlace(withoutTrailingSpace(Buffer.concat(chunks))));
      letGo();
    });
    incoming.on("error", (error) => {
      letGo();
      reject(error);
    });
  });
}

function withoutTrailingSpace(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (bytes[end - 1] === 0x0a || bytes[end - 1] === 0x0d || bytes[end - 1] === 0x20) end--;
  return bytes.subarray(0, end);
}

export function mediaType({ headers }: { readonly headers: Headers }): string {
  return (headers["content-type"] ?? "").split(";", 1)[0]?.trim().toLowerCase() ?? "";
}
