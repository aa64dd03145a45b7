import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { failure, makePrivateFile } from "./files.ts";

const MAGIC = "SQLite format 3\0";

/**
 * Closing any descriptor drops all of a process's POSIX locks on the file. So connections share one, and the last
 * closes it.
 */
const opened = new Map<string, StoreFile>();

/**
 * Checks the file on disk. SQLite reads from its cache and its WAL, so it would go on writing to a file that was
 * removed, and would copy its WAL over one that was overwritten.
 */
export class StoreFile {
  private readonly path: string;
  private readonly descriptor: number;
  readonly identity: string;
  private users = 0;

  static open(path: string): StoreFile {
    makePrivateFile(path);
    const file = opened.get(identityOf(statSync(path))) ?? new StoreFile(path);
    file.users++;
    return file;
  }

  private constructor(path: string) {
    this.path = path;
    this.descriptor = openSync(path, "r");
    this.identity = identityOf(fstatSync(this.descriptor));
    opened.set(this.identity, this);
  }

  /** `gone`: removed or replaced. Throws if the file must not be written. */
  check(): "sound" | "empty" | "gone" {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (!stats || identityOf(stats) !== this.identity) return "gone";
    // By the mode, so that root too leaves alone a store that was made read-only.
    if ((stats.mode & 0o200) === 0) throw failure("SQLITE_READONLY", "the file has no write permission");
    const header = Buffer.alloc(MAGIC.length);
    if (readSync(this.descriptor, header, 0, header.length, 0) === 0) return "empty";
    if (header.toString("latin1") !== MAGIC) throw failure("SQLITE_NOTADB", "file is not a database");
    return "sound";
  }

  close(): void {
    if (--this.users > 0) return;
    opened.delete(this.identity);
    closeSync(this.descriptor);
  }
}

function identityOf({ dev, ino }: { dev: number; ino: number }): string {
  return `${dev}:${ino}`;
}
