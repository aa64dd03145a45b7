import type { Assignment, Command, Redirection, SyntaxNode } from "unbash";
import { Launch } from "../programs/launch.ts";
import { isKnownProgram, startProgram } from "../programs/start.ts";
import { EMPTY, joined, type ShellValue, UNKNOWN } from "../programs/value.ts";
import type { Range } from "../scope.ts";
import { BUILTINS } from "./builtins.ts";
import { Redirections } from "./redirections.ts";
import { parseMore, rangeOf, type Shell, type ShellContext, type ShellFunction, settingOf, unbash } from "./shell.ts";
import { combined, type ExitStates, eitherWay, type State, union, withVariable } from "./state.ts";
import { lookUp } from "./variables.ts";
import { type WordSurroundings, Words } from "./words.ts";

/** A function that calls itself is followed once as written, and once more with unknown arguments. */
const MAX_REENTRIES = 2;

/** What the words at `range` need to run their substitutions. In re-parsed text, effects point at all of `range`. */
export function surroundingsOf(shell: Shell, range: Range, context: ShellContext): WordSurroundings {
  let pinned = context.range;
  const around: WordSurroundings = {
    scope: shell.scope,
    capture(script, state, stdin = context.stdin) {
      if (!script) {
        shell.scope.emit({ kind: "unreadable", detail: "a substitution is nested too deeply" }, range);
        return UNKNOWN;
      }
      const stdout: ShellValue[] = [];
      const inner = script.source === undefined ? pinned : range;
      shell.run(script, [state], { ...context, stdin, stdout, range: inner, exits: undefined, tested: true });
      return joined(stdout);
    },
    scan(node, state) {
      unbash().forEachChild(node, (child: SyntaxNode) => {
        if (child.type === "Script") around.capture(child, state);
        else around.scan(child, state);
      });
    },
    parseWord(text) {
      pinned = range;
      const command = parseMore(shell, `: ${text}`).commands[0]?.command;
      const word = command?.type === "Command" ? command.args[0] : undefined;
      return word?.type === "Word" ? word : undefined;
    },
  };
  return around;
}

export function runCommand(shell: Shell, node: Command, state: State, context: ShellContext): ExitStates {
  const range = rangeOf(node, context);
  const around = surroundingsOf(shell, range, context);
  const words = new Words(around, state);
  const argv = node.name ? words.commandFields(node.name) : [];
  const declares = /^(?:export|local|declare|typeset|readonly)$/.test(argv[0]?.text ?? "");
  let assigned = state;
  for (const part of node.prefix) {
    if (part.type === "Assignment") assigned = assign(part, assigned, new Words(around, assigned), shell);
  }
  // Assignments in front of a command apply to that command only.
  let next = argv.length === 0 ? assigned : state;
  for (const arg of node.args) {
    if (arg.type === "Word") for (const field of words.fields(arg)) argv.push(field);
    else if (!declares)
      argv.push(arg.value.type === "Word" ? joined([{ text: `${arg.name}=` }, words.value(arg.value)]) : UNKNOWN);
    else {
      next = assign(arg, next, words, shell);
      argv.push({ text: arg.name });
    }
  }
  const name = argv[0]?.text;
  return redirected(shell, node.redirects, { name, range, words, state }, context, (inner) => {
    if (name === undefined) {
      // `$(< file)` prints the file.
      if (inner.stdin !== context.stdin) inner.stdout?.push(inner.stdin ?? EMPTY);
      return eitherWay([next]);
    }
    const definitions = shell.functions.get(name) ?? [];
    const outcomes = definitions.map((definition) => callFunction(shell, definition, argv, assigned, inner, range));
    // The function's definition may lie in a branch that was not taken, so the program of that name is read too.
    if (outcomes.length === 0 || BUILTINS.has(name) || isKnownProgram(name)) {
      outcomes.push(dispatch(shell, argv, name === "eval" ? assigned : next, inner, range, assigned));
    }
    return combined(outcomes);
  });
}

