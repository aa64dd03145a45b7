import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { programFile } from "./package-files.ts";

/**
 * Keeps what `compute` gives in a file, for later processes. `inputs` is all that the value depends on, apart from
 * this build of the program.
 */
export async function cachedJson<Value>(
  file: string,
  inputs: readonly string[],
  compute: () => Value | Promise<Value>,
): Promise<Value> {
  const program = programFile();
  const key = JSON.stringify([...inputs, program, statSync(program, { throwIfNoEntry: false })?.ctimeMs]);
  const cached = read<Value>(file, key);
  if (cached !== undefined) return cached;
  const value = await compute();
  write(file, JSON.stringify({ key, value }));
  return value;
}

function read<Value>(file: string, key: string): Value | undefined {
  try {
    const cache = JSON.parse(readFileSync(file, "utf8"));
    return cache.key === key ? cache.value : undefined;
  } catch {
    return undefined;
  }
}

function write(file: string, text: string): void {
  const draft = `${file}.${process.pid}`;
  try {
    writeFileSync(draft, text, { mode: 0o600 });
    renameSync(draft, file);
  } catch {
    // A full or read-only disk costs only speed.
    if (existsSync(draft)) rmSync(draft);
  }
}
