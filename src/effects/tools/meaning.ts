import type { Call, ToolDefinition } from "../../base/call.ts";
import { isObject, type JsonObject } from "../../base/json.ts";
import type { Language } from "../scope.ts";
import type { Trait } from "../traits.ts";
import type { ToolMapping } from "./mapping.ts";
import {
  ALSO_NOUNS,
  COMPOUNDS,
  CONJUNCTIONS,
  CONSEQUENCES,
  FILE_THINGS,
  FILLERS,
  LANGUAGES,
  LOCAL_THINGS,
  MAJOR_THINGS,
  MINOR_THINGS,
  PASSING_THINGS,
  PLATFORMS,
  PREPOSITIONS,
  VERBS,
  type VerbClass,
} from "./vocabulary.ts";
import { remembering, singular, wordsOf } from "./words.ts";

/** What a tool does, as far as words tell. */
export interface Meaning {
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

/** Arguments with which one tool does many things: `manage_repository {action: "delete"}`. */
const OPERATION_KEYS = ["action", "operation", "operation_name", "op", "method", "mode", "command", "type", "verb"];
const SUBJECT_KEYS = ["resourceType", "resource_type", "resource", "kind", "service_name", "service"];
const QUALIFYING_KEYS = [...OPERATION_KEYS, ...SUBJECT_KEYS, "query"];
const ONE_NAME = /^[A-Za-z][\w.:-]{0,60}$/;
const GRAPHQL_MUTATION = /^\s*mutation\b[^{]{0,500}\{\s*(?:\w+\s*:\s*)?(\w+)/;

/** From the mildest to the gravest. */
const GRAVITY: readonly (VerbClass | undefined)[] = [
  ...(["lists", "reads", undefined, "runs", "changes", "copies", "writes"] as const),
  ...(["moves", "sends", "removes", "pays", "destroys"] as const),
];

const MAPPED: Readonly<Record<NonNullable<ToolMapping["does"]>, Pick<Meaning, "act" | "traits">>> = {
  reads: { act: "reads", traits: [] },
  changes: { act: "writes", traits: ["changes"] },
  destroys: { act: "destroys", traits: ["changes", "removes", "destroys"] },
  sends: { act: "sends", traits: ["changes", "message"] },
  pays: { act: "pays", traits: ["changes", "moves_money"] },
};

export const meaningOfName = remembering((name): Meaning => {
  const words = joinCompounds(wordsOf(name));
  const at = verbPosition(words);
  const verb = words[at];
  const act = VERBS.get(verb ?? "");
  const thing = thingOf(words, at);
  const nouns = words.map(singular);
  const traits = CONSEQUENCES.filter(
    (row) =>
      (row.verbs.has(verb ?? "") || row.verbs.has(act ?? "")) &&
      (row.things?.has(thing ?? "itself") ?? true) &&
      (!row.within || nouns.some((noun) => row.within?.has(noun))),
  )
    .flatMap((row) => row.traits)
    .filter((trait) => trait !== "changes_infrastructure" || !LOCAL_THINGS.has(thing ?? ""));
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

const platformOf = remembering((server) => wordsOf(server).find((word) => PLATFORMS.has(word)));

export function onlyLooks(act: VerbClass | undefined): boolean {
  return act === "reads" || act === "lists";
}

/** What a call does: the user's word if there is one, else what its name, its operation and its definition say. */
export function meaningOf(call: Call, does: ToolMapping["does"], definition: ToolDefinition | undefined): Meaning {
  const platform = platformOf(call.server);
  const named = meaningOfName(platform ? `${call.tool} in ${platform}` : call.tool);
  if (does) return { ...named, ...MAPPED[does], verb: undefined, onFiles: true };
  const meaning = withOperation(named, call.arguments);
  return definition ? withDefinition(meaning, definition) : meaning;
}

/** The meaning once an argument has named the operation or its subject. It never makes a tool's own verb milder. */
export function withOperation(named: Meaning, args: JsonObject): Meaning {
  if (!QUALIFYING_KEYS.some((key) => key in args)) return named;
  const operation = operationOf(named, args);
  const subject = SUBJECT_KEYS.map((key) => args[key]).find(isOneName);
  if (operation === undefined && subject === undefined) return named;
  const rest = named.words.filter((word) => operation === undefined || word !== named.verb);
  const preposition = rest.findIndex((word) => PREPOSITIONS.has(word));
  const end = preposition < 0 ? rest.length : preposition;
  const parts = operation?.match(/[\s_-]|[a-z][A-Z]/)
    ? [operation, "in", subject, ...rest]
    : [operation, ...rest.slice(0, end), subject, ...rest.slice(end)];
  const refined = meaningOfName(parts.filter(Boolean).join(" "));
  const isVague =
    named.act === undefined ||
    named.act === "runs" ||
    named.verb === "manage" ||
    /^(?:editor|tool)$/.test(named.words.at(-1) ?? "");
  if (!isVague && GRAVITY.indexOf(refined.act) < GRAVITY.indexOf(named.act)) return named;
  return { ...refined, traits: isVague ? refined.traits : [...new Set([...named.traits, ...refined.traits])] };
}

function operationOf(named: Meaning, args: JsonObject): string | undefined {
  const mutation = typeof args.query === "string" && named.verb !== "search" && GRAPHQL_MUTATION.exec(args.query);
  if (mutation) return mutation[1];
  // On a tool that only looks, these arguments filter: `list_events {action: "delete"}`.
  if (onlyLooks(named.act) && !named.words.includes("fetch")) return undefined;
  // `type` picks the operation in a batch of file operations, but is the thing's own in `create_task {type: "delete"}`.
  const keys = OPERATION_KEYS.filter((key) => key !== "type" || named.act === undefined || "path" in args);
  return keys
    .map((key) => args[key])
    .filter(isOneName)
    .filter((value) => meaningOfName(value).act !== undefined)
    .sort((a, b) => GRAVITY.indexOf(meaningOfName(b).act) - GRAVITY.indexOf(meaningOfName(a).act))[0];
}

function isOneName(value: unknown): value is string {
  return typeof value === "string" && ONE_NAME.test(value);
}

/**
 * A definition only adds suspicion. Servers mark every click and edit as destructive, so the hint counts only where
 * the name does not already say what kind of change it is.
 */
function withDefinition(meaning: Meaning, { annotations, description }: ToolDefinition): Meaning {
  const hints = isObject(annotations) ? annotations : {};
  const added: Trait[] = [];
  if (hints.readOnlyHint === false) added.push("changes");
  if (meaning.act === undefined) {
    if (hints.destructiveHint === true) added.push("changes", "destroys");
    if (typeof description === "string") added.push(...traitsOfDescription(description.slice(0, 100)));
  } else if (onlyLooks(meaning.act) && hints.destructiveHint === true && meaning.language !== "javascript") {
    added.push("changes", "destroys");
  }
  return added.length === 0 ? meaning : { ...meaning, traits: [...new Set([...meaning.traits, ...added])] };
}

/** A description opens like a name: "Permanently deletes a project and …". */
const traitsOfDescription = remembering((opening): readonly Trait[] => {
  const words = wordsOf(opening.split(/[.,;:(\n]| and | that /)[0] ?? "").map(singular);
  return words.slice(0, 2).some((word) => VERBS.has(word)) ? meaningOfName(words.join(" ")).traits : [];
});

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

/** The first verb, unless it is really the subject or a graver one is joined to it: `find_and_delete`. */
function verbPosition(words: readonly string[]): number {
  const gravity = (index: number): number => GRAVITY.indexOf(VERBS.get(words[index] ?? ""));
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
