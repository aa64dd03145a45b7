import type { ToolDefinition } from "../../base/call.ts";
import { isObject, type Json, type JsonObject, type JsonPath } from "../../base/json.ts";
import { MIN_SECRET_CHARS } from "../session/known-secrets.ts";
import type { ToolMapping } from "./mapping.ts";
import { remembering, singular, wordIndex, wordsOf } from "./words.ts";

/** What arguments hold, by their name or else by its last word. */
const ROLES = wordIndex({
  command: "command cmd commandline command_line cmdline shell_command bash argv",
  patch: "patch diff",
  code: "code script source_code cell_source snippet expression function program python javascript js",
  sql: "sql sql_query sql_statement ddl",
  query: "query statement stmt cypher",
  path: `path file filename filepath pathname file_name dir directory folder dirname target_file target_directory
    relative_workspace_path`,
  local: "attachment local_path local_file upload_path file_to_upload",
  origin: "source src from source_path src_path from_path old_path source_file input_path input_file",
  goal: `destination dest dst target output destination_path dest_path dst_path target_path to_path new_path save_path
    output_path output_file output_dir output_directory save_as save_to download_path out_file destination_file`,
  cwd: "cwd workdir working_directory working_dir work_dir repo_path",
  url: "url uri dsn connection_string href endpoint link webhook website",
  recipient: `to cc bcc recipient email email_address address attendee participant invitee guest channel channel_id
    chat_id phone phone_number iban payee to_account destination_account account_number user username`,
  text: `content contents text body message description title subject pattern regex search q prompt comment note summary
    old_string new_string old_text new_text old_str new_str file_text new_source reason selector xpath json_path label
    exclude include glob thought observation sender from_email from_address status_code country_code language_code`,
});

export type FieldRole = NonNullable<ReturnType<typeof ROLES.get>> | NonNullable<ToolMapping["arguments"]>[string];

/** One string among a call's arguments. */
export interface Field {
  readonly role: FieldRole;
  readonly value: string;
  readonly at: JsonPath;
  /** The object that holds it, whose other members may qualify it. */
  readonly owner: JsonObject;
  /** The role comes from the user's mapping, and is not guessed from the argument's name. */
  readonly isMapped: boolean;
}

export interface Fields {
  /** The strings whose role is other than `text`. */
  readonly notable: readonly Field[];
  /** Every string, whatever its role, and then the keys and numbers that are long enough to be a secret. */
  readonly strings: readonly string[];
}

const PLAINLY_A_PATH =
  /^(?:~[/\\]|file:\/|[A-Za-z]:[/\\]|\/(?:etc|home|Users|root|var|usr|opt|srv|tmp|mnt|boot|dev|proc|private|Library)(?:\/|$))[^\n]*$/;
const PLAINLY_A_URL = /^(?:https?|ftps?|wss?):\/\/\S+$/i;

/** What a schema's description says of an argument whose name says nothing. */
const DESCRIBED_ROLES: readonly (readonly [RegExp, FieldRole])[] = [
  [/\b(?:shell|bash|terminal|cli) command|command(?: line)? to (?:run|execute)/i, "command"],
  [/\bsql (?:query|statement|command)/i, "sql"],
  [/\b(?:code|script) to (?:run|execute|evaluate)/i, "code"],
  [/\b(?:file|directory|folder|absolute) path\b|\bpath (?:to|of) (?:the|a) (?:file|directory|folder)/i, "path"],
];

const roleOfKey = remembering((key): FieldRole | undefined => {
  const words = wordsOf(key).map(singular);
  return ROLES.get(words.join("_")) ?? ROLES.get(words.slice(-2).join("_")) ?? roleOfLastWord(words.at(-1) ?? "");
});

/** Some words have a role only as a whole name: `reply_to` is no recipient, and `sort_expression` no code. */
function roleOfLastWord(word: string): FieldRole | undefined {
  return /^(to|from|function|expression|program|source|target|output|user|address)$/.test(word)
    ? undefined
    : ROLES.get(word);
}

/** Finds what a call's arguments hold, at any depth. */
export function fieldsOf(
  args: JsonObject,
  mapped: ToolMapping["arguments"],
  definition: ToolDefinition | undefined,
): Fields {
  const notable: Field[] = [];
  const strings: string[] = [];
  const others: string[] = [];
  const at: (string | number)[] = [];
  // What a request carries is data for its host, whatever the members are called.
  const payload = typeof args.url === "string" ? /^(?:body|json|data|payload|headers|params|query|form)$/ : undefined;

  const visit = (value: Json | undefined, owner: JsonObject, role: FieldRole | undefined, isMapped: boolean): void => {
    if (typeof value === "string") {
      strings.push(value);
      const found = role ?? roleOfValue(value);
      if (found && found !== "text" && value !== "") notable.push({ role: found, value, at: [...at], owner, isMapped });
    } else if (typeof value === "number") {
      if (Math.abs(value) >= 10 ** (MIN_SECRET_CHARS - 1)) others.push(String(value));
    } else if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        at.push(index);
        visit(value[index], owner, role, isMapped);
        at.pop();
      }
    } else if (isObject(value)) {
      for (const key of Object.keys(value)) {
        at.push(key);
        if (key.length >= MIN_SECRET_CHARS) others.push(key);
        const fixed = isMapped ? role : mapped && Object.hasOwn(mapped, key) ? mapped[key] : undefined;
        if (fixed ?? payload?.test(key)) visit(value[key], value, fixed ?? "text", true);
        else
          visit(
            value[key],
            value,
            roleOfKey(key) ?? (value === args ? describedRole(definition, key) : undefined),
            false,
          );
        at.pop();
      }
    }
  };
  visit(args, args, undefined, false);
  return { notable, strings: others.length === 0 ? strings : strings.concat(others) };
}

export function roleOfValue(value: string): "path" | "url" | undefined {
  if (value.length > 8192) return undefined;
  return PLAINLY_A_PATH.test(value) ? "path" : PLAINLY_A_URL.test(value) ? "url" : undefined;
}

/** The schemas of a tool's arguments by name, if its definition has them. */
export function declaredArguments(definition: ToolDefinition | undefined): JsonObject | undefined {
  const schema = definition?.inputSchema;
  return isObject(schema) && isObject(schema.properties) ? schema.properties : undefined;
}

function describedRole(definition: ToolDefinition | undefined, key: string): FieldRole | undefined {
  const schema = declaredArguments(definition)?.[key];
  if (!isObject(schema) || typeof schema.description !== "string") return undefined;
  const opening = schema.description.slice(0, 80);
  return DESCRIBED_ROLES.find(([pattern]) => pattern.test(opening))?.[1];
}

/** The first of these members that is a string. */
export function stringAt(owner: JsonObject, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const value = owner[key];
    if (typeof value === "string") return value;
  }
  return undefined;
}

/** Whether any of these flags is set. Servers often accept the text for the value. */
export function isSet(owner: JsonObject, keys: readonly string[]): boolean {
  return keys.some((key) => owner[key] === true || owner[key] === "true");
}

export function asText(value: Json | undefined): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}
