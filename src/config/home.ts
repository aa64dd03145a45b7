import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The folder that holds the guard's state and config. */
export function guardHome(): string {
  return resolve(process.env.AUTOSPEC_HOME || join(homedir(), ".autospec"));
}
