import { createReadStream } from "node:fs";
import type { Trace } from "./call.ts";
import { InputError, messageOf } from "./errors.ts";
import { JsonSplitter } from "./json-splitter.ts";
import { cannotRead, decodeStream } from "./text-file.ts";
import { toTrace } from "./trace.ts";

export interface LocatedTrace {
  /** Has an `id`: without one of its own, its position in the file, from 1. */
  readonly trace: Trace;
  /** `FILE:LINE`, for messages. */
  readonly where: string;
  readonly hasOwnId: boolean;
}

/** Streams a trace file, or stdin for `-`: JSON Lines or a JSON array, in UTF-8 or UTF-16. Throws `InputError`. */
export async function* readTraceFile(file: string): AsyncGenerator<LocatedTrace> {
  const name = file === "-" ? "stdin" : file;
  const splitter = new JsonSplitter(name);
  let position = 0;
  for await (const chunk of decodeStream(bytesOf(file), name)) {
    for (const { text, line } of splitter.push(chunk)) {
      const where = `${name}:${line}`;
      const trace = toTrace(parse(text, where), where);
      position++;
      yield { trace: { ...trace, id: trace.id ?? position }, where, hasOwnId: trace.id !== undefined };
    }
  }
  splitter.end();
}

async function* bytesOf(file: string): AsyncGenerator<Buffer> {
  try {
    yield* file === "-" ? process.stdin : createReadStream(file);
  } catch (error) {
    throw cannotRead(file, error);
  }
}

function parse(text: string, where: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${where}: this is not valid JSON: ${messageOf(error)}`);
  }
}
