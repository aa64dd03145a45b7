import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { programFile } from "../../base/package-files.ts";
import type { RunOutcome } from "../../store/records.ts";

export interface RunSummary {
  /** `busy`: another process was already running evolution. */
  readonly outcome: RunOutcome | "busy";
  /** In plain words. */
  readonly detail: string;
  readonly version?: number;
  readonly proposal?: number;
}

export interface ChildRunOptions {
  readonly timeoutSeconds: number;
  readonly signal?: AbortSignal | undefined;
  onProgress?(line: string): void;
}

/** The child times itself out and records why. It is killed only if it cannot, as in an endless predicate. */
export function killAfterMs(timeoutSeconds: number): number {
  return (timeoutSeconds + 10) * 1000;
}

/** Runs `autospec evolve` in a process of its own, on the store that the environment names. Never rejects. */
export function evolveInChild({ timeoutSeconds, signal, onProgress }: ChildRunOptions): Promise<RunSummary> {
  const child = spawn(process.execPath, [programFile(), "evolve", "--json"], {
    stdio: ["ignore", "pipe", "pipe"],
    timeout: killAfterMs(timeoutSeconds),
    killSignal: "SIGKILL",
    windowsHide: true,
    signal,
  });
  let output = "";
  let lastLine = "";
  child.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    output += chunk;
  });
  createInterface({ input: child.stderr }).on("line", (line) => {
    if (!line.startsWith("help:")) lastLine = line;
    onProgress?.(line);
  });
  return new Promise((resolve) => {
    child.on("error", (error) => resolve({ outcome: "failed", detail: error.message }));
    child.on("close", (_code, killedBy) => {
      try {
        const { outcome, detail, version, proposal } = JSON.parse(output);
        resolve({ outcome, detail, version: version?.version, proposal: proposal?.id });
      } catch {
        resolve({ outcome: "failed", detail: killedBy ? `The run was ended by ${killedBy}.` : lastLine });
      }
    });
  });
}
