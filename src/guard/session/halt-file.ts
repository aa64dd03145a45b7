import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { guardHome } from "../../config/home.ts";
import { digestOf } from "../digest.ts";

/**
 * Keeps a halt that the store failed to commit, for the session's other processes and for the next run of the hook.
 * The first of them to reach the store commits the halt and removes the file.
 */
export class HaltFile {
  private readonly folder = join(guardHome(), "unsaved-halts");

  constructor(private readonly sessionKey: string) {}

  /** The halt's reason, if there is one. */
  read(): string | undefined {
    try {
      // The folder rarely exists, and this look is far cheaper than hashing the key.
      return statSync(this.folder, { throwIfNoEntry: false }) && readFileSync(this.path(), "utf8");
    } catch {
      return undefined;
    }
  }

  write(reason: string): void {
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(this.path(), reason, { mode: 0o600, flush: true });
    } catch {
      // A full disk fails the store and this file alike. The process still holds the halt in memory.
    }
  }

  remove(): void {
    rmSync(this.path(), { force: true });
  }

  private path(): string {
    return join(this.folder, digestOf("", this.sessionKey));
  }
}
