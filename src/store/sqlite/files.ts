import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, messageOf } from "../../base/errors.ts";
import { lazyModule } from "../../base/lazy-module.ts";
import { explainAddonFailure, isAddonFailure } from "./addon.ts";

export const sqlite = lazyModule<typeof import("better-sqlite3")>("better-sqlite3");

export const storePath = (home: string): string => join(home, "store.db");

/** SQLite would make the file readable by all, and gives its side files the same mode. */
export function makePrivateFile(path: string): void {
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  closeSync(openSync(path, "a", 0o600));
}

export function failure(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

export const isBusy = (error: unknown): boolean => /^SQLITE_(BUSY|PROTOCOL)/.test(codeOf(error) ?? "");

const CORRUPT = /^SQLITE_(CORRUPT|NOTADB)/;

export const isCorrupt = (error: unknown): boolean => CORRUPT.test(codeOf(error) ?? "");

const CAUSES: readonly (readonly [code: RegExp, cause: string, help: string])[] = [
  [/^SQLITE_(BUSY|PROTOCOL)/, "is locked by another process", "close the program that has a transaction open on it"],
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, "is on a full disk", "free some space"],
  [/^SQLITE_IOERR_(WRITE|SHMSIZE)/, "cannot be written", "see whether the disk is full or a quota is reached"],
  [/^(SQLITE_READONLY|EROFS)/, "is read-only", "make the file and its folder writable"],
  [/^(SQLITE_CANTOPEN|EACCES|EPERM)/, "cannot be opened", "check the permissions of the file and its folder"],
  [CORRUPT, "is corrupt", "move it away with its -wal and -shm files, then restore a backup or start afresh"],
];

export function explainFailure(path: string, error: unknown): Error {
  if (isAddonFailure(error)) return new Error(`the store ${path} ${explainAddonFailure(error)}`, { cause: error });
  const known = CAUSES.find(([code]) => code.test(codeOf(error) ?? ""));
  const rest = known ? `${known[1]} (${messageOf(error)})\nhelp: ${known[2]}` : `cannot be used: ${messageOf(error)}`;
  return new Error(`the store ${path} ${rest}`, { cause: error });
}
