import { ANY_TEXT } from "../gaps.ts";
import { split } from "../programs/value.ts";
import type { Range, Scope } from "../scope.ts";
import { looksLikeBash, looksLikePowerShell } from "../source/dialects.ts";
import { salvage } from "../source/syntax-errors.ts";
import { evaluate } from "./evaluate.ts";
import { collected, type Script } from "./items.ts";
import { presetVariable } from "./names.ts";
import { LOCATION, type PipeContext, type Runspace } from "./runspace.ts";
import { invoke } from "./scripts.ts";
import { GRAMMAR } from "./syntax/grammar.ts";
import { ParseFailure } from "./syntax/scanner.ts";
import { parsePowerShell } from "./syntax/statements.ts";
import { Variables } from "./variables.ts";

const COST_OF_PARSE = 128;

/** Reads a command line or a script as PowerShell would run it. */
export function readPowerShell(source: string, scope: Scope): void {
  const script = compile(source, scope, undefined);
  if (!script) return;
  const runspace: Runspace = {
    scope,
    source,
    environment: new Set(),
    variables: new Variables(
      (name) => presetVariable(name, scope.world),
      (work) => scope.spend(work),
    ),
    definitions: new Map(),
    scripts: new Map(),
    made: new Map(),
    jumps: 0,
    evaluate: (node, context) => evaluate(runspace, node, context),
    invoke: (called, invocation, context) => invoke(runspace, called, invocation, context),
    compile(code, { range }) {
      scope.spend(code.length + COST_OF_PARSE);
      return compile(code, scope, range);
    },
  };
  runspace.variables.set(LOCATION, { text: scope.cwd ?? ANY_TEXT });
  const range = { start: 0, end: source.length };
  const top: PipeContext = { range, isPinned: false, captured: false, remote: scope.remote, traits: [], callers: [] };
  if (scope.stdin) runspace.variables.set("input", collected(split(scope.stdin, /\r?\n/)));
  runspace.invoke(script, { args: [], isDotted: true }, top);
  // The shell may live on, and a later call may run what this one only defines.
  for (const defined of runspace.scripts.values()) if (!defined.hasRun) runspace.invoke(defined, {}, top);
}

function compile(source: string, scope: Scope, range: Range | undefined): Script | undefined {
  try {
    return { block: parsePowerShell(source), range, hasRun: false };
  } catch (error) {
    if (!(error instanceof ParseFailure)) throw error;
    // Agents often hand PowerShell a line of Bash.
    const isBash = !scope.isLanguageGuessed && !looksLikePowerShell(source) && looksLikeBash(source);
    const salvaged = isBash ? undefined : salvage(source, error.offset, GRAMMAR, scope);
    const whole = range ?? { start: 0, end: source.length };
    if (salvaged !== undefined) return { block: parsePowerShell(salvaged), range: whole, hasRun: false };
    const detail = `it cannot be read as PowerShell: ${error.message}`;
    if (isBash) scope.read("shell", source, range);
    else scope.emit({ kind: "unreadable", detail }, range ?? { start: error.offset, end: source.length });
    return undefined;
  }
}
