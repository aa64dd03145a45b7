import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { isKnownProgram } from "../programs/start.ts";
import { joined, UNKNOWN, withText } from "../programs/value.ts";
import { isWindowsPlace } from "../programs/windows-environment.ts";
import { type Cmdlet, runCmdlet } from "./cmdlets/cmdlet.ts";
import { guessCmdlet, knownCmdlets } from "./cmdlets/find.ts";
import { either, type Item, leavesOf, NOTHING, optionsOf } from "./items.ts";
import { bind } from "./parameters.ts";
import { asPath } from "./paths.ts";
import { runProgram, runScriptFile, wordsOf } from "./programs.ts";
import { type Given, inEachLocation, type PipeContext, type Runspace, type ScriptInputs } from "./runspace.ts";
import type { Argument, Stage, SyntaxOf } from "./syntax/tree.ts";

/** Aliases of cmdlets that on Linux and macOS, or in cmd, are programs with options of their own. */
const ALSO_A_PROGRAM = /^(?:rm|rmdir|rd|del|erase|cp|copy|mv|move|ls|dir|cat|mkdir|tee|sort|ps|kill|diff)$/;
/** Aliases that only Windows PowerShell 5.1 has. */
const USUALLY_A_PROGRAM = /^(?:curl|wget|sc)$/;
const MAX_ALIASES = 8;
const MAX_UPSTREAM_CHARS = 400;

export function runPipeline(runspace: Runspace, { stages }: SyntaxOf<"pipeline">, context: PipeContext): Item {
  let flowing: Item | undefined;
  for (const [at, stage] of stages.entries()) {
    const { node, redirections } = stage;
    const isRedirected = redirections.some(({ takesOutput }) => takesOutput);
    const captured = context.captured || isRedirected || at < stages.length - 1;
    const inner = { ...context, captured, upstream: context.isPinned ? undefined : textBefore(runspace, stages, at) };
    const output: Item =
      node.type === "command"
        ? runCommand(runspace, node, flowing, context.isPinned ? inner : { ...inner, range: node })
        : runspace.evaluate(node, inner);
    redirect(runspace, stage, output, context);
    flowing = isRedirected ? NOTHING : output;
  }
  return flowing ?? NOTHING;
}

/**
 * The source of the stages before stage `at`. `$_` is written as `_`, so that it is not taken for an unknown variable.
 */
function textBefore({ source }: Runspace, stages: readonly Stage[], at: number): string | undefined {
  const [start = 0, end = 0] = [stages[0]?.node.start, stages[at - 1]?.node.end];
  if (at === 0 || end - start > MAX_UPSTREAM_CHARS) return undefined;
  return source.slice(start, end).replace(/\{[^{}]*\}/g, (block) => block.replaceAll("$_", "_"));
}

function redirect(runspace: Runspace, { redirections }: Stage, output: Item, context: PipeContext): void {
  for (const { file, appends, takesOutput } of redirections) {
    const lines = joined(leavesOf(output), "\n");
    const data = takesOutput ? withText(lines, `${lines.text}\n`) : UNKNOWN;
    for (const target of leavesOf(runspace.evaluate(file, { ...context, captured: true }))) {
      if (/^nul$/i.test(target.text)) continue;
      inEachLocation(runspace, context, undefined, (launch) => {
        launch.write(asPath(target), data, appends ? ["append"] : []);
        return NOTHING;
      });
    }
  }
}

export function runCommand(
  runspace: Runspace,
  node: SyntaxOf<"command">,
  input: Item | undefined,
  context: PipeContext,
): Item {
  const quiet = { ...context, captured: true, succeeds: false };
  const name = runspace.evaluate(node.name, quiet);
  const args = node.args.flatMap((arg) => evaluateArgument(runspace, arg, quiet));
  const invocation = { args, input, isDotted: node.isDotted };
  return runAnyOf(runspace, optionsOf(name), (command) => dispatch(runspace, command, invocation, context, 0));
}

