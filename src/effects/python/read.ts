import { readCode } from "../code/read.ts";
import type { Knowledge } from "../code/table.ts";
import type { Scope } from "../scope.ts";
import { pythonKnowledge } from "./knowledge.ts";
import { parsePython } from "./statements.ts";

let knowledge: Knowledge | undefined;

export function readPython(source: string, scope: Scope): void {
  knowledge ??= pythonKnowledge();
  readCode(source, scope, parsePython, knowledge);
}
