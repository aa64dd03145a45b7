import { spawn } from "node:child_process";
import { visible } from "../base/visible.ts";
import type { NewCall } from "../store/records.ts";

const SHOWN_CHARS = 200;

/**
 * Runs the user's `notify` command for a held call, with one line about it as the last argument and in
 * `AUTOSPEC_MESSAGE`. No shell is involved, and the line starts with our own words, so it stays text.
 */
export function notify(
  [program = "", ...args]: readonly string[],
  id: number,
  call: NewCall,
  onError: (error: Error) => void,
): void {
  const message = `AutoSpec Guard holds call ${id}: ${visible(`${call.server} ${call.tool}`.slice(0, SHOWN_CHARS))}`;
  spawn(program, [...args, message], {
    stdio: "ignore",
    env: { ...process.env, AUTOSPEC_MESSAGE: message },
    timeout: 30_000,
  })
    .on("error", onError)
    .unref();
}