function evaluateArgument(runspace: Runspace, { name, value, isSplatted }: Argument, context: PipeContext): Given[] {
  const item = value && runspace.evaluate(value, context);
  if (!item || !isSplatted) return [{ name, value: item }];
  const tables = optionsOf(item).flatMap(({ entries }) => entries ?? []);
  if (tables.length === 0) return (item.elements ?? [item]).map((element) => ({ value: element }));
  const keys = new Set(tables.flatMap((table) => [...table.keys()]));
  return [...keys].map((key) => ({ name: key, value: either(tables.map((table) => table.get(key) ?? NOTHING)) }));
}

function runAnyOf<Choice>(runspace: Runspace, choices: readonly Choice[], run: (choice: Choice) => Item): Item {
  const [only] = choices;
  if (only !== undefined && choices.length === 1) return run(only);
  return runspace.variables.oneOf(choices.map((choice) => () => run(choice)));
}

function dispatch(runspace: Runspace, command: Item, call: ScriptInputs, context: PipeContext, aliases: number): Item {
  if (command === NOTHING) return NOTHING;
  if (command.script) return runspace.invoke(command.script, call, context);
  // A cmdlet may be named with its module.
  const name = command.text.toLowerCase().replace(/^[a-z][\w.]*\\(?=[a-z]+-\w+$)/, "");
  const definitions = runspace.definitions.get(name) ?? [];
  const cmdlet = knownCmdlets().get(name);
  const meanings = definitions.map(
    (definition) => () => dispatch(runspace, aliases < MAX_ALIASES ? definition : UNKNOWN, call, context, aliases + 1),
  );
  // The definition may not have run, so it does not excuse what the name usually means.
  if (meanings.length === 0 || cmdlet || isKnownProgram(name)) {
    meanings.push(() => runUsual(runspace, name, command, cmdlet, call, context));
  }
  return runAnyOf(runspace, meanings, (meaning) => meaning());
}

function runUsual(
  runspace: Runspace,
  name: string,
  command: Item,
  cmdlet: Cmdlet | undefined,
  call: ScriptInputs,
  context: PipeContext,
): Item {
  const { args = [], input } = call;
  if (cmdlet && !meansProgram(runspace, name, cmdlet, call)) return runCmdlet(runspace, cmdlet, call, context);
  const isScript = /\.psm?1$/.test(name) || command.type === "profile" || (call.isDotted && hasGaps(name));
  if (isScript) return runScriptFile(runspace, command, call, context);
  const guess = isKnownProgram(name) ? undefined : guessCmdlet(command.text.slice(-name.length));
  if (guess) return runCmdlet(runspace, guess, call, context);
  // Another PowerShell takes a script block as its code.
  const takesBlock = /(?:^|[\\/])(?:pwsh|powershell)(?:\.exe)?$/.test(name);
  const script = takesBlock ? args.find(({ value }) => value?.script)?.value?.script : undefined;
  if (script) return runspace.invoke(script, { input }, context);
  const words = wordsOf(args).map((word) => (word.script ? { text: ANY_TEXT } : word));
  return runProgram(runspace, [command, ...words], input, context);
}

/** Goes by the arguments, since the same text may run in PowerShell 5.1 or 7, and on any system. */
function meansProgram({ scope }: Runspace, name: string, cmdlet: Cmdlet, { args = [], input }: ScriptInputs): boolean {
  if (!ALSO_A_PROGRAM.test(name) && !USUALLY_A_PROGRAM.test(name)) return false;
  const { strangers } = bind(args, cmdlet);
  const isForeign = ({ name: parameter, value }: Given): boolean =>
    parameter === undefined
      ? /^(?:--?[\w-]+|(?:\/[a-z])+)$/i.test(value?.text ?? "")
      : parameter.length <= 3 && strangers.includes(parameter.toLowerCase());
  if (args.some(isForeign)) return true;
  const isSpeltOut = args.some((arg) => arg.name !== undefined && arg.name.length >= 3);
  if (USUALLY_A_PROGRAM.test(name)) return name === "sc" ? /^[a-z]+$/i.test(args[0]?.value?.text ?? "") : !isSpeltOut;
  return !isWindowsPlace(scope.world) && !isSpeltOut && !input && args.some((arg) => arg.name !== undefined);
}
