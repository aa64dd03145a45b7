import { readCode } from "../code/read.ts";
import type { Knowledge } from "../code/table.ts";
import type { Scope } from "../scope.ts";
import { javaScriptKnowledge } from "./knowledge.ts";
import { parseJavaScript } from "./parse.ts";

let knowledge: Knowledge | undefined;

export function readJavaScript(source: string, scope: Scope): void {
  knowledge ??= javaScriptKnowledge();
  readCode(source, scope, parseJavaScript, knowledge);
}
