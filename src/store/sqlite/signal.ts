import { closeSync, constants, type FSWatcher, openSync, statSync, watch, writeSync } from "node:fs";

const POLL_MS = 1000;

/** Wakes other processes through a file of its own: watching the database would wake them for every call. */
export class Signal {
  private readonly path: string;
  private readonly listeners = new Set<() => void>();
  private watched?: { readonly watcher: FSWatcher; readonly inode: number };
  private poll?: NodeJS.Timeout;

  constructor(path: string) {
    this.path = path;
  }

  send(): void {
    try {
      this.touch((file) => writeSync(file, ".", 0));
    } catch {
      // The change is committed, and the poll finds it.
    }
  }

  listen(listener: () => void): () => void {
    const entry = (): void => listener();
    this.listeners.add(entry);
    this.rewatch();
    this.poll ??= setInterval(() => {
      this.rewatch();
      this.wake();
    }, POLL_MS).unref();
    return () => {
      this.listeners.delete(entry);
      if (this.listeners.size === 0) this.close();
    };
  }

  close(): void {
    clearInterval(this.poll);
    this.poll = undefined;
    this.unwatch();
  }

  private wake(): void {
    for (const listener of [...this.listeners]) listener();
  }

  private touch(use?: (file: number) => void): void {
    const file = openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o600);
    try {
      use?.(file);
    } finally {
      closeSync(file);
    }
  }

  private rewatch(): void {
    try {
      if (this.watched && this.watched.inode === statSync(this.path, { throwIfNoEntry: false })?.ino) return;
      this.unwatch();
      this.touch();
      const watcher = watch(this.path, { persistent: false }, () => this.wake()).on("error", () => this.unwatch());
      this.watched = { watcher, inode: statSync(this.path).ino };
    } catch {
      // Some file systems cannot be watched, and the poll stands in.
    }
  }

  private unwatch(): void {
    this.watched?.watcher.close();
    this.watched = undefined;
  }
}
