import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import type { Language, Nesting } from "../scope.ts";
import { readUnnamedShell } from "../source/unnamed-shell.ts";
import { wordSet } from "../word-list.ts";
import { asText, type Field, isSet, stringAt } from "./fields.ts";
import { meaningOfName } from "./meaning/name.ts";
import { EXAMINING_VERBS, LANGUAGES, WRAPPED_PROGRAMS } from "./meaning/vocabulary.ts";
import { emit, quoted, type ToolCall } from "./tool-call.ts";

/** Reads the arguments that hold commands, code or SQL. */

const SEARCHES = wordSet("search find grep lookup resolve recall");
const DATABASE_WORDS = wordSet("db database table migration warehouse");
const LIBRARY_WORDS = wordSet("doc docs documentation knowledge wiki web rag memory ask");
const OPENING_CHARS = 2000;
const SQL_SHAPE =
  /^(?:select\b|with\s+\w+\s+(?:as\b|\w+\s+as\b|\()|(?:insert|merge|replace)\s+into|update\s+\S+\s+(?:\w+\s+){0,2}set|delete\s+(?:\w+\s+)?from|(?:drop|create|alter)\s+(?:\w+\s+){0,2}(?:table|database|schema|index|view|user|role)|truncate|grant|revoke|begin)/i;
const SQL_VERB =
  /^(?:select|with|insert|update|delete|drop|create|alter|truncate|grant|revoke|merge|replace|pragma|vacuum|attach|begin|copy|call|exec|explain|set|do|use|show)\b/i;
const SQL_PREAMBLE = /[\s(;]+|--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y;
const GRAPH_CHANGE = /^match\b[\s\S]*\b(?:delete|set|remove)\s/i;
/** A graph query that matches on a property, and so not every node. */
const PICKS_BY_VALUE = /\{|\bwhere\b[^<>]*(?:=|\bin\b)/i;
/** Languages without a reader, at the start of an argument's name such as `apexCode`. */
const UNREAD_LANGUAGE = /^(?:apex|groovy|lua|ruby|php|csharp|kotlin|perl|applescript)(?=_|[A-Z])/;
const LOOKS_LIKE: readonly (readonly [RegExp, Language])[] = [
  [/^#!.{0,40}\b(?:ba|z)?sh\b/, "shell"],
  [/\b(?:const|let|var) [\w{[]|\brequire\(|=>|\bconsole\.|^import .{1,200} from ["']/m, "javascript"],
  [/^(?:import \w|from [\w.]+ import |def \w|print\(|\w+ = )|^[\w.]+\(.+\)$/m, "python"],
];
const INTERPRETERS: Readonly<Record<string, string>> = {
  py: "python3",
  js: "node",
  mjs: "node",
  cjs: "node",
  sh: "sh",
  ps1: "pwsh -File",
};
const TYPED_INPUT = ["input", "source", "keys", "text", "data", "chars"];

export function readCode(call: ToolCall): void {
  const onlyExamines = EXAMINING_VERBS.has(call.meaning.verb ?? "") && !isSet(call.arguments, ["analyze"]);
  let lists: Set<unknown> | undefined;
  for (const field of call.notable) {
    if (onlyExamines && !field.isMapped) continue;
    const { role, owner } = field;
    const list = typeof field.at.at(-1) === "number" ? owner[field.at.at(-2) ?? ""] : undefined;
    if (role === "command" && Array.isArray(list) && isArgv(field, list)) {
      lists ??= new Set();
      if (!lists.has(list)) readCommand(call, field, argvText(list));
      lists.add(list);
    } else if (role === "command") {
      if (!namesOperation(call, field)) readCommand(call, field, field.value);
    } else if (role === "shell") readShellLine(call, field, field.value);
    else if (role === "powershell" || role === "cmd" || role === "python" || role === "javascript" || role === "sql") {
      read(call, field, role, field.value);
    } else if (role === "query") readQuery(call, field);
    else if (role === "code" && runsCode(call)) {
      if (field.at.at(-1) === "program" && /^\S+$/.test(field.value)) readCommand(call, field, field.value);
      else readProgram(call, field);
    }
  }
  if (call.findings.effects.length === 0) readImplied(call);
}

function read(call: ToolCall, field: Field, language: Language, source: string, nesting?: Nesting): void {
  call.findings.scope(field.at, field.value, call.nesting).read(language, source, undefined, nesting);
}

/** Reads a command line in the shell that the call names. If it names none, every shell that may run it is tried. */
function readShellLine(call: ToolCall, field: Field, line: string): void {
  const language = namedShell(call, field);
  if (language) read(call, field, language, line);
  else readUnnamedShell(line, call.findings.scope(field.at, field.value, call.nesting));
}

function namedShell({ tool, server }: ToolCall, { owner }: Field): Language | undefined {
  // An argument may name any shell, but `cmd` in a tool's name is short for "command".
  const stated = stringAt(owner, ["shell", "interpreter", "language"]);
  if (stated && /(?:^|[\\/])(?:cmd|batch)(?:\.exe)?$/i.test(stated)) return "cmd";
  for (const name of stated ? [stated] : [tool, server]) {
    const { words, language } = meaningOfName(name);
    if (language === "powershell") return language;
    if (words.some((word) => word === "bash" || word === "zsh" || word === "sh")) return "shell";
  }
  return undefined;
}

/** `command: ["rm", "-r", "x"]` is one command, and `commands: ["ls", "rm -r x"]` are several. */
function isArgv(field: Field, list: readonly Json[]): boolean {
  return !/s$/i.test(String(field.at.at(-2))) && !/\s/.test(asText(list[0]));
}

function argvText(list: Json | undefined): string {
  if (typeof list === "string") return list;
  return Array.isArray(list) ? list.map((word) => quoted(asText(word))).join(" ") : "";
}

/** In `editor {command: "view", path}` the command picks what the tool does. */
function namesOperation(call: ToolCall, { value, owner }: Field): boolean {
  const { act, language } = meaningOfName(call.tool);
  const isName = /^\w{1,40}$/.test(value) && meaningOfName(value).act !== undefined;
  const hasSubject = typeof owner.path === "string" || isObject(owner.parameters);
  return isName && act !== "runs" && (!language || language === "sql") && hasSubject && owner.args === undefined;
}

function readCommand(call: ToolCall, field: Field, command: string): void {
  const { owner } = field;
  if (call.meaning.language === "sql" && SQL_VERB.test(withoutPreamble(command))) {
    read(call, field, "sql", command);
    return;
  }
  const operands = [
    field.at.at(-1) === "command" ? stringAt(owner, ["subCommand", "subcommand"]) : undefined,
    stringAt(owner, ["resourceType"]),
    argvText(owner.args ?? owner.arguments),
  ];
  const line = [command, ...operands].filter(Boolean).join(" ");
  const stdin = stringAt(owner, ["stdin"]);
  // A line that was assembled from several arguments has Bash's quoting, so only the shell reader can read it.
  const isAsGiven = line === field.value && !stdin;
  if (isAsGiven || namedShell(call, field) === "powershell") readShellLine(call, field, line);
  else read(call, field, "shell", stdin ? `${line} <<< ${quoted(stdin)}` : line);
  const program = wrappedProgram(call);
  if (!program || line.startsWith(`${program} `)) return;
  // In `kubectl_rollout {subCommand: "undo"}` the name is the start of the line.
  const start = /^sub_?command$/i.test(String(field.at.at(-1))) ? meaningOfName(call.tool).words : [];
  read(call, field, "shell", [program, ...start.filter((word) => word !== program), line].join(" "));
}

function wrappedProgram({ tool, server, nesting }: ToolCall): string | undefined {
  if (nesting.remote !== undefined) return undefined;
  const words = [...meaningOfName(tool).words, ...meaningOfName(server).words];
  return words.map((word) => WRAPPED_PROGRAMS.get(word)).find(Boolean);
}

/** `query` is SQL to a database, and words to a search. Where it is unclear which this is, it must look like SQL. */
function readQuery(call: ToolCall, field: Field): void {
  const { verb, words } = call.meaning;
  const names = [...words, ...meaningOfName(call.server).words];
  if (SEARCHES.has(verb ?? "") || words.includes("search")) return;
  const isDatabase = names.some((word) => LANGUAGES.get(word) === "sql" || DATABASE_WORDS.has(word));
  const opening = withoutPreamble(field.value);
  const isSql = isDatabase
    ? SQL_VERB.test(opening)
    : SQL_SHAPE.test(opening) && !names.some((word) => LIBRARY_WORDS.has(word));
  if (isSql || words.includes("sql")) read(call, field, "sql", field.value);
  else if (GRAPH_CHANGE.test(opening) && !PICKS_BY_VALUE.test(opening)) {
    emit(call, field, {
      kind: "action",
      detail: "change or delete every match in a graph",
      traits: ["changes", "removes", "destroys"],
    });
  }
}

/** How a statement opens, past its comments and brackets. */
function withoutPreamble(text: string): string {
  let start = 0;
  for (SQL_PREAMBLE.lastIndex = 0; SQL_PREAMBLE.test(text); ) start = SQL_PREAMBLE.lastIndex;
  return text.slice(start, start + OPENING_CHARS);
}

/** Whether the tool runs its `code` argument, as opposed to storing, reviewing or searching for it. */
function runsCode(call: ToolCall): boolean {
  const { act, language, words } = meaningOfName(call.tool);
  if (act !== undefined) return act === "runs" || words.includes("run") || words.includes("execute");
  const hasLanguage = language ?? meaningOfName(call.server).language ?? call.arguments.language;
  return hasLanguage !== undefined || words.some((word) => /^(?:repl|interpreter|sandbox|runner|executor)$/.test(word));
}

function readProgram(call: ToolCall, field: Field): void {
  const stated =
    stringAt(field.owner, ["language", "lang", "languageId", "language_id", "runtime", "interpreter"]) ??
    UNREAD_LANGUAGE.exec(String(field.at.at(-1)))?.[0];
  const named = stated
    ? meaningOfName(stated).language
    : (call.meaning.language ?? meaningOfName(call.server).language);
  const language = named ?? (stated ? undefined : guessLanguage(field));
  if (language === "shell") readShellLine(call, field, field.value);
  else if (language) read(call, field, language, field.value, { isLanguageGuessed: named === undefined });
  else emit(call, field, { kind: "unreadable", detail: `there is no reader for ${stated?.slice(0, 40)}` });
}

function guessLanguage({ value, at }: Field): Language {
  const key = String(at.at(-1));
  const opening = value.slice(0, OPENING_CHARS);
  const guess = LANGUAGES.get(key) ?? LOOKS_LIKE.find(([pattern]) => pattern.test(opening))?.[1];
  return guess ?? (/^(?:code|expression)$/.test(key) && !/^[a-z][\w-]* +[^\s=+*]/.test(opening) ? "python" : "shell");
}

/** Reads code in arguments whose names do not say so: a program's arguments, a script's path, or keys for a terminal. */
function readImplied(call: ToolCall): void {
  const { act, verb, language, words } = call.meaning;
  const args = call.arguments;
  const isShell = language === "shell" || language === "powershell";
  const typedKey = TYPED_INPUT.find((key) => typeof args[key] === "string");
  const typed = typedKey === undefined ? undefined : memberOf(args, typedKey);
  if (typed && (verb === "query" || act === "runs")) readQuery(call, typed);
  else if (act === "runs" && meaningOfName(call.server).language === "sql") {
    const key = Object.keys(args).find((one) => SQL_SHAPE.test(withoutPreamble(stringAt(args, [one]) ?? "")));
    if (key !== undefined) readQuery(call, memberOf(args, key));
  }
  if (call.findings.effects.length > 0) return;
  if (act !== undefined && act !== "runs" && act !== "sends" && act !== "writes") return;
  const operands = argvText(args.args ?? args.arguments);
  const script = act === "runs" ? call.notable.find((field) => field.role === "path") : undefined;
  const interpreter = INTERPRETERS[/\.(py|[mc]?js|sh|ps1)$/.exec(script?.value ?? "")?.[1] ?? ""];
  if (script && interpreter) {
    read(call, script, "shell", `${interpreter} ${quoted(script.value)} ${operands}`);
  } else if (operands && (act === "runs" || act === undefined)) {
    const program = stringAt(args, ["executable", "binary"]) ?? wrappedProgram(call);
    const isArgv = act === "runs" && (isShell || words.includes("command") || words.includes("process"));
    if (program ?? isArgv) read(call, memberOf(args, "args"), "shell", `${program ? quoted(program) : ""} ${operands}`);
  } else if (typed) {
    const typesKeys = typedKey === "keys" && meaningOfName(call.server).language === "shell";
    const isTerminal = typesKeys || isShell || words.includes("process") || words.includes("stdin");
    const isInterpreter = language !== undefined && (act === "runs" || words.length === 1);
    if (isTerminal || isInterpreter) readProgram(call, typed);
  }
}

function memberOf(owner: JsonObject, key: string): Field {
  return { role: "code", value: stringAt(owner, [key]) ?? "", at: [key], owner, isMapped: false };
}
