import type { Scope } from "../scope.ts";

/** What it takes to keep the readable parts of broken source in one language. */
export interface Grammar {
  parses(source: string): boolean;
  /** Puts a statement in a branch, so that what it assigns cannot hide an earlier value. */
  perhaps(statement: string): string;
  /** Statements for what a broken one may do, or `undefined` if there is no telling. */
  remainsOf(statement: string, parses: (source: string) => boolean): readonly string[] | undefined;
}

/** Each range of lines that is tried costs another parse, so longer source is not tried. */
const MAX_CHARS = 16_384;
/** How far the broken part may reach on either side of the line with the error. */
const REACH_IN_LINES = 5;
const COST_OF_PARSE = 512;
const TOKEN = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[()[\];\n]/g;

/**
 * Source with a syntax error runs nothing, so the error is no reason to ask. But the interpreter may accept what our
 * parser does not, or run line by line. So this gives source that parses and does all that the broken one might: the
 * fewest lines around the error are replaced by what can be read of them. `undefined` if no few lines are to blame.
 */
export function salvage(source: string, errorAt: number, grammar: Grammar, scope: Scope): string | undefined {
  if (scope.isLanguageGuessed || source.length > MAX_CHARS) return undefined;
  const parses = (text: string): boolean => {
    scope.spend(text.length + COST_OF_PARSE);
    return grammar.parses(text);
  };
  const parsesInBranch = (statement: string): boolean => parses(grammar.perhaps(statement));
  const lines = source.trimEnd().split("\n");
  const errorLine = Math.min(source.slice(0, errorAt).split("\n").length, lines.length) - 1;
  for (const [start, end] of runsAround(errorLine, lines.length)) {
    const indent = /^[ \t]*/.exec(lines[start] ?? "")?.[0] ?? "";
    const replacedBy = (statements: readonly string[]): string => {
      const branches = statements.flatMap((statement) => grammar.perhaps(statement).split("\n"));
      return lines.toSpliced(start, end - start, ...branches.map((line) => indent + line)).join("\n");
    };
    if (!parses(replacedBy(["0"]))) continue;
    const remains = statementsOf(lines.slice(start, end).join("\n")).flatMap((statement) =>
      parsesInBranch(statement) ? [statement] : grammar.remainsOf(statement, parsesInBranch),
    );
    if (!remains.every((statement) => statement !== undefined)) return undefined;
    const salvaged = replacedBy(["0", ...remains]);
    if (parses(salvaged)) return salvaged;
  }
  return undefined;
}

/** The runs of lines that hold `line`, shortest first, each as a start and an exclusive end. */
function runsAround(line: number, count: number): (readonly [number, number])[] {
  const runs: (readonly [number, number])[] = [];
  for (let start = line; start >= Math.max(line - REACH_IN_LINES, 0); start--) {
    for (let end = line + 1; end <= Math.min(line + 1 + REACH_IN_LINES, count); end++) runs.push([start, end]);
  }
  return runs.sort((a, b) => a[1] - a[0] - (b[1] - b[0]));
}

/** Splits at each `;` and line break outside strings, round brackets and square brackets. */
function statementsOf(source: string): string[] {
  const statements: string[] = [];
  let [start, depth] = [0, 0];
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (token === "(" || token === "[") depth++;
    else if (token === ")" || token === "]") depth = Math.max(depth - 1, 0);
    else if (token.length === 1 && depth === 0) {
      statements.push(source.slice(start, index));
      start = index + 1;
    }
  }
  return [...statements, source.slice(start)].map((statement) => statement.trim()).filter(Boolean);
}

/** The offset of the bracket that closes the one before `start`, or the end of the text. */
export function closingBracket(text: string, start: number): number {
  let depth = 1;
  for (const { 0: token, index } of text.slice(start).matchAll(TOKEN)) {
    if (token === "(") depth++;
    else if (token === ")" && --depth === 0) return start + index;
  }
  return text.length;
}