interface Redirected {
  readonly name: string | undefined;
  readonly range: Range;
  readonly words: Words;
  readonly state: State;
}

/** Runs `body` with its input and output where the redirections put them. */
export function redirected(
  shell: Shell,
  list: readonly Redirection[],
  { name, range, words, state }: Redirected,
  context: ShellContext,
  body: (context: ShellContext) => ExitStates,
): ExitStates {
  if (list.length === 0) return body(context);
  const redirections = new Redirections(list, words, new Launch(name, settingOf(shell, range, state, context)));
  const stdout = redirections.takesStdout ? [] : context.stdout;
  const outcome = body({ ...context, stdin: redirections.stdin ?? context.stdin, stdout });
  redirections.finish(redirections.takesStdout ? joined(stdout ?? []) : EMPTY);
  return outcome;
}

function assign({ name, value, append, index }: Assignment, state: State, words: Words, { scope }: Shell): State {
  const before = append || index ? lookUp(name, state, scope.world) : [];
  scope.spend(before.length + state.variables.size / 4);
  if (index) words.value(index);
  if (value.type === "ArrayValue") {
    return withVariable(state, name, [...before, ...value.elements.flatMap((element) => words.fields(element))]);
  }
  const given = words.value(value);
  return withVariable(state, name, index ? [UNKNOWN, ...before, given] : [joined([...before.slice(0, 1), given])]);
}

/** `own` is the state with the variables that were set for this command alone. */
function dispatch(
  shell: Shell,
  argv: readonly ShellValue[],
  state: State,
  context: ShellContext,
  range: Range,
  own: State,
): ExitStates {
  const setting = { ...settingOf(shell, range, own, context), assignments: assignmentsIn(own, state) };
  const name = argv[0]?.text ?? "";
  const outcome = BUILTINS.get(name)?.({
    args: argv.slice(1),
    state,
    launch: new Launch(name, setting, argv.slice(1)),
    evaluate: (source, from) => shell.run(parseMore(shell, source), [from], { ...context, range }),
    dispatch: (inner) => dispatch(shell, inner, state, context, range, own),
    defer: (source) => shell.deferred.push({ source, range }),
    leave: (from) => context.exits?.push(from),
    declareLocal: (local) => context.locals?.add(local),
  });
  if (outcome) return outcome;
  const output = startProgram(argv, setting);
  if (output.text !== "") context.stdout?.push(output);
  return eitherWay([state]);
}

/** The variables of `own` that `state` lacks or has otherwise, each as `NAME=value`. */
function assignmentsIn(own: State, state: State): string[] | undefined {
  if (own === state) return undefined;
  const changed = [...own.variables].filter(([name, values]) => state.variables.get(name) !== values);
  return changed.map(([name, values]) => `${name}=${joined(values).text}`);
}

export function callFunction(
  shell: Shell,
  definition: ShellFunction,
  [{ text: name } = EMPTY, ...args]: readonly ShellValue[],
  state: State,
  context: ShellContext,
  range: Range,
): ExitStates {
  const running = context.callers.filter((caller) => caller.name === name);
  if (running[0] && context.forks > running[0].forks) {
    shell.scope.emit({ kind: "run", program: name, traits: ["exhausts"] }, range);
    return eitherWay([state]);
  }
  if (running.length > MAX_REENTRIES) return eitherWay([state]);
  definition.called = true;
  const exits: State[] = [];
  const locals = new Set(["@"]);
  const callers = [...context.callers, { name, forks: context.forks }];
  const entered = withVariable(state, "@", running.length === MAX_REENTRIES ? [UNKNOWN] : args);
  const { ok, failed } = shell.run(definition.body, [entered], {
    ...context,
    range: definition.range,
    exits,
    locals,
    callers,
  });
  const restore = (inner: State): State =>
    [...locals].reduce((next, local) => withVariable(next, local, lookUp(local, state, shell.scope.world)), inner);
  return eitherWay(union(union(ok, failed, exits).map(restore)));
}
