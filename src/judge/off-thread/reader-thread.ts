/** The program of a reader thread. It is built as dist/reader-thread.js. */
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Json } from "../../base/json.ts";
import { readCall } from "../../effects/read.ts";
import { maskArguments } from "../../effects/session/mask.ts";
import { RecordingWorld } from "../context.ts";
import { lookAtDisk } from "../disk.ts";
import { liveSurvey } from "../survey/survey.ts";
import { readingAfter } from "../traces.ts";
import { packEffects, unpackEffects } from "./in-steps.ts";
import type { NoteLine, ReaderJob, ThreadMessage, ThreadReport } from "./job.ts";

const line: NoteLine = workerData;
const send = (message: ThreadMessage): void => parentPort?.postMessage(message);

function fetchNote(noteKey: string): Json | undefined {
  Atomics.store(line.signal, 0, 0);
  send({ noteKey });
  for (;;) {
    Atomics.wait(line.signal, 0, 0);
    const answer = receiveMessageOnPort(line.port);
    if (answer) return answer.message;
  }
}

async function read({ call, surroundings, noteKeys, surveySince, result }: ReaderJob): Promise<ThreadReport> {
  const keys = new Set(noteKeys);
  const world = new RecordingWorld({
    ...surroundings,
    notes: { get: (key) => (keys.has(key) ? fetchNote(key) : undefined) },
    disk: lookAtDisk,
    survey: liveSurvey(surroundings.place, surveySince),
  });
  if (result) {
    const { reading, notes } = readingAfter(call, await unpackEffects(result.effects), result.value, world);
    return { effects: await packEffects(reading.effects), notes };
  }
  const { effects, notes } = readCall(call, world);
  const maskedArguments = maskArguments(call, world);
  const threadContext = world.context(new Map());
  return { effects: await packEffects(effects), notes, call: { maskedArguments, threadContext } };
}

parentPort?.on("message", async (job: ReaderJob) => send({ report: await read(job) }));
