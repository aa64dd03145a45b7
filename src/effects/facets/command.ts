import type { ShellValue } from "../programs/value.ts";
import { GIVEN } from "./facet.ts";
import { longNameOf, SHORT_FLAGS, takesNoValue } from "./vocabulary.ts";

/** The command behind an effect, kept as it came. It is sorted into facets only when something asks for them. */
export interface Command {
  readonly name: string | undefined;
  readonly words: readonly ShellValue[];
  readonly variables: ReadonlyMap<string, readonly ShellValue[]> | undefined;
  readonly stdin?: ShellValue;
  /** The command that ran this one, such as `ssh` or `npm run`. */
  readonly outer: Command | undefined;
  /** The options that take a value, as far as a table knows them. */
  readonly valued: ReadonlySet<string>[];
  /** The folders that it entered and the code that it handed to a reader. Other facets already cover those words. */
  readonly handedOn: string[];
}

export interface SortedWords {
  readonly options: readonly (readonly [name: string, value: ShellValue | typeof GIVEN])[];
  readonly operands: readonly ShellValue[];
}

/** `-auto-approve`, `-TERM` and `-9` are one option each, and `-rf` is two. */
const ONE_OPTION = /^--|^-(?:[a-zA-Z][\w-]+=|\w+-|[a-z]{5,}$|[A-Z][a-z]{3,}|[A-Z]{3,}$|\d+$)/;

/** Sorts words without knowing the program. A wrong guess files a word under another name, but never loses it. */
export function sortWords({ name: program, words, valued }: Command): SortedWords {
  const options: SortedWords["options"][number][] = [];
  const operands: ShellValue[] = [];
  const isValued = (option: string): boolean => valued.some((names) => names.has(option));
  const takesMessage = words.slice(0, 3).some(({ text }) => /^(?:commit|tag|merge|stash)$/.test(text));
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as ShellValue;
    const { text } = word;
    if (text === "--") return { options, operands: [...operands, ...words.slice(index + 1)] };
    const next = words[index + 1];
    const add = (option: string, attached: string | undefined, mayGuess: boolean): void => {
      // `-m` is also a module, a mode or a memory limit.
      const isMessage =
        option === "-m" && (takesMessage || /\s/.test(attached ?? (text === "-m" ? (next?.text ?? "") : "")));
      const name = isMessage ? "message" : longNameOf(program, option.replace(/^-+/, ""));
      const isKnown = text === option && name !== option.replace(/^-+/, "");
      const isLikely = isMessage ? text.endsWith("m") : (mayGuess || isKnown) && !takesNoValue(name);
      const guessed = isLikely && next !== undefined && !next.text.startsWith("-");
      if (attached !== undefined) options.push([name, { ...word, text: attached }]);
      else if (next && (isValued(option) || guessed)) options.push([name, words[++index] as ShellValue]);
      else options.push([SHORT_FLAGS[name] ?? name, GIVEN]);
    };
    if (!/^-[^\s]/.test(text)) operands.push(word);
    else if (isValued(text) || (ONE_OPTION.test(text) && !(/^-[A-Z]+$/.test(text) && isValued(text.slice(0, 2))))) {
      const equals = text.indexOf("=");
      if (equals >= 0) add(text.slice(0, equals), text.slice(equals + 1), false);
      else add(text, undefined, !/^-(?:[A-Z]{3,}|\d+)$/.test(text));
    } else {
      for (let at = 1; at < text.length; at++) {
        const option = `-${text[at]}`;
        const rest = text.slice(at + 1);
        const hasValue = rest !== "" && (isValued(option) || /[^a-zA-Z]/.test(rest));
        add(option, hasValue ? rest : undefined, valued.length === 0 && text.length === 2);
        if (hasValue) break;
      }
    }
  }
  return { options, operands };
}
