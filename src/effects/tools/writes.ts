import { isObject, type JsonObject } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import type { PathTarget } from "../effect.ts";
import type { EffectDraft, Scope } from "../scope.ts";
import { maskText } from "../session/secrets.ts";
import { isSet, stringAt } from "./fields.ts";
import type { ToolMeaning } from "./meaning/name.ts";

/** Works out what a tool's write puts into a file. */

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
const OPENS_UP = /[2367]$|^[2467]\d{3}$|[ao]\+[rx]*w|\+s/;
const MAX_EDITS = 200;

type Change = Pick<EffectDraft, "content" | "sources" | "traits">;

/** What else the call names that the file may come from. */
interface Inputs {
  readonly sources: readonly PathTarget[];
  readonly hasUrl: boolean;
}

export function hasText(owner: JsonObject): boolean {
  return (stringAt(owner, CONTENT_KEYS) ?? stringAt(owner, NEW_TEXT_KEYS) ?? owner.patch ?? owner.diff) !== undefined;
}

export function changeTo(
  path: PathTarget,
  owner: JsonObject,
  meaning: ToolMeaning,
  scope: Scope,
  { sources, hasUrl }: Inputs,
): Change {
  const { verb = "", thing = "", act, traits } = meaning;
  if (traits.includes("permissions") || thing === "permission") {
    const opensUp = OPENS_UP.test(stringAt(owner, ["mode", "permissions"]) ?? "");
    return { traits: opensUp ? ["permissions", "opens_up"] : ["permissions"] };
  }
  const makesFolder = sources.length === 0 && /^(?:dir|directory|folder)$/.test(thing);
  if (makesFolder || verb === "mkdir" || verb === "touch") return { traits: ["metadata"] };
  if (verb === "download" || (act === "reads" && hasUrl)) return { traits: ["downloaded"] };

  const content = stringAt(owner, CONTENT_KEYS);
  const edited = content === undefined ? editsTo(path, owner, scope) : undefined;
  if (edited) return edited;
  const appends = verb === "append" || owner.mode === "append" || isSet(owner, ["append"]);
  const isPart = /^(?:edit|insert|replace|patch|apply)$/.test(verb) || traits.includes("removes");
  return {
    content,
    sources: sources.length > 0 ? sources : undefined,
    traits: appends ? ["append"] : isPart ? ["partial"] : [],
  };
}

function editsTo(path: PathTarget, owner: JsonObject, scope: Scope): Change | undefined {
  const edits = (Array.isArray(owner.edits) ? owner.edits : [owner])
    .filter(isObject)
    .filter((edit) => stringAt(edit, NEW_TEXT_KEYS) !== undefined);
  if (edits.length === 0) return undefined;
  const content = applyEdits(scope.file(path)?.content, edits, scope);
  if (content !== undefined) return { content };
  return { content: edits.map((edit) => stringAt(edit, NEW_TEXT_KEYS)).join("\n"), traits: ["partial"] };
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
