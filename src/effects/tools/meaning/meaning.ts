import type { Call, ToolDefinition } from "../../../base/call.ts";
import { isObject, type JsonObject } from "../../../base/json.ts";
import type { Trait } from "../../traits.ts";
import type { ToolMapping } from "../mapping.ts";
import { TOOL_ROWS } from "../tables/index.ts";
import { remembering, singular, wordsOf } from "../words.ts";
import { gravityOf, isAboutName, meaningOfName, onlyLooks, type ToolMeaning } from "./name.ts";
import { fitsArguments, fitsName, type ToolRow } from "./row.ts";
import { layersOf, plainKey, settingsOf } from "./settings.ts";
import { PREPOSITIONS, VERBS } from "./vocabulary.ts";

/** Arguments with which one tool does many things: `manage_repository {action: "delete"}`. */
const OPERATION_KEY =
  /^(?:action(?:type)?|(?:\w*api)?operation(?:name|id)?|op|(?:http)?method|mode|command|type|verb)$/;
/** Arguments that name the kind of thing that the operation acts on. */
const SUBJECT_KEY = /^(?:resource(?:type)?|kind|service(?:name)?|object(?:type)?)$/;
const isQualifying = remembering(
  (key) => key === "query" || [OPERATION_KEY, SUBJECT_KEY].some((one) => one.test(plainKey(key))),
);
const ONE_NAME = /^[A-Za-z][\w.:-]{0,60}$/;
const GRAPHQL_MUTATION = /^\s*mutation\b[^{]{0,500}\{\s*(?:\w+\s*:\s*)?(\w+)/;

const MAPPED: Readonly<Record<NonNullable<ToolMapping["does"]>, Pick<ToolMeaning, "act" | "traits">>> = {
  reads: { act: "reads", traits: [] },
  changes: { act: "writes", traits: ["changes"] },
  destroys: { act: "destroys", traits: ["changes", "removes", "destroys"] },
  sends: { act: "sends", traits: ["changes", "message"] },
  pays: { act: "pays", traits: ["changes", "moves_money"] },
};

const CALL_ROWS = TOOL_ROWS.filter((row) => !isAboutName(row));

/** What a call does: the user's mapping if there is one, else what its name, its arguments and its definition say. */
export function meaningOf(call: Call, does: ToolMapping["does"], definition: ToolDefinition | undefined): ToolMeaning {
  const named = meaningOfName(call.tool);
  if (does) return { ...named, ...MAPPED[does], verb: undefined, onFiles: true };
  const meaning = layersOf(call.arguments).reduce(withOperation, named);
  return withRows(definition ? withDefinition(meaning, definition) : meaning, call);
}

/** The rows whose conditions on names hold, by server and tool. They are cached, because every call needs them. */
const openRows = remembering((server) => {
  const serverWords = wordsOf(server);
  return remembering((name): ToolRow[] => CALL_ROWS.filter((row) => fitsName(row, meaningOfName(name), serverWords)));
});

function withRows(meaning: ToolMeaning, call: Call): ToolMeaning {
  const open = openRows(call.server)(meaning.words.join(" "));
  if (open.length === 0) return meaning;
  const settings = settingsOf(call.arguments);
  const rows = open.filter((row) => fitsArguments(row, settings));
  if (rows.length === 0) return meaning;
  const kept = meaning.traits.filter((trait) => !rows.some((row) => row.lifts?.includes(trait)));
  return { ...meaning, traits: [...new Set([...kept, ...rows.flatMap((row) => row.adds ?? [])])] };
}

/** The meaning once an argument has named the operation or its subject. It never makes a tool's own verb milder. */
export function withOperation(named: ToolMeaning, args: JsonObject): ToolMeaning {
  const keys = Object.keys(args).filter(isQualifying);
  if (keys.length === 0) return named;
  const operation = operationOf(named, args, keys);
  const subject = keys
    .filter((key) => SUBJECT_KEY.test(plainKey(key)))
    .sort((a, b) => Number(/^service/i.test(a)) - Number(/^service/i.test(b)))
    .map((key) => args[key])
    .find(isOneName);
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
    /^(?:editor|tool|services)$/.test(named.words.at(-1) ?? "");
  if (isVague) return refined;
  const graver = gravityOf(refined.act) < gravityOf(named.act) ? named : refined;
  return {
    ...graver,
    traits: [...new Set([...named.traits, ...(onlyLooks(refined.act) && graver === named ? [] : refined.traits)])],
  };
}

function operationOf(named: ToolMeaning, args: JsonObject, keys: readonly string[]): string | undefined {
  const mutation = typeof args.query === "string" && named.verb !== "search" && GRAPHQL_MUTATION.exec(args.query);
  if (mutation) return mutation[1];
  // On a tool that only looks, these arguments filter: `list_events {action: "delete"}`.
  if (onlyLooks(named.act) && !named.words.includes("fetch")) return undefined;
  // `type` picks the operation in a batch of file operations, but is the thing's own in `create_task {type: "delete"}`.
  return keys
    .filter((key) => OPERATION_KEY.test(plainKey(key)))
    .filter((key) => plainKey(key) !== "type" || named.act === undefined || "path" in args)
    .map((key) => args[key])
    .filter(isOneName)
    .filter((value) => meaningOfName(value).act !== undefined)
    .sort((a, b) => gravityOf(meaningOfName(b).act) - gravityOf(meaningOfName(a).act))[0];
}

function isOneName(value: unknown): value is string {
  return typeof value === "string" && ONE_NAME.test(value);
}

/**
 * A definition only adds suspicion. Servers mark every click and edit as destructive, so the hint counts only where
 * the name does not already say what kind of change it is.
 */
function withDefinition(meaning: ToolMeaning, { annotations, description }: ToolDefinition): ToolMeaning {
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
