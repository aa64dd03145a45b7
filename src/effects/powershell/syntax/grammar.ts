import { ANY_TEXT } from "../../gaps.ts";
import type { Grammar } from "../../source/syntax-errors.ts";
import { ParseFailure } from "./scanner.ts";
import { parsePowerShell } from "./statements.ts";

const MAX_CLOSERS = 8;

function failureOf(source: string): ParseFailure | undefined {
  try {
    parsePowerShell(source);
    return undefined;
  } catch (error) {
    if (error instanceof ParseFailure) return error;
    throw error;
  }
}

export function parsesAsPowerShell(source: string): boolean {
  return failureOf(source) === undefined;
}

/** Mends only quotes and brackets. PowerShell has too many forms to pick the commands out of any other error. */
function balanced(statement: string, parses: (source: string) => boolean): string[] | undefined {
  let text = statement.replace(/^[\s)}]+/, "");
  for (let count = 0; count <= MAX_CLOSERS; count++) {
    if (parses(text)) return [text];
    const failure = failureOf(text);
    if (!failure) break;
    const { offset, missing } = failure;
    if (missing) text = `${text.slice(0, offset)}${missing}${text.slice(offset)}`;
    else if (/^[\s)}]+$/.test(text.slice(offset))) text = text.slice(0, offset);
    else break;
  }
  return undefined;
}

export const GRAMMAR: Grammar = {
  parses: parsesAsPowerShell,
  perhaps: (statement) => `if ($${ANY_TEXT}) {${statement}\n}`,
  remainsOf: balanced,
};
