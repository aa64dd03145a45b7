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

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** A parser for an option that is a moment in the past, as milliseconds since 1970; `what` names it in the error. */
export function pastTime(what: string): (text: string) => number {
  return (text) => {
    const time = timeOf(text.trim().toLowerCase());
    if (!Number.isNaN(time)) return Math.max(0, Math.round(time));
    throw new InputError(
      `${what} must be a span or a date, not \`${text}\`\nhelp: write 30m, 12h, 7d, 2w, today, yesterday, 2025-03-01, 2025-03-01T14:30 or all`,
    );
  };
}

/** A date or time without a zone is local. */
function timeOf(text: string): number {
  if (text === "all") return 0;
  const midnight = new Date(new Date().setHours(0, 0, 0, 0));
  if (text === "today") return midnight.getTime();
  if (text === "yesterday") return midnight.setDate(midnight.getDate() - 1);
  const [, amount, unit] =
    /^(\d{1,9}(?:\.\d+)?) ?(s|m|h|d|w)(?:(?:ec|econd|in|inute|our|ay|eek)s?)?(?: ago)?$/.exec(text) ?? [];
  if (unit) return Date.now() - Number(amount) * (UNIT_MS[unit] ?? 0);
  const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d\S*))?$/.exec(text) ?? [];
  // `Date.parse` takes 30 February for a day in March.
  const isDay = day !== undefined && new Date(day).getUTCDate() === Number(day.slice(8));
  return isDay ? Date.parse(`${day}T${time.toUpperCase()}`) : Number.NaN;
}

/** For an option that may be given several times. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
