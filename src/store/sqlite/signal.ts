import { closeSync, constants, type FSWatcher, openSync, statSync, watch, writeSync } from "node:fs";
import type { Receiver } from "../watchers.ts";

/** Wakes other processes through a file of its own: watching the database would wake them for every call. */
export class Signal implements Receiver {
  private readonly path: string;
  private watched?: { readonly watcher: FSWatcher; readonly inode: number };

  constructor(path: string) {
    this.path = path;
  }

  send(): void {
    try {
      this.touch((file) => writeSync(file, ".", 0));
    } catch {
      // The change is committed anyway, and the watchers' poll will find it.
    }
  }

  ensure(wake: () => void): void {
    try {
      if (this.watched && this.watched.inode === statSync(this.path, { throwIfNoEntry: false })?.ino) return;
      this.stop();
      this.touch();
      const inode = statSync(this.path).ino;
      this.watched = { inode, watcher: watch(this.path, { persistent: false }, wake).on("error", () => this.stop()) };
    } catch {
      // Some file systems cannot be watched, and the poll stands in.
    }
  }

  stop(): void {
    this.watched?.watcher.close();
    this.watched = undefined;
  }

  private touch(use?: (file: number) => void): void {
    const file = openSync(this.path, constants.O_WRONLY | constants.O_CREAT, 0o600);
    try {
      use?.(file);
    } finally {
      closeSync(file);
    }
  }
}
