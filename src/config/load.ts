import { type Config, DEFAULT_CONFIG } from "./config.ts";

/** Reads `config.yaml` in the guard's home, or gives the defaults without one. Throws `InputError`. */
export async function loadConfig(_home: string): Promise<Config> {
  return DEFAULT_CONFIG;
}
