import { setTimeout as sleep } from "node:timers/promises";
import { LIMITS } from "../base/limits.ts";
import type { Soon } from "../base/soon.ts";
import type { Checkpoint } from "../guard/decision.ts";
import { LineReader, tooLarge, writeLine } from "./lines.ts";
import { errorResponse, INVALID_REQUEST } from "./message.ts";
import { Relay, type Route } from "./relay.ts";
import type { Connect } from "./upstream.ts";

/** Each message counts as at least this many bytes towards back-pressure, for the objects that it keeps alive. */
const MIN_WEIGHT = 8 * 1024;
/** How long answers may still come after the client has closed its end. */
const LAST_ANSWERS_MS = 3000;
const LAST_WRITES_MS = 1000;

/** Serves the client on stdin and stdout until either side ends or a signal comes. Rejects if the server fails. */
export async function runStdioProxy(connect: Connect, checkpoint: Checkpoint): Promise<void> {
  const { stdin, stdout } = process;
  const weights = { fromClient: 0, fromServer: 0 };
  let unreadByServer = 0;
  let isHoldingBack = false;

  // Back-pressure: each side is read only as fast as the guard and the other side take its messages. The client gets a
  // whole message limit of slack, so that its cancellations and its end are still noticed.
  const regulate = (): void => {
    const stopsClient = weights.fromClient + unreadByServer + stdout.writableLength > LIMITS.messageBytes;
    const stopsServer = stdout.writableNeedDrain || weights.fromServer > LIMITS.messageBytes;
    isHoldingBack = stopsClient || stopsServer;
    if (stopsClient) stdin.pause();
    else stdin.resume();
    if (stopsServer) upstream.pause();
    else upstream.resume();
  };
  const weighed = (side: keyof typeof weights, message: Buffer, handled: Soon<void>): void => {
    if (!handled) return;
    const weight = Math.max(message.length, MIN_WEIGHT);
    weights[side] += weight;
    if (weights[side] > LIMITS.messageBytes) regulate();
    void handled.then(() => {
      weights[side] -= weight;
      if (isHoldingBack) regulate();
    });
  };
  const route: Route = {
    toClient(message) {
      if (stdout.writable && !writeLine(stdout, message)) regulate();
    },
    toServer(message) {
      if (upstream.send(message)) return;
      unreadByServer += Math.max(message.length, MIN_WEIGHT);
      regulate();
    },
  };
  const loneRoute: Route = { ...route, isAlone: true };

  let serverEnded: (end: { reason: string; failed: boolean }) => void;
  const serverEnd = new Promise<{ reason: string; failed: boolean }>((resolve) => {
    serverEnded = resolve;
  });
  const relay = new Relay(checkpoint, undefined, route.toClient);
  const upstream = connect({
    message: (message) => weighed("fromServer", message, relay.fromServer(message, route.toClient)),
    drain() {
      unreadByServer = 0;
      regulate();
    },
    gone: (reason, failed) => serverEnded({ reason, failed }),
  });
  const interrupted = new Promise<"interrupted">((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => resolve("interrupted"));
    stdout.on("error", () => resolve("interrupted"));
  });
  process.stderr.on("error", () => {});

  const reader = new LineReader({
    line: (line, isAlone) => weighed("fromClient", line, relay.fromClient(line, isAlone ? loneRoute : route)),
    oversize: (idText = "null") => route.toClient(errorResponse(idText, INVALID_REQUEST, tooLarge("this message"))),
  });
  stdout.on("drain", regulate);
  stdin.on("data", (chunk: Buffer) => reader.push(chunk));
  const clientEnd = new Promise((resolve) => stdin.on("end", resolve).on("error", resolve)).then(async () => {
    reader.end();
    await relay.close();
    for (const until = Date.now() + LAST_ANSWERS_MS; relay.openRequests > 0 && Date.now() < until; ) await sleep(10);
    return "client" as const;
  });

  const end = await Promise.race([serverEnd, clientEnd, interrupted]);
  void interrupted.then(() => upstream.close(true));
  if (end === "interrupted") void relay.serverGone("the guard was stopped");
  await upstream.close(end === "interrupted");
  // Lets requests that are already in the pipe arrive, so that they too get an error if the server never started.
  await sleep(10);
  await relay.serverGone(typeof end === "object" ? end.reason : "the connection was closed");
  const flushed = new Promise((resolve) => stdout.write("", resolve));
  await Promise.race([flushed, interrupted.then(() => sleep(LAST_WRITES_MS))]);
  // A client that leaves at once must not hide that the server never started.
  const last = end === "client" ? await Promise.race([serverEnd, end]) : end;
  if (typeof last === "object" && last.failed) throw new Error(last.reason);
}
