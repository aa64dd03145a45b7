import { InputError } from "../base/errors.ts";

/** A parser for an argument or option that is a whole number; `what` names it in the error. */
export function wholeNumber(what: string, minimum = 1): (text: string) => number {
  return (text) => {
    const value = /^[#v]?\d{1,15}$/.test(text) ? Number(text.replace(/^[#v]/, "")) : Number.NaN;
    if (!(value >= minimum)) throw new InputError(`${what} must be a whole number from ${minimum}, not \`${text}\``);
    return value;
  };
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
