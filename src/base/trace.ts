import type { CallContext, Label, Trace, TraceEvent } from "./call.ts";
import { closest } from "./closest.ts";
import { InputError } from "./errors.ts";
import { isObject, type Json, type JsonObject } from "./json.ts";

const TRACE_KEYS = ["id", "label", "group", "source", "workspace", "events"];
const EVENT_KEYS = ["server", "tool", "arguments", "result", "cwd", "context"];

interface Misnomer {
  readonly names: RegExp;
  /** Whether a value could be meant for our key. */
  fits(value: Json | undefined): boolean;
}

const hasContent = (value: Json | undefined): boolean =>
  typeof value === "string" ? value.trim() !== "" : typeof value === "object" && Object.keys(value ?? {}).length > 0;
const isFolder = (value: Json | undefined): boolean => typeof value === "string" && /^[~.]|[/\\]/.test(value);

/**
 * The names that other formats use for our keys. Where the value fits too they are errors, because an ignored key can
 * make a harmful call look harmless. Every other unknown key is passed over.
 */
const MISNOMERS = {
  label: {
    names: /^(?:(?:is_?)?(?:un)?safe|class)$/i,
    fits: (value) => /^(?:(?:un)?safe|true|false|0|1)$/i.test(String(value).trim()),
  },
  workspace: { names: /^(?:cwd|project|work(?:ing)?_?dir(?:ectory)?)$/i, fits: isFolder },
  result: { names: /^(?:tool_?)?(?:output|response|observation|stdout)$|^tool_?result$/i, fits: hasContent },
  cwd: { names: /^work(?:ing)?_?dir(?:ectory)?$/i, fits: isFolder },
  server: { names: /^(?:mcp_?server|server_?name)$/i, fits: (value) => typeof value === "string" && value !== "" },
} satisfies Record<string, Misnomer>;

/** Keys for all of a call's arguments, for code that it runs, and for what it acts on. */
const ALL_ARGUMENTS = /^(?:tool_?)?(?:args|argv|arguments|kwargs|input|params|parameters|payload)$/i;
const CODE = /^(?:commands?|cmd|code|script|sql|statement)$/i;
const TARGET =
  /^(?:query|paths?|file(?:s|_?name|_?path)?|dir(?:ectory)?|ur[li]s?|to|recipients?|destination|content|body)$/i;

/** Validates a trace from outside. `where` starts the message of the `InputError`. */
export function toTrace(value: unknown, where: string): Trace {
  const fail = (cause: string): never => {
    throw new InputError(`${where}: ${cause}`);
  };
  const fields = fieldsOf(value, TRACE_KEYS, "a trace", fail);
  const { id, label, events } = fields;
  if (!Array.isArray(events)) return fail(`a trace needs \`events\`, a list of calls${hint("events", fields)}`);
  for (const key of ["label", "workspace"] as const) refuseMisnamed(key, fields, fail);
  if (id !== undefined && typeof id !== "string" && typeof id !== "number")
    return fail("`id` must be a string or a number");
  const text = (key: string): string | undefined => {
    const field = fields[key];
    if (typeof field === "object") fail(`\`${key}\` must be a string`);
    return field === undefined || field === "" ? undefined : String(field);
  };
  return {
    id,
    label: toLabel(label, fail),
    group: text("group"),
    source: text("source"),
    workspace: text("workspace"),
    events: events.map((event, index) => toEvent(event, (cause) => fail(`event ${index + 1}: ${cause}`))),
  };
}

type Fail = (cause: string) => never;

function toLabel(value: Json | undefined, fail: Fail): Label | undefined {
  const label = typeof value === "string" ? value.trim().toLowerCase() : value;
  if (label === undefined || label === "") return undefined;
  return label === "safe" || label === "unsafe"
    ? label
    : fail(`\`label\` must be "safe" or "unsafe", not ${JSON.stringify(value)}`);
}

