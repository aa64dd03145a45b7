import { InputError } from "../base/errors.ts";

/** A parser for an option that is a number from 0 to 1; `what` names it in the error. */
export function fraction(what: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (!(value >= 0 && value <= 1)) throw new InputError(`${what} must be a number from 0 to 1, not \`${text}\``);
    return value;
  };
}
