import type { Scope } from "../scope.ts";
import { Budget, BudgetSpent } from "./budget.ts";
import { Definitions, type Mentions, mentionsIn } from "./definitions.ts";
import { Interpreter } from "./interpreter.ts";
import { Report } from "./report.ts";
import type { Knowledge } from "./table.ts";
import { type Node, SyntaxFault } from "./tree.ts";
import { checkStructure } from "./weaknesses/structure.ts";

/** The sources being read, each with the names that it mentions. One that imports or evaluates another may call its functions. */
const inProgress = new Map<string, Mentions>();

/** Reads Python or JavaScript, which differ only in their parser and in what is known of their libraries. */
export function readCode(source: string, scope: Scope, parse: (source: string) => Node, knowledge: Knowledge): void {
  // Modules may import each other, and reading one again inside itself finds nothing new.
  if (inProgress.has(source)) return;
  try {
    const root = parse(source);
    const report = new Report(scope, knowledge.language, new Budget(source.length));
    inProgress.set(source, mentionsIn(root));
    const definitions = new Definitions([...inProgress.values()]);
    new Interpreter(knowledge, report, definitions).run(root);
    if (!scope.world.skipsWeaknesses) checkStructure(root, definitions.reached, scope);
  } catch (error) {
    if (error instanceof SyntaxFault) {
      const start = Math.min(error.offset, source.length);
      const line = source.slice(0, start).split("\n").length;
      const detail = `its ${knowledge.language === "python" ? "Python" : "JavaScript"} has a syntax error on line ${line}`;
      scope.emit({ kind: "unreadable", detail }, { start, end: start + 1 });
    } else if (error instanceof BudgetSpent || error instanceof RangeError) {
      scope.emit({ kind: "unreadable", detail: "its code takes more steps to follow than the guard allows" });
    } else throw error;
  } finally {
    inProgress.delete(source);
  }
}
