import type { JsonObject } from "../../base/json.ts";
import type { PathTarget } from "../effect.ts";
import { resolveGlob, resolvePath } from "../paths.ts";
import type { Trait } from "../traits.ts";
import { wordSet } from "../word-list.ts";
import { declaredArguments, type Field, isSet, roleOfValue } from "./fields.ts";
import { withOperation } from "./meaning/meaning.ts";
import { meaningOfName, type ToolMeaning } from "./meaning/name.ts";
import { readPatch } from "./patch.ts";
import { readSearchedFiles } from "./search.ts";
import type { ToolCall } from "./tool-call.ts";
import { changeTo, hasText } from "./writes.ts";

/** Reads the arguments that name files. */

type Use = "list" | "read" | "write" | "delete" | "move";

/** With one of these, a path names something that a service keeps. */
const HOSTED_KEYS = [
  "owner",
  "bucket",
  "bucket_name",
  "Bucket",
  "project_id",
  "projectId",
  "drive_id",
  "file_id",
  "fileId",
];
const HOSTED_THINGS = wordSet("secret gist snippet mount");
/** These delete only files that they host, though they may upload and download local ones. */
const HOSTING_SERVERS = wordSet("obsidian dropbox onedrive sharepoint nextcloud webdav gdrive firebase firestore");
const HTTP_METHOD = /^(?:GET|POST|PUT|PATCH|DELETE|HEAD)$/i;
/** Verbs of reading whose `path` is where the result is saved. */
const SAVING_VERBS = wordSet("download export dump screenshot take");

/** Emits an effect for each file that the call names, and gives those whose contents it reads. */
export function readFiles(call: ToolCall): PathTarget[] {
  const sources: PathTarget[] = [];
  const hasUrl = call.notable.some((field) => field.role === "url");
  const later: (() => void)[] = [];
  const moved: (() => void)[] = [];
  for (const field of call.notable) {
    if (field.role === "patch" && call.meaning.act === "writes" && !isHosted(call)) readPatch(call, field);
    const meaning = field.owner === call.arguments ? call.meaning : withOperation(call.meaning, field.owner);
    const use = useOf(field, meaning, call);
    if (!use) continue;
    const scope = call.findings.scope(field.at, field.value, call.nesting);
    const path = use === "delete" ? resolveGlob(field.value, scope) : resolvePath(field.value, scope);
    if (use === "list") scope.emit({ kind: "read", path, traits: ["metadata"] });
    else if (use === "delete") scope.emit({ kind: "delete", path, traits: deletionTraits(field.owner, meaning) });
    else if (use === "write")
      later.push(() =>
        scope.emit({ kind: "write", path, ...changeTo(path, field.owner, meaning, scope, { sources, hasUrl }) }),
      );
    else {
      sources.push(path);
      if (use === "move") moved.push(() => scope.emit({ kind: "delete", path }));
      else scope.emit({ kind: "read", path });
    }
  }
  readSearchedFiles(call);
  // Writes come after reads, since they list their sources. A move deletes its source last, once the copy is known.
  for (const step of [...later, ...moved]) step();
  return sources;
}

function useOf(field: Field, meaning: ToolMeaning, call: ToolCall): Use | undefined {
  const { role, value, owner } = field;
  const { act } = meaning;
  const transfers = (act === "moves" || act === "copies") && meaning.onFiles;
  switch (role) {
    case "read":
    case "write":
    case "delete":
      return role;
    case "local":
      return meaning.verb === "download" ? "write" : roleOfValue(value) === "url" ? undefined : "read";
    case "url":
      return /^file:/i.test(value) ? useOfPath(meaning, owner) : undefined;
    case "origin":
      if (!transfers && roleOfValue(value) !== "path") return undefined;
      return isHosted(call) ? undefined : act === "moves" ? "move" : "read";
    case "recipient":
      return transfers && field.at.at(-1) === "to" && !isHosted(call) ? "write" : undefined;
    case "goal":
      if (!transfers && roleOfValue(value) !== "path" && !/path|file|dir|save/i.test(String(field.at.at(-1))))
        return undefined;
      if (isHosted(call) || act === "sends") return undefined;
      return (field.at.at(-1) === "target" && !transfers) || act === "destroys" ? useOfPath(meaning, owner) : "write";
    case "path":
      if (isJsonPatch(field, call)) return undefined;
      if (value.includes("://") && roleOfValue(value) === "url") return undefined;
      return isHosted(call) && roleOfValue(value) !== "path" && !value.includes("../")
        ? undefined
        : useOfPath(meaning, owner);
    default:
      return undefined;
  }
}

/** In `{op: "remove", path: "/spec/replicas"}` the path points into a document. */
function isJsonPatch({ owner, value }: Field, call: ToolCall): boolean {
  const isStep =
    owner !== call.arguments && typeof owner.op === "string" && /^(?:add|remove|replace|test)$/.test(owner.op);
  return (
    isStep &&
    /^(?:update|patch)$/.test(call.meaning.verb ?? "") &&
    roleOfValue(value) !== "path" &&
    !value.includes("..")
  );
}

/** Whether the call's paths are on a service and not on this disk. Only arguments that the tool declares count. */
function isHosted({ server, arguments: args, meaning, world }: ToolCall): boolean {
  if (HOSTED_THINGS.has(meaning.thing ?? "")) return true;
  if (meaning.act === "destroys" && meaningOfName(server).words.some((word) => HOSTING_SERVERS.has(word))) return true;
  const declared = declaredArguments(world.definition) ?? args;
  if (typeof args.method === "string" && HTTP_METHOD.test(args.method) && "method" in declared) return true;
  return HOSTED_KEYS.some((key) => key in args && key in declared);
}

function useOfPath({ act, verb, onFiles, traits, words }: ToolMeaning, owner: JsonObject): Use {
  if (act === "lists") return "list";
  if (act === "reads") return useByReader(verb, words);
  // What is applied to a cluster or added to an index is read, not changed.
  if (traits.includes("changes_infrastructure") || (verb === "add" && !hasText(owner))) return "read";
  if (words.includes("working") || words.includes("cwd")) return "list";
  switch (act) {
    case "destroys":
    case "removes":
      return onFiles && verb !== "truncate" ? "delete" : "write";
    case "moves":
      return onFiles ? "move" : "write";
    case "writes":
      return "write";
    case "sends":
    case "copies":
    case "runs":
      return "read";
    default:
      return hasText(owner) || traits.includes("destroys") || traits.includes("permissions") ? "write" : "read";
  }
}

function useByReader(verb: string | undefined, words: readonly string[]): Use {
  if (SAVING_VERBS.has(verb ?? "")) return "write";
  const looksForNames = words.includes("files") && (verb === "search" || verb === "find");
  return looksForNames || words.includes("info") ? "list" : "read";
}

function deletionTraits(owner: JsonObject, { words }: ToolMeaning): Trait[] {
  const isTree =
    isSet(owner, ["recursive"]) || words.some((word) => /^(?:dir|director(?:y|ies)|folders?|tree)$/.test(word));
  return [...(isTree ? (["recursive"] as const) : []), ...(isSet(owner, ["force"]) ? (["forced"] as const) : [])];
}
