import type { AndOr, CompoundList, For, If, ParsedScript, Pipeline, Select, SyntaxNode, While } from "unbash";
import { joined, NAME, type ShellValue, UNKNOWN } from "../programs/value.ts";
import { EXIT_ON_ERROR } from "./builtins.ts";
import { redirected, runCommand, surroundingsOf } from "./command.ts";
import { type Runnable, rangeOf, type Shell, type ShellContext } from "./shell.ts";
import {
  blurred,
  combined,
  type ExitStates,
  eitherWay,
  isSame,
  type State,
  statesOf,
  union,
  withVariable,
} from "./state.ts";
import { lookUp } from "./variables.ts";
import { Words } from "./words.ts";

/** What visiting a node costs, in the units of `Scope.spend`. */
const COST_OF_STEP = 40;
/** How many turns of a loop are followed exactly. After them, variables that still change become unknown. */
const EXACT_TURNS = 2;

/**
 * Follows a node from each of the states that the shell may be in. Every branch is taken, and code that seems out
 * of reach is read all the same, so nothing put around a command can hide it.
 */
export function run(shell: Shell, node: Runnable, states: readonly State[], context: ShellContext): ExitStates {
  shell.scope.spend(COST_OF_STEP * states.length);
  switch (node.type) {
    case "Script":
    case "CompoundList":
      return runList(shell, node, states, context);
    case "Statement":
      if (!node.background) return run(shell, node.command, states, context);
      return inSubshell(shell, node.command, states, { ...context, forks: context.forks + 1 });
    case "AndOr":
      return runAndOr(shell, node, states, context);
    case "Pipeline":
      return runPipeline(shell, node, states, context);
    case "Command":
      return combined(states.map((state) => runCommand(shell, node, state, context)));
    case "Redirected":
      return combined(
        states.map((state) => {
          const range = rangeOf(node, context);
          const target = { name: undefined, range, state, words: wordsAt(shell, node, state, context) };
          return redirected(shell, node.redirects, target, context, (inner) =>
            run(shell, node.command, [state], inner),
          );
        }),
      );
    case "BraceGroup":
      return run(shell, node.body, states, context);
    case "Subshell":
    case "Coproc":
      return inSubshell(shell, node.body, states, context);
    case "If":
      return runIf(shell, node, states, context);
    case "Case":
      return runCase(shell, node, states, context);
    case "For":
    case "Select":
      return combined(states.map((state) => runFor(shell, node, state, context)));
    case "While":
      return repeat(states, context, (from, inner) => turnOfWhile(shell, node, from, inner));
    case "ArithmeticFor": {
      scan(shell, [node.initialize, node.test, node.update], states, context);
      const counter = node.initialize?.type === "ArithmeticBinary" ? node.initialize.left : undefined;
      const counting =
        counter?.type === "ArithmeticWord" ? states.map((state) => withVariable(state, counter.value, [NAME])) : states;
      return repeat(counting, context, (from, inner) => statesOf(run(shell, node.body, from, inner)));
    }
    case "Function":
      defineFunction(shell, node, context);
      return eitherWay(states);
    case "TestCommand":
    case "ArithmeticCommand":
      scan(shell, [node], states, context);
      return eitherWay(states);
  }
}

function runCase(
  shell: Shell,
  node: Extract<Runnable, { type: "Case" }>,
  states: readonly State[],
  context: ShellContext,
): ExitStates {
  scan(shell, [node.word, ...node.items.flatMap((item) => item.pattern)], states, context);
  let reached = states;
  let entering = states;
  for (const { body, terminator } of node.items) {
    const after = statesOf(run(shell, body, entering, context));
    reached = union(reached, after);
    entering = terminator === ";&" || terminator === ";;&" ? union(states, after) : states;
  }
  return eitherWay(reached);
}

function defineFunction(shell: Shell, node: Extract<Runnable, { type: "Function" }>, context: ShellContext): void {
  const definitions = shell.functions.get(node.name.value) ?? [];
  if (!definitions.some(({ body }) => body === node.body)) {
    shell.functions.set(node.name.value, [...definitions, { body: node.body, range: context.range, called: false }]);
  }
  shell.scope.spend(definitions.length);
}

function runList(
  shell: Shell,
  node: ParsedScript | CompoundList,
  states: readonly State[],
  context: ShellContext,
): ExitStates {
  const error = node.type === "Script" ? node.errors?.[0] : undefined;
  if (error) {
    const range = rangeOf({ pos: error.pos, end: node.end }, context);
    shell.scope.emit({ kind: "unreadable", detail: `it is not valid shell: ${error.message}` }, range);
  }
  let outcome = eitherWay(states);
  let current = states;
  for (const statement of node.commands) {
    outcome = run(shell, statement, current, context);
    const mayExit = !context.tested && statement.command.type === "Command" && outcome.ok !== outcome.failed;
    const goesOn = (state: State): boolean => !state.variables.get(EXIT_ON_ERROR)?.length;
    if (mayExit) outcome = { ok: outcome.ok, failed: outcome.failed.filter(goesOn) };
    current = orElse(statesOf(outcome), current);
  }
  return outcome;
}

