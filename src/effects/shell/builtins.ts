import { posix } from "node:path";
import { ANY_TEXT } from "../gaps.ts";
import type { Launch } from "../programs/launch.ts";
import { Options } from "../programs/options.ts";
import { formatted } from "../programs/tables/machine/text.ts";
import { contentOf, EMPTY, joined, type ShellValue, split, UNKNOWN, withText } from "../programs/value.ts";
import { type ExitStates, eitherWay, type State, union, withVariable } from "./state.ts";
import { lookUp } from "./variables.ts";

/** A builtin's view of the shell that it changes. */
export interface BuiltinCall {
  readonly args: readonly ShellValue[];
  readonly state: State;
  readonly launch: Launch;
  /** Runs source in this very shell. */
  evaluate(source: string, state: State): ExitStates;
  /** Runs a command, passing over functions. */
  dispatch(argv: readonly ShellValue[]): ExitStates;
  /** Keeps the code of a trap or an alias, to be read when the script ends. */
  defer(source: string): void;
  /** Leaves the innermost loop or function. */
  leave(state: State): void;
  declareLocal(name: string): void;
}

/** Gives `undefined` if this use does not change the shell. The program tables then read it. */
type Builtin = (builtin: BuiltinCall) => ExitStates | undefined;

/** Shell state that is kept among the variables, under names that no script can assign. */
export const EXIT_ON_ERROR = "-e";
const FOLDER_STACK = "-dirs";

const NOWHERE: ExitStates = { ok: [], failed: [] };

function operandsOf(args: readonly ShellValue[], values: readonly string[] = []): ShellValue[] {
  return new Options(args, { values: new Set(values) }).operands;
}

function changeFolder({ state, launch }: BuiltinCall, folder: ShellValue, from = state): ExitStates {
  launch.enter(folder);
  const { cwd } = launch;
  const moved = { ...withVariable(from, "OLDPWD", [{ text: state.cwd ?? ANY_TEXT }]), cwd };
  // If the folder may be missing, whatever follows may run where the shell was.
  return { ok: [moved], failed: launch.isInKnownFolder() ? [] : [state] };
}

const cd: Builtin = (builtin) => {
  const { args, state, launch } = builtin;
  const [folder] = operandsOf(args).filter(({ text }) => !/^\/d$/i.test(text));
  const variable = folder === undefined ? "HOME" : folder.text === "-" ? "OLDPWD" : undefined;
  return changeFolder(builtin, variable ? joined(lookUp(variable, state, launch.world)) : (folder ?? UNKNOWN));
};

const pushd: Builtin = (builtin) => {
  const { args, state } = builtin;
  const stack = [{ text: state.cwd ?? ANY_TEXT }, ...(state.variables.get(FOLDER_STACK) ?? []).slice(0, 32)];
  const [folder = UNKNOWN] = operandsOf(args).filter(({ text }) => !text.startsWith("+"));
  return changeFolder(builtin, folder, withVariable(state, FOLDER_STACK, stack));
};

const popd: Builtin = (builtin) => {
  const [folder = UNKNOWN, ...rest] = builtin.state.variables.get(FOLDER_STACK) ?? [];
  return changeFolder(builtin, folder, withVariable(builtin.state, FOLDER_STACK, rest));
};

/** The caller has made the literal assignments. This makes those that an expansion produced, as in `export $(cat a)`. */
const declare =
  (isLocal: boolean): Builtin =>
  ({ args, state, declareLocal }) => {
    let next = state;
    for (const arg of operandsOf(args)) {
      const [name = "", ...value] = arg.text.split("=");
      if (isLocal) declareLocal(name);
      if (value.length > 0) next = withVariable(next, name, [withText(arg, value.join("="))]);
      // `declare -n` makes a reference to another variable, which is not followed.
      if (args.some(({ text }) => /^-\w*n/.test(text))) next = withVariable(next, name, [UNKNOWN]);
    }
    return { ok: [next], failed: [] };
  };

const read: Builtin = ({ args, state, launch }) => {
  const options = new Options(args, { values: new Set(["-p", "-d", "-n", "-N", "-t", "-u", "-a"]) });
  const names = [...options.operands, ...options.all("-a")].map(({ text }) => text);
  const input = launch.stdin ?? UNKNOWN;
  const lines = names.length === 1 && !options.has("-a -u") ? split(input, /[\n\0]/) : [withText(input, ANY_TEXT)];
  const assign = (line: ShellValue): State =>
    (names.length > 0 ? names : ["REPLY"]).reduce((next, name) => withVariable(next, name, [line]), state);
  const states = union((lines.length > 0 && lines.length <= 8 ? lines : [withText(input, ANY_TEXT)]).map(assign));
  return eitherWay(states);
};

const mapfile: Builtin = ({ args, state, launch }) => {
  const name = operandsOf(args, ["-d", "-n", "-s", "-u"]).at(-1)?.text ?? "MAPFILE";
  return eitherWay([withVariable(state, name, split(launch.stdin ?? UNKNOWN, /\n/))]);
};

