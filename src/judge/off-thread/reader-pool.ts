import type { Worker } from "node:worker_threads";
import type { Json } from "../../base/json.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import { LIMITS } from "../../base/limits.ts";
import { packageFile } from "../../base/package-files.ts";
import type { NoteLine, ReaderJob, ThreadMessage, ThreadReport } from "./job.ts";

const threads = lazyModule<typeof import("node:worker_threads")>("node:worker_threads");

type NoteSource = (key: string) => Json | undefined;

export interface PoolLimits {
  readonly threads: number;
  readonly seconds: number;
  readonly heapMb: number;
}

/** Reads costly calls in worker threads. They start when they are needed, and one is kept for the next call. */
export class ReaderPool {
  private idle: ReaderThread | undefined;
  private busy = 0;
  private readonly queue: (() => void)[] = [];

  constructor(private readonly limits: PoolLimits = LIMITS.readerThreads) {}

  /** Rejects if the reading passes its deadline or its thread fails. The deadline starts once a thread is free. */
  async read(job: ReaderJob, noteOf: NoteSource): Promise<ThreadReport> {
    if (this.busy < this.limits.threads) this.busy++;
    else await new Promise<void>((resolve) => this.queue.push(resolve));
    let thread = this.idle;
    this.idle = undefined;
    try {
      thread ??= new ReaderThread(this.limits);
      const report = await thread.read(job, noteOf);
      if (!this.idle) [this.idle, thread] = [thread, undefined];
      return report;
    } finally {
      thread?.end();
      const next = this.queue.shift();
      if (next) next();
      else this.busy--;
    }
  }
}

class ReaderThread {
  private readonly worker: Worker;
  private readonly line: NoteLine;

  constructor(private readonly limits: PoolLimits) {
    const { MessageChannel, Worker } = threads();
    const { port1, port2 } = new MessageChannel();
    this.line = { port: port1, signal: new Int32Array(new SharedArrayBuffer(4)) };
    this.worker = new Worker(packageFile("dist/reader-thread.js"), {
      workerData: { ...this.line, port: port2 } satisfies NoteLine,
      transferList: [port2],
      execArgv: [],
      // The same stack size as the main thread, so that deeply nested code overflows at the same depth in both.
      resourceLimits: { maxOldGenerationSizeMb: limits.heapMb, stackSizeMb: 1.2 },
    });
    // An error while idle shows at the next reading, as a missed deadline.
    this.worker.on("error", () => {});
  }

  read(job: ReaderJob, noteOf: NoteSource): Promise<ThreadReport> {
    const { worker, line, limits } = this;
    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        clearTimeout(timer);
        worker.off("message", receive).off("error", fail).unref();
      };
      const fail = (error: Error): void => {
        stopWaiting();
        reject(error);
      };
      const receive = (message: ThreadMessage): void => {
        if ("report" in message) {
          stopWaiting();
          resolve(message.report);
          return;
        }
        line.port.postMessage(noteOf(message.noteKey));
        Atomics.store(line.signal, 0, 1);
        Atomics.notify(line.signal, 0);
      };
      const late = new Error(`it takes more than ${limits.seconds} seconds to read`);
      const timer = setTimeout(fail, limits.seconds * 1000, late);
      worker.on("message", receive).on("error", fail).postMessage(job);
    });
  }

  end(): void {
    void this.worker.terminate();
  }
}
