import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { programFile } from "../base/package-files.ts";
import { readTextFile } from "../base/text-file.ts";
import { type Config, DEFAULT_CONFIG } from "./config.ts";

export function configFile(home: string): string {
  return join(home, "config.yaml");
}

/**
 * Reads `config.yaml` in the guard's home, or gives the defaults without one. Throws `InputError`.
 * Loading the parser and the validator takes longer than a whole `hook` run, so their result is cached.
 */
export async function loadConfig(home: string): Promise<Config> {
  const file = configFile(home);
  if (!existsSync(file)) return DEFAULT_CONFIG;
  const text = readTextFile(file);
  // All that the result depends on: the text, what its paths are relative to, and this very build of the program.
  const program = programFile();
  const key = JSON.stringify([text, file, homedir(), program, statSync(program, { throwIfNoEntry: false })?.ctimeMs]);
  const cacheFile = join(home, "config.cache.json");
  const cached = readCache(cacheFile, key);
  if (cached) return cached;
  const config = (await import("./parse.ts")).parseConfig(text, file);
  writeCache(cacheFile, key, config);
  return config;
}

function readCache(file: string, key: string): Config | undefined {
  try {
    const cache = JSON.parse(readFileSync(file, "utf8"));
    return cache.key === key ? cache.config : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, key: string, config: Config): void {
  const draft = `${file}.${process.pid}`;
  try {
    writeFileSync(draft, JSON.stringify({ key, config }), { mode: 0o600 });
    renameSync(draft, file);
  } catch {
    // A full or read-only disk costs only speed.
    if (existsSync(draft)) rmSync(draft);
  }
}
