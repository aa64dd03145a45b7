import type { Scope } from "../scope.ts";
import { type Grammar, salvage } from "../source/syntax-errors.ts";
import { Budget, BudgetSpent } from "./budget.ts";
import { DefinedFunctions, type Mentions, mentionsIn } from "./definitions.ts";
import { Interpreter } from "./interpreter.ts";
import { Report } from "./report.ts";
import type { Knowledge } from "./table.ts";
import { type Node, SyntaxFault } from "./tree.ts";
import { checkStructure } from "./weaknesses/structure.ts";

/** The sources being read, with the names that each mentions: one may call the functions of another that it imports. */
const inProgress = new Map<string, Mentions>();

export interface CodeGrammar extends Omit<Grammar, "parses"> {
  /** Throws `SyntaxFault`. */
  parse(source: string): Node;
}

/** Reads Python or JavaScript, which differ only in their grammar and in what is known of their libraries. */
export function readCode(source: string, scope: Scope, grammar: CodeGrammar, knowledge: Knowledge): void {
  // Modules may import each other, and reading one again inside itself finds nothing new.
  if (inProgress.has(source)) return;
  try {
    const root = grammar.parse(source);
    const report = new Report(scope, knowledge.language, new Budget(source.length, scope.world.timeSlice));
    inProgress.set(source, mentionsIn(root));
    const definitions = new DefinedFunctions([...inProgress.values()]);
    new Interpreter(knowledge, report, definitions).run(root);
    if (!scope.world.skips?.includes("weaknesses")) checkStructure(root, definitions.reached, scope);
  } catch (error) {
    if (error instanceof SyntaxFault) readBroken(source, error, scope, grammar, knowledge);
    else if (error instanceof BudgetSpent || error instanceof RangeError) {
      scope.emit({ kind: "unreadable", detail: "its code takes more steps to follow than the guard allows" });
    } else throw error;
  } finally {
    inProgress.delete(source);
  }
}

function readBroken(
  source: string,
  fault: SyntaxFault,
  scope: Scope,
  grammar: CodeGrammar,
  knowledge: Knowledge,
): void {
  const parses = (text: string): boolean => {
    try {
      grammar.parse(text);
      return true;
    } catch (error) {
      if (error instanceof SyntaxFault) return false;
      throw error;
    }
  };
  const start = Math.min(fault.offset, source.length);
  const salvaged = salvage(source, start, { ...grammar, parses }, scope);
  if (salvaged !== undefined) {
    scope.read(knowledge.language, salvaged, undefined, { argv: scope.argv, stdin: scope.stdin });
    return;
  }
  const line = source.slice(0, start).split("\n").length;
  const detail = `its ${knowledge.language === "python" ? "Python" : "JavaScript"} has a syntax error on line ${line}`;
  scope.emit({ kind: "unreadable", detail }, { start, end: start + 1 });
}
