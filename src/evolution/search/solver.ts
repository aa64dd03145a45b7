import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";

/** On Node 21 and later the package would pick its threaded build, whose `.wasm` file it does not ship. */
const WORKER_SOURCE = `
const { parentPort, workerData } = require("node:worker_threads");
const ready = require(workerData).init({ singleThreaded: true });
parentPort.on("message", async ({ program, options }) => parentPort.postMessage((await ready)(program, 0, options)));
`;

/** A limit on conflicts, unlike one on time, gives the same answer on every machine. */
const OPTIONS = ["--quiet=1", "--solve-limit=4000", "--opt-heuristic=sign", "--warn=none"];

interface Answer {
  readonly Error?: string;
  readonly Call?: readonly { readonly Witnesses?: readonly { readonly Value: string[] }[] }[];
}

/** clingo in a worker thread, since it blocks while it solves and prints to stdout. It starts loading at once. */
export class Solver {
  private readonly worker = new Worker(WORKER_SOURCE, {
    eval: true,
    workerData: createRequire(import.meta.url).resolve("clingo-wasm"),
    execArgv: [],
    stdout: true,
    stderr: true,
  });
  private readonly ended = new AbortController();

  constructor() {
    this.worker.on("error", (error) => this.ended.abort(error));
    this.worker.on("exit", () => this.ended.abort(new Error("the solver has ended")));
  }

  /** The shown atoms of the best model found within the limit. One program at a time. */
  async optimise(program: string, signal?: AbortSignal): Promise<string[]> {
    const stop = signal ? AbortSignal.any([signal, this.ended.signal]) : this.ended.signal;
    this.worker.postMessage({ program, options: OPTIONS });
    const [answer]: Answer[] = await once(this.worker, "message", { signal: stop }).catch((error: unknown) => {
      throw stop.reason ?? error;
    });
    if (answer?.Error !== undefined) throw new Error(`the solver failed: ${answer.Error}`);
    return answer?.Call?.at(-1)?.Witnesses?.at(-1)?.Value ?? [];
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}

export async function withSolver<Result>(use: (solver: Solver) => Promise<Result>): Promise<Result> {
  const solver = new Solver();
  try {
    return await use(solver);
  } finally {
    await solver.close();
  }
}
