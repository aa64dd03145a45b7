import { ANY_TEXT } from "../gaps.ts";
import { Launch, type Setting } from "../programs/launch.ts";
import { startProgram } from "../programs/start.ts";
import { joined, type ShellValue, UNKNOWN } from "../programs/value.ts";
import { listedVariables } from "../programs/windows-environment.ts";
import type { Range, Scope } from "../scope.ts";
import type { Trait } from "../traits.ts";
import { either, type Item, leavesOf, type Script, textsOf } from "./items.ts";
import type { Syntax } from "./syntax/tree.ts";
import type { Variables } from "./variables.ts";

/** Variables under names that no script uses: the folders that the shell may be in, and those that it pushed. */
export const LOCATION = "\0location";
export const LOCATION_STACK = "\0stack";

/** The state of one script's reading. Its methods let cmdlets call the evaluator without importing it. */
export interface Runspace {
  readonly scope: Scope;
  readonly source: string;
  readonly variables: Variables;
  /** The names of the environment variables that the script has set. */
  readonly environment: Set<string>;
  /** What each name that the script defines may stand for: a script, or for an alias another name. */
  readonly definitions: Map<string, Item[]>;
  /** Every script block met so far. Those that nothing runs are read at the end. */
  readonly scripts: Map<Syntax, Script>;
  readonly made: Setting["made"];
  /** Counts the statements met that leave a loop or a function. */
  jumps: number;
  evaluate(node: Syntax, context: PipeContext): Item;
  invoke(script: Script, invocation: ScriptInputs, context: PipeContext): Item;
  /** Parses code that only came to be while reading. A failure is recorded as an effect. */
  compile(source: string, context: PipeContext): Script | undefined;
}

/** The surroundings of one part of a script: its input, its output and where it runs. */
export interface PipeContext {
  /** The command or expression that effects point at. */
  readonly range: Range;
  /** The code was built while reading, so its own positions mean nothing and all its effects point at `range`. */
  readonly isPinned: boolean;
  /** Its output goes to a pipe, a file or a variable, and not to the agent. */
  readonly captured: boolean;
  readonly remote: string | undefined;
  readonly traits: readonly Trait[];
  /** The running script blocks, outermost first. */
  readonly callers: readonly Script[];
  /** Makes a variable local to the running function. */
  readonly own?: (name: string) => void;
  /** For a stage of a pipeline: the text of the stages before it. */
  readonly upstream?: string;
  /** What follows runs only if this command succeeds. */
  readonly succeeds?: boolean;
}

/** A command's argument: `-name`, `-name:value` or a value. */
export interface Given {
  readonly name?: string;
  readonly value?: Item;
}

export interface ScriptInputs {
  readonly args?: readonly Given[];
  /** What is piped in, which is also `$_`. */
  readonly input?: Item;
  /** It runs in its caller's scope. */
  readonly isDotted?: boolean;
}

export function locationsOf({ variables }: Runspace): (string | null)[] {
  return leavesOf(variables.get(LOCATION) ?? UNKNOWN).map(({ text }) => (text.includes(ANY_TEXT) ? null : text));
}

export function settingOf(runspace: Runspace, context: PipeContext, cwd: string | null, input?: Item): Setting {
  const { scope, made } = runspace;
  const { range, remote, traits, captured } = context;
  const stdin = input && joined(leavesOf(input), "\n");
  const variables = listedVariables(runspace.environment, (name) =>
    textsOf(runspace.variables.get(`env:${name}`) ?? UNKNOWN),
  );
  return { scope, range, cwd, remote, traits, stdin, captured, made, variables, start: startProgram };
}

/** Runs `act` once in each folder that the shell may be in. */
export function inEachLocation(
  runspace: Runspace,
  context: PipeContext,
  program: string | undefined,
  act: (launch: Launch) => Item,
  words?: readonly ShellValue[],
): Item {
  return either(locationsOf(runspace).map((cwd) => act(new Launch(program, settingOf(runspace, context, cwd), words))));
}

/** Shows a value to the agent, which matters if it is a secret. */
export function show(runspace: Runspace, value: Item, context: PipeContext): void {
  if (!leavesOf(value).some(({ secret }) => secret)) return;
  for (const text of textsOf(value)) startProgram([{ text: "echo" }, text], settingOf(runspace, context, null));
}
