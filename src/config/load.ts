import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { cachedJson } from "../base/cached-json.ts";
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
  // Paths in the text are relative to the file or to the home folder.
  return cachedJson(join(home, "config.cache.json"), [text, file, homedir()], async () =>
    (await import("./parse.ts")).parseConfig(text, file),
  );
}
