import { matchesWildcard } from "../../base/wildcard.ts";
import type { Options } from "./options.ts";

/**
 * Ways to call a program, separated by commas, such as `volume rm|prune, down -v|--volumes !--help`.
 *
 * - Words match the operands from the first on, in any case. `|` gives alternatives and `*` is any part of a word.
 * - `**` skips any number of operands. Alone, it matches every call.
 * - An option must be given, anywhere; after `!` it must not. `--output=json` also asks for its value.
 */
export type Usages = string;

interface Usage {
  readonly words: readonly (readonly string[])[];
  readonly options: readonly { readonly alternatives: readonly string[]; readonly given: boolean }[];
}

const compiled = new Map<Usages, readonly Usage[]>();

/** The operands that the first matching usage names, or `undefined` if none matches. */
export function matchUsage(usages: Usages, options: Options): string[] | undefined {
  for (const usage of compile(usages)) {
    const words = matchWords(usage.words, options);
    if (words && usage.options.every(({ alternatives, given }) => alternatives.some(isGiven, options) === given)) {
      return words;
    }
  }
  return undefined;
}

function compile(usages: Usages): readonly Usage[] {
  const known = compiled.get(usages);
  if (known) return known;
  const all = usages.split(",").map((usage): Usage => {
    const terms = usage.trim().split(/\s+/);
    const isOption = (term: string): boolean => /^!?[-/]/.test(term);
    return {
      words: terms.filter((term) => !isOption(term)).map((term) => term.split("|")),
      options: terms
        .filter(isOption)
        .map((term) => ({ alternatives: term.replace("!", "").split("|"), given: !term.startsWith("!") })),
    };
  });
  compiled.set(usages, all);
  return all;
}

function isGiven(this: Options, option: string): boolean {
  const [name = "", value] = option.split("=");
  return value === undefined ? this.has(name) : this.all(name).some(({ text }) => matchesWildcard(value, text));
}

function matchWords(words: Usage["words"], { operands, doubtful }: Options): string[] | undefined {
  const named: string[] = [];
  let at = 0;
  let skipping = false;
  for (const alternatives of words) {
    if (alternatives[0] === "**") {
      skipping = true;
      continue;
    }
    for (; ; at++) {
      const text = operands[at]?.text.toLowerCase();
      if (text === undefined) return undefined;
      const matches = alternatives.some((word) => matchesWildcard(word, text));
      if (!matches && !skipping && !doubtful.has(at)) return undefined;
      if (matches || !doubtful.has(at)) named.push(text);
      if (matches) break;
    }
    at++;
    skipping = false;
  }
  return named;
}
