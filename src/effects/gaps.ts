/**
 * Marks for the parts of a text that cannot be worked out. They are rare letters, so that code with a gap in it
 * still parses in every language, and a path with one in it is known for what it is in every reader.
 */

/** Could be anything: nothing at all, or a path from the root. */
export const ANY_TEXT = "\u02ad";

/** A plain name or number, such as a date or what `find` picks in a folder. */
export const SOME_NAME = "\u02ac";

const GAP = /[\u02ac\u02ad]/;
const GAPS = /[\u02ac\u02ad]+/g;

export function hasGaps(text: string): boolean {
  return GAP.test(text);
}

export function fillGaps(text: string, filler: string): string {
  return text.replace(GAPS, filler);
}
