import { ANY_TEXT } from "../gaps.ts";
import { closingBracket } from "../source/syntax-errors.ts";

/** `name(`, `a.b(`, or `.b(` on whatever stands before it. */
const CALL = /(?<![\w$])\.?[A-Za-z_$][\w$]*(?:\??\.[\w$]+){0,16}\s{0,8}\(/g;
const NEXT_CALL = /(?:\s{0,80}\??\.[\w$]+){0,16}\(/y;
/** Two unknown arguments, since the second is often a file's mode or the data to send. */
const UNKNOWN_ARGUMENTS = `${ANY_TEXT}, ${ANY_TEXT}`;

/**
 * The calls in a statement of Python or JavaScript that does not parse, each as a statement that does. Arguments that
 * do not parse become unknown, and are searched for calls in turn.
 */
export function callsIn(statement: string, parses: (source: string) => boolean): string[] {
  const calls: string[] = [];
  let done = 0;
  for (const { 0: opening, index } of statement.matchAll(CALL)) {
    if (index < done) continue;
    let chain = opening.startsWith(".") ? ANY_TEXT : "";
    let firstBroken: number | undefined;
    let at = index;
    for (let link: string | undefined = opening; link !== undefined; link = NEXT_CALL.exec(statement)?.[0]) {
      const start = at + link.length;
      const end = closingBracket(statement, start);
      const args = statement.slice(start, end);
      const isWhole = parses(`f(${args})`);
      if (!isWhole) firstBroken ??= start;
      chain += `${link.replace(/\s/g, "")}${isWhole ? args : UNKNOWN_ARGUMENTS})`;
      at = end + 1;
      NEXT_CALL.lastIndex = at;
    }
    // What still does not parse is a keyword with a bracket, such as `while (`.
    const isCall = parses(chain);
    if (isCall) calls.push(chain);
    done = isCall ? (firstBroken ?? at) : index + opening.length;
  }
  return calls;
}
