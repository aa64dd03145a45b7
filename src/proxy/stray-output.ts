import { visible } from "../base/visible.ts";
import { type Message, readServerMessages } from "./message.ts";

/** A server's output that is not JSON-RPC. Without a line end, as of a progress bar, it runs into the next message. */

const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const MESSAGE_START = /(?=(?:\[\s?)?\{\s?"(?:jsonrpc|id|method|params|result|error)"\s?:)/g;
/** Each try may parse the rest of the line. */
const MAX_TRIES = 32;
const STRAY_CHARS = 8192;
/** The methods that only a client sends. After stray output, such a message is the server's log of what it received. */
const FROM_CLIENTS = /^(?!roots\/list$|sampling\/|elicitation\/|notifications\/(?!initialized|cancelled|roots\/))/;

export interface SplitLine {
  readonly stray: Buffer;
  readonly message: Buffer;
  readonly members: readonly Message[];
}

export function withoutByteOrderMark(bytes: Buffer): Buffer {
  return bytes[0] === BYTE_ORDER_MARK[0] && BYTE_ORDER_MARK.equals(bytes.subarray(0, 3)) ? bytes.subarray(3) : bytes;
}

/** For a line that is not JSON-RPC as a whole: the message at its end, if there is one. */
export function splitStrayOutput(line: Buffer): SplitLine | undefined {
  let tries = 0;
  for (const { index } of line.toString("latin1").matchAll(MESSAGE_START)) {
    if (++tries > MAX_TRIES) break;
    const message = line.subarray(index);
    const members = readServerMessages(message)?.messages;
    if (!members) continue;
    const isEcho = members.some(({ method }) => method !== undefined && FROM_CLIENTS.test(method));
    return isEcho ? undefined : { stray: line.subarray(0, index), message, members };
  }
  return undefined;
}

/** Writes to stderr. Lines are dropped while nobody reads it, so that a flood cannot fill memory. */
export function reportStray(line: Buffer): void {
  if (process.stderr.writableNeedDrain) return;
  const rest = line.length > STRAY_CHARS ? ` [and ${line.length - STRAY_CHARS} more bytes]` : "";
  process.stderr.write(`${visible(line.toString("utf8", 0, STRAY_CHARS).trimEnd())}${rest}\n`);
}
