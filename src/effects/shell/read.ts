import type { ParsedScript } from "unbash";
import { UNKNOWN } from "../programs/value.ts";
import type { Scope } from "../scope.ts";
import { callFunction } from "./command.ts";
import { run } from "./control-flow.ts";
import { parseMore, type Shell, type ShellContext, unbash } from "./shell.ts";
import { type State, statesOf } from "./state.ts";

const TOP: ShellContext = { callers: [], forks: 0 };

export function parsesAsBash(source: string): boolean {
  return !unbash().parse(source).errors?.length;
}

/**
 * Agents often leave a path such as `app/(shop)/page.tsx` unquoted. Bash refuses it and zsh takes it for a pattern, so
 * it is read as a pattern too. The text keeps its length, and with that its spans.
 */
function parseScript(source: string): ParsedScript {
  const script = unbash().parse(source);
  if (!script.errors?.length || !source.includes("/(")) return script;
  const asPattern = unbash().parse(source.replace(/\/\(([\w-]{1,100})\)(?=[/\s]|$)/g, "/*$1*"));
  return asPattern.errors?.length ? script : asPattern;
}

/** Reads a command line or a script as Bash would run it. */
export function readShell(source: string, scope: Scope): void {
  const shell: Shell = {
    scope,
    functions: new Map(),
    deferred: [],
    made: new Map(),
    run: (node, states, context) => run(shell, node, states, context),
  };
  const args = scope.argv.map((text) => (text === undefined ? UNKNOWN : { text, glob: text.includes("*") }));
  const variables = new Map(args.length > 0 || scope.script !== undefined ? [["@", args]] : []);
  if (scope.script !== undefined)
    for (const name of ["0", "BASH_SOURCE"]) variables.set(name, [{ text: scope.script }]);
  const start: State = { cwd: scope.cwd, variables };
  const reached = statesOf(shell.run(parseScript(source), [start], { ...TOP, stdin: scope.stdin }));
  const states = reached.length > 0 ? reached : [start];
  for (const { source: code, range } of shell.deferred) shell.run(parseMore(shell, code), states, { ...TOP, range });
  // The shell may live on, and a later call may use a function that this one only defines.
  const whole = { start: 0, end: source.length };
  for (const [text, definitions] of shell.functions) {
    for (const definition of definitions.filter(({ called }) => !called)) {
      for (const state of states) callFunction(shell, definition, [{ text }, UNKNOWN], state, TOP, whole);
    }
  }
}
