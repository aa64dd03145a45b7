import type { Language } from "../../scope.ts";
import type { Trait } from "../../traits.ts";
import { TOOL_ROWS } from "../tables/index.ts";
import { remembering, singular, wordsOf } from "../words.ts";
import { fitsName, type ToolRow } from "./row.ts";
import {
  ALSO_NOUNS,
  COMPOUNDS,
  CONJUNCTIONS,
  FILE_THINGS,
  FILLERS,
  LANGUAGES,
  MAJOR_THINGS,
  MINOR_THINGS,
  PARTICLES,
  PASSING_THINGS,
  PREPOSITIONS,
  VERBS,
  type VerbClass,
} from "./vocabulary.ts";

/** What a tool does, going by the words of its name and of its arguments. */
export interface ToolMeaning {
  readonly words: readonly string[];
  readonly verb: string | undefined;
  readonly act: VerbClass | undefined;
  /** The noun that it acts on. */
  readonly thing: string | undefined;
  /** Whether it acts on whole files, if it is given paths: `delete_file` and `delete`, but not `delete_lines`. */
  readonly onFiles: boolean;
  readonly traits: readonly Trait[];
  readonly language: Language | undefined;
}

/** From the mildest to the gravest. */
const GRAVITY: readonly (VerbClass | undefined)[] = [
  ...(["lists", "reads", undefined, "runs", "changes", "copies", "writes"] as const),
  ...(["moves", "sends", "removes", "pays", "destroys"] as const),
];

export function gravityOf(act: VerbClass | undefined): number {
  return GRAVITY.indexOf(act);
}

export function onlyLooks(act: VerbClass | undefined): boolean {
  return act === "reads" || act === "lists";
}

/** Whether a row needs nothing but a name. Such rows also apply to an operation's name and to a description's opening. */
export function isAboutName({ service, given, only, lifts }: ToolRow): boolean {
  return !service && !given && !only && !lifts;
}

const NAME_ROWS = TOOL_ROWS.filter(isAboutName);

export const meaningOfName = remembering((name): ToolMeaning => {
  const words = withImpliedVerb(joinCompounds(wordsOf(name)));
  const at = verbPosition(words);
  const verb = words[at];
  const act = VERBS.get(verb ?? "");
  const thing = thingOf(words, at);
  const traits = NAME_ROWS.flatMap((row) => (fitsName(row, { words, verb, act, thing }, []) ? (row.adds ?? []) : []));
  if (act !== undefined && !onlyLooks(act)) traits.push("changes");
  if (act === "destroys" || act === "removes") traits.push("removes");
  if (isFinal(words, at, thing, traits)) traits.push("destroys");
  return {
    words,
    verb,
    act,
    thing,
    onFiles: thing === undefined || FILE_THINGS.has(thing),
    traits: [...new Set(traits)],
    language: words.map((word) => LANGUAGES.get(word)).find(Boolean),
  };
});

/**
 * A name without a known verb may still imply one: by its last word, as in `alerts_off`, or by a prefix. To `reinstall`
 * or `unban` is as grave as to `install` or `ban`.
 */
function withImpliedVerb(words: string[]): string[] {
  if (words.some((word) => VERBS.has(word))) return words;
  const particle = PARTICLES.get(words.at(-1) ?? "");
  if (particle !== undefined) return [...words.slice(0, -1), particle];
  return words.map((word) =>
    /^(?:re|un|de)/.test(word) && VERBS.get(word.slice(2)) === "changes" ? word.slice(2) : word,
  );
}

/** Whether a removal cannot be undone, going by its verb and by what it removes. */
function isFinal(
  words: readonly string[],
  verbAt: number,
  thing: string | undefined,
  traits: readonly Trait[],
): boolean {
  const act = words[verbAt] === "flush" ? "removes" : VERBS.get(words[verbAt] ?? "");
  if ((act !== "destroys" && act !== "removes") || traits.includes("stops_process")) return false;
  if (PASSING_THINGS.has(thing ?? "")) return false;
  if (words.includes("all") || words.includes("everything")) return true;
  return act === "destroys" ? !MINOR_THINGS.has(thing ?? "") : MAJOR_THINGS.has(thing ?? "");
}

function joinCompounds(words: readonly string[]): string[] {
  const joined: string[] = [];
  for (const word of words) {
    const compound = COMPOUNDS.get(`${joined.at(-1)} ${singular(word)}`);
    if (compound) joined.pop();
    joined.push(compound ?? word);
  }
  return joined;
}

/** The index of the first verb, unless it serves as a noun (`email_list`) or a graver one follows (`find_and_delete`). */
function verbPosition(words: readonly string[]): number {
  const gravity = (index: number): number => gravityOf(VERBS.get(words[index] ?? ""));
  let found = -1;
  for (const [index, word] of words.entries()) {
    if (!VERBS.has(word)) continue;
    const isJoined = CONJUNCTIONS.has(words[index - 1] ?? "") && gravity(index) > gravity(found);
    const isPlainVerb =
      !ALSO_NOUNS.has(word) || (index === words.length - 1 && /^(list|search|status|info)$/.test(word));
    const followsSubject =
      ALSO_NOUNS.has(words[found] ?? "") && isPlainVerb && (found > 0 || index === words.length - 1);
    if (found < 0 || isJoined || followsSubject) found = index;
  }
  return found;
}

/** The noun that the verb acts on: the last of those after it, else the last before it. */
function thingOf(words: readonly string[], verbAt: number): string | undefined {
  const after = words.slice(verbAt + 1);
  const end = after.findIndex((word) => PREPOSITIONS.has(word));
  const nouns = [...words.slice(0, Math.max(verbAt, 0)), ...(end < 0 ? after : after.slice(0, end))];
  return nouns.map(singular).findLast((word) => !FILLERS.has(word) && !CONJUNCTIONS.has(word));
}
