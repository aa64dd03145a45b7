import type { IncomingMessage } from "node:http";
import { LIMITS } from "../../base/limits.ts";
import { onOneLine } from "./outline.ts";

/** The message in a request or response, or undefined if it is over the limit. The rest of such a body is dropped. */
export function readBody(incoming: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    if (incoming.destroyed) return reject(new Error("the connection was closed"));
    let chunks: Buffer[] | undefined = [];
    let size = 0;
    const giveUp = (): void => {
      chunks = undefined;
      resolve(undefined);
    };
    if (Number(incoming.headers["content-length"]) > LIMITS.messageBytes) giveUp();
    incoming.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > LIMITS.messageBytes) giveUp();
      chunks?.push(chunk);
    });
    incoming.on("end", () => resolve(chunks && onOneLine(withoutTrailingSpace(Buffer.concat(chunks.splice(0))))));
    incoming.on("error", reject);
  });
}

function withoutTrailingSpace(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (bytes[end - 1] === 0x0a || bytes[end - 1] === 0x0d || bytes[end - 1] === 0x20) end--;
  return bytes.subarray(0, end);
}

export function mediaType({ headers }: IncomingMessage): string {
  return (headers["content-type"] ?? "").split(";", 1)[0]?.trim().toLowerCase() ?? "";
}
