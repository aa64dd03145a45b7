import type * as Unbash from "unbash";
import { lazyModule } from "../../base/lazy-module.ts";
import type { Setting } from "../programs/launch.ts";
import { startProgram } from "../programs/start.ts";
import type { ShellValue } from "../programs/value.ts";
import type { Range, Scope } from "../scope.ts";
import type { ExitStates, State } from "./state.ts";

export const unbash = lazyModule<typeof Unbash>("unbash");

const COST_OF_PARSE = 128;

/** The input, output and enclosing constructs of a part of a script. */
export interface ShellContext {
  readonly stdin?: ShellValue;
  /** Collects what is printed, when that goes to a pipe, a file or a variable. */
  readonly stdout?: ShellValue[];
  /** The range that effects point at, for code such as that of `eval`, whose offsets are not the source's. */
  readonly range?: Range;
  /** Collects the states in which `break`, `continue` or `return` jump. */
  readonly exits?: State[];
  /** Collects the variables that the running function made local. */
  readonly locals?: Set<string>;
  /** The running functions, outermost first, each with the `forks` that it started in. */
  readonly callers: readonly { readonly name: string; readonly forks: number }[];
  /** How many pipelines and background jobs lie around it. */
  readonly forks: number;
  /** Its status is being tested, so `set -e` does not apply. */
  readonly tested?: boolean;
}

export interface ShellFunction {
  readonly body: Unbash.Function["body"];
  readonly range: Range | undefined;
  called: boolean;
}

/** What is shared while one script is read. `run` is here so that commands need not import the control flow. */
export interface Shell {
  readonly scope: Scope;
  /** Every definition of each name, since which one holds may depend on a branch. */
  readonly functions: Map<string, ShellFunction[]>;
  /** The code of traps and aliases. */
  readonly deferred: { readonly source: string; readonly range: Range }[];
  readonly made: Setting["made"];
  run(node: Runnable, states: readonly State[], context: ShellContext): ExitStates;
}

export type Runnable =
  Unbash.ParsedScript | Unbash.CompoundList | Unbash.Statement | Unbash.AndOr | Unbash.PipelineNode;

export function rangeOf(node: { pos: number; end: number }, context: ShellContext): Range {
  return context.range ?? { start: node.pos, end: node.end };
}

export function settingOf({ scope, made }: Shell, range: Range, state: State, context: ShellContext): Setting {
  const { stdin, stdout } = context;
  const captured = stdout !== undefined;
  const { cwd, variables } = state;
  return { scope, range, cwd, variables, remote: scope.remote, traits: [], stdin, captured, made, start: startProgram };
}

/** Parses code that reading produced, such as the text of `eval`, and counts that as work. */
export function parseMore({ scope }: Shell, source: string): Unbash.ParsedScript {
  scope.spend(source.length + COST_OF_PARSE);
  return unbash().parse(source);
}
