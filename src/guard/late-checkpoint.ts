import { messageOf } from "../base/errors.ts";
import type { Soon } from "../base/soon.ts";
import type { Checkpoint, Stopped } from "./decision.ts";
import { failed, type Subject } from "./messages.ts";

/** By then a client has usually listed the tools, and its model has not yet made a call. */
const LOAD_AFTER_MS = 500;

/**
 * Stands in for a checkpoint that takes a while to load, so that a client's start-up does not wait for it. What it is
 * told meanwhile is passed on in order. If loading fails, calls are refused with the cause.
 */
export function lateCheckpoint(load: () => Promise<Checkpoint>): Checkpoint {
  let ready: Checkpoint | undefined;
  let start = (): void => {};
  const loading = new Promise<void>((resolve) => {
    start = resolve;
  }).then(load);
  const tell = (use: (checkpoint: Checkpoint) => void): void => {
    if (ready) use(ready);
    else loading.then(use, () => {});
  };
  const ask = <Answer>(subject: Subject, use: (checkpoint: Checkpoint) => Soon<Answer>): Promise<Answer | Stopped> => {
    start();
    return loading.then(use, (error) => ({ action: "refuse", message: failed(subject, messageOf(error)) }));
  };
  tell((checkpoint) => {
    ready = checkpoint;
  });
  setTimeout(start, LOAD_AFTER_MS).unref();
  return {
    checkCall: (request, waiting) =>
      ready?.checkCall(request, waiting) ?? ask("call", (late) => late.checkCall(request, waiting)),
    checkResult: (request, result, waiting) => ask("result", (late) => late.checkResult(request, result, waiting)),
    seeTools(tools) {
      tell((checkpoint) => checkpoint.seeTools(tools));
      setImmediate(start);
    },
    setRoots: (folders) => tell((checkpoint) => checkpoint.setRoots(folders)),
    setClient: (name) => tell((checkpoint) => checkpoint.setClient(name)),
  };
}
