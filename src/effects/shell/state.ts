import { type ShellValue, UNKNOWN } from "../programs/value.ts";

/** One way that the shell may stand at a point in a script. */
export interface State {
  readonly cwd: string | null;
  /** Each holds a list, as an array does. `@` holds the positional parameters. */
  readonly variables: ReadonlyMap<string, readonly ShellValue[]>;
}

/** The states in which a command may leave the shell. A command that always exits leaves none. */
export interface Outcome {
  readonly ok: readonly State[];
  readonly failed: readonly State[];
}

/** Past these, what differs is forgotten. That keeps the work linear, and what is unknown is never excused. */
const MAX_STATES = 8;
const MAX_VARIABLES = 128;
const MAX_VALUE_CHARS = 65_536;

export function withVariable(state: State, name: string, values: readonly ShellValue[]): State {
  const variables = new Map(state.variables);
  variables.delete(name);
  variables.set(
    name,
    values.map((value) => (value.text.length > MAX_VALUE_CHARS ? UNKNOWN : value)),
  );
  // The oldest goes, so that what came before a command cannot crowd out the command's own.
  if (variables.size > MAX_VARIABLES) variables.delete(variables.keys().next().value ?? "");
  return { cwd: state.cwd, variables };
}

export function eitherWay(states: readonly State[]): Outcome {
  return { ok: states, failed: states };
}

export function statesOf({ ok, failed }: Outcome): readonly State[] {
  return ok === failed ? ok : union(ok, failed);
}

export function combined(outcomes: readonly Outcome[]): Outcome {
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
  for (const name of new Set(states.flatMap((state) => [...state.variables.keys()]))) {
    const values = states[0]?.variables.get(name);
    const agreed = values && states.every((state) => areSame(state.variables.get(name), values));
    variables.set(name, agreed ? values : [UNKNOWN]);
  }
  const folders = [...new Set(states.map(({ cwd }) => cwd))];
  const kept = folders.length > maxFolders ? [...folders.slice(0, maxFolders - 1), null] : folders;
  return kept.map((cwd) => ({ cwd, variables }));
}

export function isSame(a: State, b: State): boolean {
  if (a.cwd !== b.cwd || a.variables.size !== b.variables.size) return false;
  return (
    a.variables === b.variables || [...a.variables].every(([name, values]) => areSame(b.variables.get(name), values))
  );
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
          value.sources?.[0]?.typed === other.sources?.[0]?.typed
        );
      }))
  );
}
