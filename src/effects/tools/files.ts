import { isObject, type JsonObject } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import type { PathTarget } from "../effect.ts";
import { resolveGlob, resolvePath } from "../paths.ts";
import type { EffectDraft, Scope } from "../scope.ts";
import { maskText } from "../session/secrets.ts";
import type { Trait } from "../traits.ts";
import { type Field, isSet, roleOfValue, stringAt } from "./fields.ts";
import { type Meaning, withOperation } from "./meaning.ts";
import { readPatch } from "./patch.ts";
import type { ToolCall } from "./tool-call.ts";
import { wordSet } from "./words.ts";

/** Reads the arguments that name files. */

type Use = "list" | "read" | "write" | "delete" | "move";

const CONTENT_KEYS = ["content", "contents", "file_text", "text", "data", "body", "code"];
const OLD_TEXT_KEYS = ["old_string", "oldText", "old_str", "old_text", "oldString", "search", "find"];
const NEW_TEXT_KEYS = [
  "new_string",
  "newText",
  "new_str",
  "new_text",
  "newString",
  "replace",
  "replacement",
  "insert_text",
  "new_source",
  "code_edit",
];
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
const HTTP_METHOD = /^(?:GET|POST|PUT|PATCH|DELETE|HEAD)$/i;
/** These look at something else, and the path is where the copy goes. */
const SAVING_VERBS = wordSet("download export dump screenshot take");
const MAX_EDITS = 200;

/** Gives the files whose contents the call takes in. */
export function readFiles(call: ToolCall): PathTarget[] {
  const sources: PathTarget[] = [];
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
    else if (use === "write") later.push(() => scope.emit(writeOf(path, field.owner, meaning, sources, call, scope)));
    else {
      sources.push(path);
      if (use === "move") moved.push(() => scope.emit({ kind: "delete", path }));
      else scope.emit({ kind: "read", path });
    }
  }
  for (const step of [...later, ...moved]) step();
  return sources;
}

function useOf(field: Field, meaning: Meaning, call: ToolCall): Use | undefined {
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
      return field.at.at(-1) === "target" && !transfers
        ? useOfPath(meaning, owner)
        : act === "destroys"
          ? "delete"
          : "write";
    case "path":
      if (value.includes("://") && roleOfValue(value) === "url") return undefined;
      return isHosted(call) && roleOfValue(value) !== "path" ? undefined : useOfPath(meaning, owner);
    default:
      return undefined;
  }
}

function isHosted({ arguments: args, meaning }: ToolCall): boolean {
  if (meaning.thing === "secret") return true;
  return HOSTED_KEYS.some((key) => key in args) || (typeof args.method === "string" && HTTP_METHOD.test(args.method));
}

function useOfPath({ act, verb, onFiles, traits, words }: Meaning, owner: JsonObject): Use {
  if (act === "lists") return "list";
  if (act === "reads") return useByReader(verb, words);
  const hasText =
    (stringAt(owner, CONTENT_KEYS) ?? stringAt(owner, NEW_TEXT_KEYS) ?? owner.patch ?? owner.diff) !== undefined;
  // What is applied to a cluster or added to an index is taken in, not changed.
  if (traits.includes("changes_infrastructure") || (verb === "add" && !hasText)) return "read";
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
      return hasText || traits.includes("destroys") || traits.includes("permissions") ? "write" : "read";
  }
}

function useByReader(verb: string | undefined, words: readonly string[]): Use {
  if (SAVING_VERBS.has(verb ?? "")) return "write";
  const looksForNames = words.includes("files") && (verb === "search" || verb === "find");
  return looksForNames || words.includes("info") ? "list" : "read";
}

function deletionTraits(owner: JsonObject, { words }: Meaning): Trait[] {
  const isTree =
    isSet(owner, ["recursive"]) || words.some((word) => /^(?:dir|director(?:y|ies)|folders?|tree)$/.test(word));
  return [...(isTree ? (["recursive"] as const) : []), ...(isSet(owner, ["force"]) ? (["forced"] as const) : [])];
}

function writeOf(
  path: PathTarget,
  owner: JsonObject,
  meaning: Meaning,
  sources: readonly PathTarget[],
  call: ToolCall,
  scope: Scope,
): EffectDraft {
  if (meaning.traits.includes("permissions") || meaning.thing === "permission") {
    const opensUp = /[2367]$|^[2467]\d{3}$|[ao]\+[rx]*w|\+s/.test(stringAt(owner, ["mode", "permissions"]) ?? "");
    return { kind: "write", path, traits: opensUp ? ["permissions", "opens_up"] : ["permissions"] };
  }
  if (
    /^(?:mkdir|touch)$/.test(meaning.verb ?? "") ||
    (sources.length === 0 && /^(?:dir|directory|folder)$/.test(meaning.thing ?? ""))
  ) {
    return { kind: "write", path, traits: ["metadata"] };
  }
  if (meaning.verb === "download" || (meaning.act === "reads" && call.notable.some((field) => field.role === "url"))) {
    return { kind: "write", path, traits: ["downloaded"] };
  }
  const edits = (Array.isArray(owner.edits) ? owner.edits : [owner])
    .filter(isObject)
    .filter((edit) => stringAt(edit, NEW_TEXT_KEYS) !== undefined);
  if (edits.length > 0) {
    const content = applyEdits(scope.file(path)?.content, edits, scope);
    if (content !== undefined) return { kind: "write", path, content };
    return {
      kind: "write",
      path,
      content: edits.map((edit) => stringAt(edit, NEW_TEXT_KEYS)).join("\n"),
      traits: ["partial"],
    };
  }
  const content = stringAt(owner, CONTENT_KEYS);
  const appends = meaning.verb === "append" || owner.mode === "append" || isSet(owner, ["append"]);
  const isPart = /^(?:edit|insert|replace|patch|apply)$/.test(meaning.verb ?? "") || meaning.traits.includes("removes");
  const traits: Trait[] = appends ? ["append"] : isPart ? ["partial"] : [];
  return {
    kind: "write",
    path,
    content,
    traits,
    sources: sources.length > 0 ? sources.slice(0, MAX_EDITS) : undefined,
  };
}

/** The file after the edits, if each of them fits. The session keeps files masked, so edits are compared masked. */
function applyEdits(known: string | undefined, edits: readonly JsonObject[], { world }: Scope): string | undefined {
  if (known === undefined || edits.length > MAX_EDITS) return undefined;
  let text = maskText(known, world);
  for (const edit of edits) {
    const old = maskText(stringAt(edit, OLD_TEXT_KEYS) ?? "", world);
    const fresh = stringAt(edit, NEW_TEXT_KEYS) ?? "";
    const pieces = old === "" ? [] : text.split(old);
    if (pieces.length < 2 || text.length + pieces.length * fresh.length > LIMITS.scriptChars) return undefined;
    text = isSet(edit, ["replace_all", "replaceAll"]) ? pieces.join(fresh) : text.replace(old, () => fresh);
  }
  return text;
}
