import { InputError } from "../base/errors.ts";

/** A parser for `--port`. */
export function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`--port must be a number from 0 to 65535, not \`${text}\``);
}