const set: Builtin = ({ args, state }) => {
  const words = args.map(({ text }) => text);
  const dashes = words.indexOf("--");
  let next = state;
  if (dashes >= 0 || /^[^-+]/.test(words[0] ?? "")) next = withVariable(next, "@", args.slice(dashes + 1));
  const sign = words.find((word) => /^[-+][a-z]*e/.test(word))?.[0];
  if (sign) next = withVariable(next, EXIT_ON_ERROR, sign === "-" ? [EMPTY] : []);
  return { ok: [next], failed: [] };
};

const evaluate: Builtin = ({ args, state, launch, evaluate }) => {
  const code = joined(args, " ");
  const source = isSettings(code) ? "" : contentOf(code);
  if (source?.trim() === "") return eitherWay([state]);
  launch.mark("evaluates");
  return runHere(launch, code, source === undefined ? undefined : evaluate(source, state), state);
};

const source: Builtin = ({ args: [file = UNKNOWN, ...args], state, launch, evaluate }) => {
  const loaded = launch.load(file);
  const code = loaded && isSettings(loaded) ? EMPTY : loaded;
  // A file of settings may hold keys, so sourcing it counts as reading it.
  if (!code && isSettingsFile(file.text)) launch.read(file);
  const text = code && contentOf(code);
  if (text === undefined) return runHere(launch, code ?? EMPTY, undefined, state);
  // These hold only while the file runs.
  const own: [string, ShellValue[]][] = [["BASH_SOURCE", [file]]];
  if (args.length > 0) own.push(["@", args]);
  const entered = own.reduce((next, [name, values]) => withVariable(next, name, values), state);
  const restore = (inner: State): State =>
    own.reduce((next, [name]) => withVariable(next, name, state.variables.get(name) ?? [UNKNOWN]), inner);
  const { ok, failed } = evaluate(text, entered);
  return runHere(launch, code ?? EMPTY, { ok: ok.map(restore), failed: failed.map(restore) }, state);
};

function isSettingsFile(path: string): boolean {
  return /^\.env|\.env$/.test(posix.basename(path));
}

/** Whether the code is lines of a `.env` file. They pass as `source .env` does. */
function isSettings(code: ShellValue): boolean {
  const { sources = [], downloaded } = code;
  const isFromSettings = sources.length > 0 && sources.every(({ typed }) => isSettingsFile(typed));
  return isFromSettings && !downloaded && code.text.trim() === ANY_TEXT;
}

function runHere(launch: Launch, code: ShellValue, outcome: ExitStates | undefined, state: State): ExitStates {
  if (code.downloaded) launch.mark("downloaded");
  if (contentOf(code) === undefined) launch.mark("dynamic");
  launch.emit({ kind: "run", traits: launch.marks, path: launch.script });
  return outcome ?? eitherWay([state]);
}

const leave: Builtin = ({ state, leave }) => {
  leave(state);
  return NOWHERE;
};

const passOn: Builtin = ({ args, dispatch }) => {
  const options = new Options(args, { values: new Set(["-a"]), leading: true });
  return dispatch(options.has("-v -V") ? [{ text: "which" }, ...options.operands] : options.operands);
};

const forget =
  (namesOf: (args: readonly ShellValue[]) => readonly ShellValue[]): Builtin =>
  ({ args, state }) =>
    eitherWay([namesOf(args).reduce((next, { text }) => withVariable(next, text, [UNKNOWN]), state)]);

/** The commands that change the shell itself. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ["cd", cd],
  ["pushd", pushd],
  ["popd", popd],
  ["export", declare(false)],
  ["readonly", declare(false)],
  ["declare", declare(true)],
  ["typeset", declare(true)],
  ["local", declare(true)],
  ["unset", forget(operandsOf)],
  ["getopts", forget((args) => [...args.slice(1, 2), { text: "OPTARG" }])],
  ["read", read],
  ["mapfile", mapfile],
  ["readarray", mapfile],
  ["set", set],
  ["eval", evaluate],
  ["source", source],
  [".", source],
  ["exit", () => NOWHERE],
  ["return", leave],
  ["break", leave],
  ["continue", leave],
  ["command", passOn],
  ["builtin", passOn],
  ["exec", passOn],
  [
    "shift",
    ({ args, state }) => {
      const count = Number(args[0]?.text ?? 1);
      const rest = count >= 0 ? state.variables.get("@")?.slice(count) : undefined;
      return eitherWay([withVariable(state, "@", rest ?? [UNKNOWN])]);
    },
  ],
  [
    "printf",
    ({ args: [option, name, ...rest], state, launch }) =>
      option?.text === "-v" && name
        ? eitherWay([withVariable(state, name.text, [formatted(launch, rest)])])
        : undefined,
  ],
  [
    "trap",
    ({ args, state, defer }) => {
      const [action, signal] = operandsOf(args);
      if (action && signal && action.text !== "-") defer(action.text);
      return eitherWay([state]);
    },
  ],
  [
    "alias",
    ({ args, state, defer }) => {
      for (const { text } of args) if (text.includes("=")) defer(text.slice(text.indexOf("=") + 1));
      return eitherWay([state]);
    },
  ],
]);
