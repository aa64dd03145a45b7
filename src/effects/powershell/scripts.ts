import { UNKNOWN } from "../programs/value.ts";
import { leavable } from "./control-flow.ts";
import { arrayOf, either, elementsOf, FALSE, type Item, NOTHING, type Script } from "./items.ts";
import { bind } from "./parameters.ts";
import type { PipeContext, Runspace, ScriptInputs } from "./runspace.ts";

/** A function that calls itself is followed once as written, and once more with unknown arguments. */
const MAX_REENTRIES = 2;

/** Runs a script block, a function or a script file. Without `args`, its parameters may hold anything. */
export function invoke(runspace: Runspace, script: Script, invocation: ScriptInputs, outer: PipeContext): Item {
  const entries = outer.callers.filter((caller) => caller === script).length;
  runspace.scope.spend(outer.callers.length + script.block.parameters.length * (1 + (invocation.args?.length ?? 0)));
  if (entries > MAX_REENTRIES) return UNKNOWN;
  script.hasRun = true;
  return runspace.variables.scoped((own) => {
    const context: PipeContext = {
      ...outer,
      range: script.range ?? outer.range,
      isPinned: script.range !== undefined,
      callers: [...outer.callers, script],
      own: invocation.isDotted ? outer.own : own,
      succeeds: false,
    };
    const define = (name: string, value: Item): void => {
      own(name);
      runspace.variables.set(name, value);
    };
    const given = entries === MAX_REENTRIES ? { input: invocation.input && UNKNOWN } : invocation;
    defineParameters(runspace, script, given, context, define);
    const jumps = runspace.jumps;
    const output = leavable(runspace, () => runspace.evaluate(script.block.body, context));
    // `return` leaves this block alone.
    if (!invocation.isDotted) runspace.jumps = jumps;
    return output;
  });
}

function defineParameters(
  runspace: Runspace,
  { block }: Script,
  { args, input }: ScriptInputs,
  context: PipeContext,
  define: (name: string, value: Item) => void,
): void {
  const names = (areSwitches: boolean): string =>
    block.parameters.flatMap(({ name, isSwitch }) => (isSwitch === areSwitches ? [name.toLowerCase()] : [])).join(" ");
  const { parameters, rest, strangers } = bind(args ?? [], { positional: names(false), switches: names(true) });
  const piped = input && either(elementsOf(input));
  if (input && piped) {
    define("input", input);
    define("_", piped);
  }
  // What a simple function does not declare stays in `$args`, and may be an alias of what it does declare.
  const extra = strangers.flatMap((name) => [{ text: `-${name}` }, parameters.get(name) ?? NOTHING]);
  define("args", args ? arrayOf([...rest, ...extra]) : UNKNOWN);
  define("psboundparameters", args ? { ...UNKNOWN, entries: new Map(parameters) } : UNKNOWN);
  for (const { name, isSwitch, fallback } of block.parameters) {
    const preset = fallback && runspace.evaluate(fallback, { ...context, captured: true });
    const isOpen = !args || strangers.length > 0;
    const unbound = isSwitch && !isOpen ? FALSE : either([preset, piped, isOpen && UNKNOWN].filter((one) => !!one));
    define(name.toLowerCase(), parameters.get(name.toLowerCase()) ?? unbound);
  }
}