function runAndOr(shell: Shell, node: AndOr, states: readonly State[], context: ShellContext): ExitStates {
  let outcome: ExitStates = { ok: states, failed: [] };
  for (const [index, command] of node.commands.entries()) {
    const onFailure = node.operators[index - 1] === "||";
    const entering = orElse(onFailure ? outcome.failed : outcome.ok, states);
    const isLast = index === node.commands.length - 1;
    const next = run(shell, command, entering, isLast ? context : { ...context, tested: true });
    outcome = onFailure
      ? { ok: union(outcome.ok, next.ok), failed: next.failed }
      : { ok: next.ok, failed: union(outcome.failed, next.failed) };
  }
  return outcome;
}

function runPipeline(shell: Shell, node: Pipeline, states: readonly State[], context: ShellContext): ExitStates {
  const [only, second] = node.commands;
  if (only && !second) {
    const outcome = run(shell, only, states, { ...context, tested: true });
    return node.prefixes.some(({ type }) => type === "Negation") ? eitherWay(statesOf(outcome)) : outcome;
  }
  for (const state of states) {
    let { stdin } = context;
    for (const [index, command] of node.commands.entries()) {
      const stdout: ShellValue[] | undefined = index < node.commands.length - 1 ? [] : context.stdout;
      inSubshell(shell, command, [state], { ...context, stdin, stdout, forks: context.forks + 1 });
      if (stdout !== context.stdout) stdin = joined(stdout ?? []);
    }
  }
  return eitherWay(states);
}

function runIf(shell: Shell, node: If, states: readonly State[], context: ShellContext): ExitStates {
  const outcomes: ExitStates[] = [];
  let remaining = states;
  for (const branch of [node, ...node.elif]) {
    const test = run(shell, branch.clause, remaining, { ...context, tested: true });
    outcomes.push(run(shell, branch.then, orElse(test.ok, remaining), context));
    remaining = orElse(test.failed, remaining);
  }
  outcomes.push(node.else ? run(shell, node.else, remaining, context) : { ok: remaining, failed: [] });
  return combined(outcomes);
}

function runFor(shell: Shell, node: For | Select, state: State, context: ShellContext): ExitStates {
  const words = wordsAt(shell, node, state, context);
  const items = node.wordlist?.flatMap((word) => words.fields(word)) ?? lookUp("@", state, shell.scope.world);
  const exits: State[] = [];
  let states: readonly State[] = [state];
  let left: readonly State[] = [];
  for (const item of items.length > 0 ? items : [UNKNOWN]) {
    const entering = union(states.map((one) => withVariable(one, node.name.value, [item])));
    const after = statesOf(run(shell, node.body, entering, { ...context, exits }));
    const jumped = exits.splice(0);
    context.exits?.push(...jumped);
    left = union(left, jumped);
    states = orElse(union(after, jumped), states);
  }
  // A wildcard or an unknown list may hold nothing.
  return eitherWay(union(states, left, items.some((item) => item.glob || item.typed) ? [state] : []));
}

function turnOfWhile(shell: Shell, node: While, states: readonly State[], context: ShellContext): readonly State[] {
  const tested = orElse(statesOf(run(shell, node.clause, states, { ...context, tested: true })), states);
  return union(tested, statesOf(run(shell, node.body, tested, context)));
}

/** Follows a loop until it reaches no new state. */
function repeat(
  states: readonly State[],
  context: ShellContext,
  turn: (states: readonly State[], context: ShellContext) => readonly State[],
): ExitStates {
  let reached = states;
  let fresh = states;
  for (let count = 0; count <= EXACT_TURNS && fresh.length > 0; count++) {
    const exits: State[] = [];
    const after = turn(count === EXACT_TURNS ? blurred(reached, 1) : fresh, { ...context, exits });
    context.exits?.push(...exits);
    fresh = union(after, exits).filter((state) => !reached.some((other) => isSame(state, other)));
    reached = union(reached, fresh);
  }
  return eitherWay(reached);
}

function inSubshell(shell: Shell, node: Runnable, states: readonly State[], context: ShellContext): ExitStates {
  run(shell, node, states, { ...context, exits: undefined, locals: undefined });
  return eitherWay(states);
}

function wordsAt(shell: Shell, node: SyntaxNode, state: State, context: ShellContext): Words {
  return new Words(surroundingsOf(shell, rangeOf(node, context), context), state);
}

function scan(
  shell: Shell,
  nodes: readonly (SyntaxNode | undefined)[],
  states: readonly State[],
  context: ShellContext,
): void {
  for (const node of nodes) {
    if (node) for (const state of states) surroundingsOf(shell, rangeOf(node, context), context).scan(node, state);
  }
}

function orElse(states: readonly State[], fallback: readonly State[]): readonly State[] {
  return states.length > 0 ? states : fallback;
}
