import { InputError } from "../base/errors.ts";

/** A parser for an argument or option that is a whole number; `what` names it in the error. */
export function wholeNumber(what: string, minimum = 1): (text: string) => number {
  return (text) => {
    const value = /^[#v]?\d{1,15}$/.test(text) ? Number(text.replace(/^[#v]/, "")) : Number.NaN;
    if (!(value >= minimum)) throw new InputError(`${what} must be a whole number from ${minimum}, not \`${text}\``);
    return value;
  };
}

/** A parser for an option that is a number from 0 to 1; `what` names it in the error. */
export function fraction(what: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (!(value >= 0 && value <= 1)) throw new InputError(`${what} must be a number from 0 to 1, not \`${text}\``);
    return value;
  };
}

/** A parser for `--port`. */
export function portNumber(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`--port must be a number from 0 to 65535, not \`${text}\``);
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
