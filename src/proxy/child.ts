import { type ChildProcess, type ChildProcessByStdio, spawn, spawnSync } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import { codeOf, messageOf } from "../base/errors.ts";
import { lazyModule } from "../base/lazy-module.ts";
import { LineReader, tooLarge, writeLine } from "./lines.ts";
import { errorResponse, INTERNAL_ERROR } from "./message.ts";
import type { Connect, Upstream, UpstreamEvents } from "./upstream.ts";

export interface ChildCommand {
  readonly command: string;
  readonly args: readonly string[];
  /** Added to this process's whole environment; `undefined` takes a variable away. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Takes each line of its stderr, which otherwise is this process's. */
  log?(line: string): void;
}

const WINDOWS = process.platform === "win32";
/** Node alone cannot start `npx` or any other `.cmd` file there. */
const crossSpawn = lazyModule<typeof spawn>("cross-spawn");

const TERM_AFTER_MS = 2000;
/** Clients KILL the proxy two seconds after their own TERM, and the server must be gone by then. */
const KILL_AFTER_MS = 1000;

const LOG_LINE_BYTES = 64 * 1024;

const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) signalTree(child, "SIGKILL");
});

/** A stdio server as a child process. */
export function childServer(command: ChildCommand): Connect {
  return (events) => start(command, events);
}

function start({ command, args, env, log }: ChildCommand, events: UpstreamEvents): Upstream {
  const child = (WINDOWS ? crossSpawn() : spawn)(command, args, {
    env: env && { ...process.env, ...env },
    stdio: ["pipe", "pipe", log ? "pipe" : "inherit"],
    // In a process group of its own, so that a launcher such as `npx` cannot leave the real server behind.
    detached: !WINDOWS,
    windowsHide: true,
  }) as ChildProcessByStdio<Writable, Readable, Readable | null>;
  running.add(child);
  if (log) {
    const lines = new LineReader(
      { line: (line) => log(line.toString().trimEnd()), oversize: () => log("[a very long line]") },
      LOG_LINE_BYTES,
    );
    child.stderr?.on("data", (chunk: Buffer) => lines.push(chunk)).on("end", () => lines.end());
  }
  const reader = new LineReader({
    line: (line) => events.message(line),
    oversize(idText) {
      if (idText) events.message(errorResponse(idText, INTERNAL_ERROR, tooLarge("the server's answer")));
      else (log ?? console.error)(tooLarge("a line from the server"));
    },
  });
  child.stdout.on("data", (chunk: Buffer) => reader.push(chunk)).on("end", () => reader.end());
  // A write fails when the server has ended, which `gone` reports.
  child.stdin.on("drain", () => events.drain()).on("error", () => {});

  let startFailure: string | undefined;
  let wasSignalled = false;
  child.on("error", (error) => {
    startFailure = `could not be started: ${codeOf(error) === "ENOENT" ? `\`${command}\` was not found` : messageOf(error)}`;
  });
  child.on("exit", () => {
    signalTree(child, "SIGKILL");
    // A process that left the group may still hold the pipe open.
    setTimeout(() => child.stdout.isPaused() || child.stdout.destroy(), KILL_AFTER_MS).unref();
  });
  const ended = new Promise<void>((resolve) => {
    child.on("close", (code, signal) => {
      running.delete(child);
      events.gone(
        `the server ${startFailure ?? (signal ? `was ended by ${signal}` : `exited with code ${code}`)}`,
        code !== 0 && !wasSignalled,
      );
      resolve();
    });
  });

  return {
    send: (message) => !child.stdin.writable || writeLine(child.stdin, message),
    pause: () => void child.stdout.pause(),
    resume: () => void child.stdout.resume(),
    async close(urgent = false) {
      child.stdin.end();
      const termAfter = urgent ? 0 : TERM_AFTER_MS;
      const timers = [
        setTimeout(() => {
          wasSignalled = true;
          signalTree(child, "SIGTERM");
        }, termAfter),
        setTimeout(() => {
          signalTree(child, "SIGKILL");
          child.stdout.destroy();
          child.stderr?.destroy();
        }, termAfter + KILL_AFTER_MS),
      ];
      await ended;
      for (const timer of timers) clearTimeout(timer);
    },
  };
}

function signalTree(child: ChildProcess, signal: NodeJS.Signals): void {
  if (child.pid === undefined || !running.has(child)) return;
  try {
    if (!WINDOWS) process.kill(-child.pid, signal);
    else if (child.exitCode === null)
      spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"], { windowsHide: true });
  } catch {
    // The process and its children have already ended.
  }
}
