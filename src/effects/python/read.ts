import { callsIn } from "../code/broken-calls.ts";
import { type CodeGrammar, readCode } from "../code/read.ts";
import type { Knowledge } from "../code/table.ts";
import { ANY_TEXT } from "../gaps.ts";
import type { Scope } from "../scope.ts";
import { pythonKnowledge } from "./knowledge.ts";
import { parsePython } from "./statements.ts";

/** A notebook runs these without their `%`. */
const AUTOMAGIC = /^(?:pip|conda|cd|rm|mv|cp|ls|cat|mkdir|rmdir|run|sx|system)\s/;

const GRAMMAR: CodeGrammar = {
  parse: parsePython,
  perhaps: (statement) => `if ${ANY_TEXT}:\n  ${statement}`,
  remainsOf: (statement, parses) => (AUTOMAGIC.test(statement) ? [`%${statement}`] : callsIn(statement, parses)),
};

let knowledge: Knowledge | undefined;

export function readPython(source: string, scope: Scope): void {
  knowledge ??= pythonKnowledge();
  readCode(source, scope, GRAMMAR, knowledge);
}
