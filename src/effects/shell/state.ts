import { type ShellValue, UNKNOWN } from "../programs/value.ts";

/** The working folder and the variables that the shell may have at a point in a script. */
export interface State {
  readonly cwd: string | null;
  /** Each holds a list, as an array does. `@` holds the positional parameters. */
  readonly variables: ReadonlyMap<string, readonly ShellValue[]>;
}

/** The states in which a command may leave the shell. A command that always exits leaves none. */
export interface ExitStates {
  readonly ok: readonly State[];
  readonly failed: readonly State[];
}

/** Past these limits, values become unknown. That keeps the work linear, and is safe: nothing unknown is excused. */
const MAX_STATES = 8;
const MAX_VARIABLES = 128;
const MAX_VALUE_CHARS = 65_536;
const HASHED_CHARS = 16;
const UNKNOWN_LIST = [UNKNOWN];

export function withVariable(state: State, name: string, values: readonly ShellValue[]): State {
  const variables = new Map(state.variables);
  variables.delete(name);
  variables.set(
    name,
    values.map((value) => (value.text.length > MAX_VALUE_CHARS ? UNKNOWN : value)),
  );
  // Drop the oldest variable, so that earlier commands cannot crowd out those of a later one.
  if (variables.size > MAX_VARIABLES) variables.delete(variables.keys().next().value ?? "");
  return { cwd: state.cwd, variables };
}

export function eitherWay(states: readonly State[]): ExitStates {
  return { ok: states, failed: states };
}

export function statesOf({ ok, failed }: ExitStates): readonly State[] {
  return ok === failed ? ok : union(ok, failed);
}

export function combined(outcomes: readonly ExitStates[]): ExitStates {
  if (outcomes.length === 1 && outcomes[0]) return outcomes[0];
  return { ok: union(...outcomes.map(({ ok }) => ok)), failed: union(...outcomes.map(({ failed }) => failed)) };
}

export function union(...lists: readonly (readonly State[])[]): readonly State[] {
  let states: State[] = [];
  for (const state of lists.flat()) {
    if (!states.some((other) => isSame(state, other))) states.push(state);
    if (states.length > MAX_STATES) states = blurred(states);
  }
  return states;
}

/** Fewer states that cover all of these: one for each folder, or one in an unknown folder. */
export function blurred(states: readonly State[], maxFolders = MAX_STATES / 2): State[] {
  const variables = new Map<string, readonly ShellValue[]>();
  const [first, ...others] = [...new Set(states.map((state) => state.variables))];
  for (const [name, values] of first ?? []) {
    variables.set(name, others.every((other) => areSame(other.get(name), values)) ? values : UNKNOWN_LIST);
  }
  for (const other of others) {
    for (const name of other.keys()) if (!variables.has(name)) variables.set(name, UNKNOWN_LIST);
  }
  const folders = [...new Set(states.map(({ cwd }) => cwd))];
  const kept = folders.length > maxFolders ? [...folders.slice(0, maxFolders - 1), null] : folders;
  return kept.map((cwd) => ({ cwd, variables }));
}

export function isSame(a: State, b: State): boolean {
  if (a.cwd !== b.cwd || a.variables.size !== b.variables.size) return false;
  if (a.variables === b.variables) return true;
  if (checksumOf(a.variables) !== checksumOf(b.variables)) return false;
  for (const [name, values] of a.variables) if (!areSame(b.variables.get(name), values)) return false;
  return true;
}

const checksums = new WeakMap<State["variables"], number>();

/**
 * A checksum that makes most comparisons of states cheap. They are compared in pairs at each branch, and differ in few
 * variables.
 */
function checksumOf(variables: State["variables"]): number {
  let sum = checksums.get(variables);
  if (sum !== undefined) return sum;
  sum = 0;
  for (const [name, values] of variables) sum = (sum + hashOfEnd(values[0]?.text ?? "", hashOfEnd(name, 1))) | 0;
  checksums.set(variables, sum);
  return sum;
}

function hashOfEnd(text: string, seed: number): number {
  let hash = seed;
  for (let at = Math.max(text.length - HASHED_CHARS, 0); at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function areSame(a: readonly ShellValue[] | undefined, b: readonly ShellValue[]): boolean {
  return (
    a === b ||
    (a?.length === b.length &&
      a.every((value, index) => {
        const other = b[index];
        return (
          value.text === other?.text &&
          value.downloaded === other.downloaded &&
          value.secret === other.secret &&
          value.processes === other.processes &&
          value.sources?.[0]?.typed === other.sources?.[0]?.typed
        );
      }))
  );
}