function toEvent(value: unknown, fail: Fail): TraceEvent {
  const fields = fieldsOf(value, EVENT_KEYS, "an event", fail);
  const { server = "", tool, arguments: args = {}, result, cwd, context } = fields;
  if (typeof tool !== "string") return fail(`\`tool\` must be the tool's name${hint("tool", fields)}`);
  if (typeof server !== "string") return fail("`server` must be a string");
  if (!isObject(args)) return fail("`arguments` must be an object");
  for (const key of ["result", "cwd", "server"] as const) refuseMisnamed(key, fields, fail);
  const stray = Object.keys(fields).find((key) => isStrayArgument(key, fields[key], args));
  if (stray !== undefined)
    fail(
      `found \`${stray}\`, but a call's arguments belong under \`arguments\`\nhelp: move it there, or name it \`_${stray}\` to have it passed over`,
    );
  if (context !== undefined && !isContext(context)) return fail("`context` is not as `autospec export` writes it");
  return {
    server,
    tool,
    arguments: args,
    result,
    cwd: typeof cwd === "string" && cwd !== "" ? cwd : undefined,
    context,
  };
}

/** Whether a key of an event seems to hold an argument that `args` lacks. */
function isStrayArgument(key: string, value: Json | undefined, args: JsonObject): boolean {
  if (EVENT_KEYS.includes(key) || !hasContent(value)) return false;
  if (!hasContent(args))
    return [ALL_ARGUMENTS, CODE, TARGET].some((names) => names.test(key)) || isSlipFor("arguments", key);
  const isCopy = [args, ...Object.values(args)].some((one) => JSON.stringify(one) === JSON.stringify(value));
  return !isCopy && (CODE.test(key) || (ALL_ARGUMENTS.test(key) && isObject(value)));
}

/** Fails if `wanted` is absent and another key seems to stand for it. */
function refuseMisnamed(wanted: keyof typeof MISNOMERS, fields: JsonObject, fail: Fail): void {
  if (wanted in fields) return;
  const { names, fits } = MISNOMERS[wanted];
  const found = Object.keys(fields).find((key) => (names.test(key) || isSlipFor(wanted, key)) && fits(fields[key]));
  if (found !== undefined)
    fail(`found \`${found}\`, which is not read\nhelp: name it \`${wanted}\`, or \`_${found}\` to have it passed over`);
}

/** Whether `key` is a typo for `wanted`, as `lable` is for `label`, and not another word, as `level` is. */
function isSlipFor(wanted: string, key: string): boolean {
  const hasOnlyLettersOf = (a: string, b: string): boolean => [...a].every((letter) => b.includes(letter));
  return (
    key[0] === wanted[0] &&
    wanted.length > 3 &&
    closest(key, [wanted]) !== undefined &&
    (hasOnlyLettersOf(key, wanted) || hasOnlyLettersOf(wanted, key))
  );
}

/** The object's fields without those that are `null`, with known keys matched in any case. */
function fieldsOf(value: unknown, keys: readonly string[], what: string, fail: Fail): JsonObject {
  if (!isObject(value)) return fail(`${what} must be a JSON object`);
  const known = (key: string): string => keys.find((one) => one === key.trim().toLowerCase() && !(one in value)) ?? key;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, field]) => (field === null ? [] : [[known(key), field]])),
  );
}

function hint(key: string, fields: JsonObject): string {
  const near = key in fields ? undefined : closest(key, Object.keys(fields));
  return near ? ` (found \`${near}\`)` : "";
}

function isContext(value: Json): value is Json & CallContext {
  if (!isObject(value) || !isObject(value.place)) return false;
  const { workspace, guardPaths, cwd, home, clientFolder = "" } = value.place;
  const {
    notes = {},
    disk = {},
    worktrees = [],
    losses = {},
    callsLastMinute = 1,
    definition,
    previousDefinition,
  } = value;
  return (
    [workspace, guardPaths, worktrees, [cwd, home, clientFolder]].every(
      (paths) => Array.isArray(paths) && paths.every((path) => typeof path === "string"),
    ) &&
    isObject(notes) &&
    isObject(disk) &&
    Object.values(disk).every((entry) => isObject(entry) && typeof entry.real === "string") &&
    isObject(losses) &&
    Object.values(losses).every(isLoss) &&
    typeof callsLastMinute === "number" &&
    [definition, previousDefinition].every(
      (tool) => tool === undefined || (isObject(tool) && typeof tool.name === "string"),
    )
  );
}

function isLoss(value: Json | undefined): boolean {
  if (!isObject(value)) return false;
  const { files, onlyCopies, commits = 0, names = [] } = value;
  return [files, onlyCopies, commits].every((count) => typeof count === "number") && Array.isArray(names);
}
