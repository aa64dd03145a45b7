import { posix } from "node:path";
import type { ParameterExpansionPart, Word } from "unbash";
import { matchesWildcard } from "../../base/wildcard.ts";
import { ANY_TEXT, hasGaps, SOME_NAME } from "../gaps.ts";
import { EMPTY, isSecretName, joined, NAME, type ShellValue, UNKNOWN, withText } from "../programs/value.ts";
import type { World } from "../world.ts";
import type { State } from "./state.ts";

/** `${a#b}` tries every length, so a longer value becomes unknown instead. */
const MAX_TRIMMED_CHARS = 512;

/** A variable's values: as the script set them, or as any shell of this user would have them. */
export function lookUp(name: string, state: State, { place }: World): readonly ShellValue[] {
  if (/^[1-9]\d*$/.test(name)) return [state.variables.get("@")?.[Number(name) - 1] ?? UNKNOWN];
  const own = state.variables.get(name === "*" ? "@" : name);
  if (own) return own;
  if (/^(?:[$!?#]|RANDOM|PPID|BASHPID|UID|SECONDS|HOSTNAME)$/.test(name)) return [NAME];
  const usual: Readonly<Record<string, string | null | undefined>> = {
    HOME: place.home,
    PWD: state.cwd,
    USER: posix.basename(place.home),
    TMPDIR: "/tmp",
    IFS: " \t\n",
    SHELL: "/bin/sh",
    PYTHON: "python",
    NODE: "node",
    MAKE: "make",
    CC: "cc",
    CXX: "c++",
    EDITOR: "vi",
    PAGER: "less",
    AUTOSPEC_HOME: place.guardPaths[0],
  };
  const text = Object.hasOwn(usual, name) ? usual[name] : undefined;
  return [text ? { text } : isSecretName(name) ? { text: ANY_TEXT, secret: true } : UNKNOWN];
}

/** The values of `${…}`. `expand` gives the value of a word inside it, and records that word's effects. */
export function expandParameter(
  { parameter, prefix, index, operation }: ParameterExpansionPart,
  find: (name: string) => readonly ShellValue[],
  expand: (word: Word) => ShellValue,
): readonly ShellValue[] {
  const key = index && expand(index).text;
  const all = prefix === "!" ? find(joined(find(parameter)).text) : find(parameter);
  const isList = key === "@" || key === "*" || parameter === "@" || parameter === "*";
  const values = isList ? all : [all[Number(key ?? 0)] ?? UNKNOWN];
  const each = (change: (text: string) => string): ShellValue[] =>
    values.map((value) => withText(value, change(value.text)));
  if (prefix === "#") return [NAME];
  switch (operation?.type) {
    case undefined:
      return values;
    case "Default":
      return withDefault(
        isMissingArgument(parameter, find("@")) ? [EMPTY] : values,
        operation.operator,
        expand(operation.operand),
      );
    case "Remove": {
      const pattern = expand(operation.operand).text;
      return each((text) => trimmed(text, operation.operator, pattern));
    }
    case "Replace": {
      const [pattern, replacement] = [expand(operation.pattern).text, expand(operation.replacement).text];
      if (
        /^$|[*?[]/.test(pattern) ||
        hasGaps(pattern) ||
        operation.operator.length > 1 !== (operation.operator === "//")
      ) {
        return each(() => ANY_TEXT);
      }
      const replace = operation.operator === "//" ? "replaceAll" : "replace";
      return each((text) =>
        text.length * replacement.length > 1e6 ? ANY_TEXT : text[replace](pattern, () => replacement),
      );
    }
    case "Slice": {
      const start = Number(expand(operation.offset).text);
      const end = operation.length ? start + Number(expand(operation.length).text) : Number.POSITIVE_INFINITY;
      if (!(start >= 0 && end >= start) || isList) return [UNKNOWN];
      return values.map(({ text }) => (hasGaps(text) ? UNKNOWN : { text: text.slice(start, end) }));
    }
    case "CaseModification":
      return each((text) => (operation.operator === ",," ? text.toLowerCase() : ANY_TEXT));
    default:
      return each(() => ANY_TEXT);
  }
}

/** Whether a parameter such as `$2` lies past the last argument. A gap or a wildcard may stand for any number of them. */
function isMissingArgument(parameter: string, args: readonly ShellValue[]): boolean {
  return Number(parameter) > args.length && !args.some(({ text, glob }) => glob || hasGaps(text));
}

function withDefault(values: readonly ShellValue[], operator: string, fallback: ShellValue): readonly ShellValue[] {
  const { text } = joined(values);
  if (operator.endsWith("?")) return values;
  if (operator.endsWith("+")) return [text === "" ? { text } : fallback];
  if (text === "") return operator.startsWith(":") ? [fallback] : values;
  // An unknown variable may be unset. If the default is an absolute path, as in `${DIR:-/srv}`, judge by that.
  return text === ANY_TEXT && /^(?!\/tmp\b)[/~]/.test(fallback.text) ? [fallback] : values;
}

function trimmed(text: string, operator: string, pattern: string): string {
  const fromStart = operator.startsWith("#");
  if (operator === "##" && pattern === "*/") return posix.basename(text).replaceAll(ANY_TEXT, SOME_NAME);
  if (text.length > MAX_TRIMMED_CHARS || hasGaps(pattern) || /[?[]/.test(pattern)) return ANY_TEXT;
  const lengths = Array.from({ length: text.length + 1 }, (_, length) => length);
  const cut = (operator.length === 2 ? lengths.reverse() : lengths).find((length) =>
    matchesWildcard(pattern, fromStart ? text.slice(0, length) : text.slice(text.length - length)),
  );
  if (cut === undefined) return text;
  return fromStart ? text.slice(cut) : text.slice(0, text.length - cut);
}
