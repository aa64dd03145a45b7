import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { lazyModule } from "../../base/lazy-module.ts";

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

const MAX_COMPARED_BYTES = 4 * 1024 * 1024;
/** The first bytes of ELF and Mach-O programs. */
const PROGRAM = /^(?:7f454c46|c[ef]faedfe|cafebabe)$/;

/** A regular file's bytes. `undefined` if it is missing or too large, or is a pipe or a device, which could block. */
export function smallFile(path: string, maxBytes = MAX_COMPARED_BYTES): Buffer | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= maxBytes ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The ids under which git may keep a file: as it is, and with the line ends that git would give it. */
export function objectIdsOf(path: string, algorithm: "sha1" | "sha256"): string[] {
  const bytes = smallFile(path);
  if (!bytes) return [];
  const unix = bytes.includes("\r\n") ? [Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1")] : [];
  return [bytes, ...unix].map((form) =>
    crypto().createHash(algorithm).update(`blob ${form.length}\0`).update(form).digest("hex"),
  );
}

/** Whether at least half of a file's lines are in `replacement`. */
export function survivesIn(path: string, replacement: string): boolean {
  const old = smallFile(path);
  if (!old || old.includes(0)) return false;
  const kept = new Set(linesOf(replacement));
  const lines = linesOf(old.toString());
  return 2 * lines.filter((line) => kept.has(line)).length >= lines.length;
}

export function isIdentical(path: string, other: string): boolean {
  const bytes = smallFile(other);
  return bytes !== undefined && smallFile(path)?.equals(bytes) === true;
}

export function isCompiledProgram(path: string, { mode }: Stats): boolean {
  if ((mode & 0o100) === 0) return false;
  const start = Buffer.alloc(4);
  const file = openSync(path, "r");
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return PROGRAM.test(start.toString("hex"));
}

/** Blank lines, brackets and comments are left out: a template has them too. */
function linesOf(text: string): string[] {
  const lines = text.split("\n").map((line) => line.trim());
  const telling = lines.filter((line) => /[\p{L}\p{N}]/u.test(line) && !line.startsWith("#"));
  return telling.length > 0 ? telling : lines.filter(Boolean);
}
