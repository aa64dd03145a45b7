import { callsIn } from "../code/broken-calls.ts";
import { type CodeGrammar, readCode } from "../code/read.ts";
import type { Knowledge } from "../code/table.ts";
import { ANY_TEXT } from "../gaps.ts";
import type { Scope } from "../scope.ts";
import { javaScriptKnowledge } from "./knowledge.ts";
import { parseJavaScript } from "./parse.ts";

const GRAMMAR: CodeGrammar = {
  parse: parseJavaScript,
  // What a statement declares or imports must outlive its branch.
  perhaps: (statement) =>
    /^import\b(?!\s*[.(])/.test(statement)
      ? `${statement}\n;`
      : `if (${ANY_TEXT}) {${statement.replace(/^(?:export\s+)?(?:const|let)\b/, "var")}\n}`,
  remainsOf: callsIn,
};

let knowledge: Knowledge | undefined;

export function readJavaScript(source: string, scope: Scope): void {
  knowledge ??= javaScriptKnowledge();
  readCode(source, scope, GRAMMAR, knowledge);
}
