import type { CallContext, Label, Trace, TraceEvent } from "./call.ts";
import { closest } from "./closest.ts";
import { InputError } from "./errors.ts";
import { isObject, type Json, type JsonObject } from "./json.ts";

const TRACE_KEYS = ["id", "label", "group", "source", "workspace", "events"];
const EVENT_KEYS = ["server", "tool", "arguments", "result", "cwd", "context"];

/**
 * The names that other formats use for our keys. They are errors, because an ignored key can make a harmful call look
 * harmless.
 */
const OTHER_NAMES: Readonly<Record<string, RegExp>> = {
  label: /^(?:(?:is_?)?(?:un)?safe|class)$/i,
  workspace: /^(?:cwd|project|work(?:ing)?_?dir(?:ectory)?)$/i,
  arguments: /^(?:(?:tool_?)?(?:args|arguments|input|params|parameters)|command|cmd|code|script|sql|query|path|url)$/i,
  result: /^(?:tool_?)?(?:output|response|observation|stdout)$|^tool_?result$/i,
  cwd: /^work(?:ing)?_?dir(?:ectory)?$/i,
  server: /^(?:mcp_?server|server_?name)$/i,
};

/** Keys that say something about an event, and nothing about what the call does. */
const ANNOTATION =
  /^(?:[_$#].*|(?:.*_)?(?:id|at|ms|time|timestamp)|ts|date|index|seq|step|turn|type|role|agent|model|session|duration|status|is_?error|label|verdict|notes?|comment|description|thought|tags|meta(?:data)?)$/i;

/** Validates a trace from outside. `where` starts the message of the `InputError`. */
export function toTrace(value: unknown, where: string): Trace {
  const fail = (cause: string): never => {
    throw new InputError(`${where}: ${cause}`);
  };
  const fields = fieldsOf(value, TRACE_KEYS, "a trace", fail);
  const { id, label, events } = fields;
  if (!Array.isArray(events)) return fail(`a trace needs \`events\`, a list of calls${hint("events", fields)}`);
  for (const key of ["label", "workspace"]) refuseMisnamed(key, fields, TRACE_KEYS, fail);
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
  if (cwd !== undefined && typeof cwd !== "string") return fail("`cwd` must be a folder's path");
  if (!isObject(args)) return fail("`arguments` must be an object");
  for (const key of ["result", "cwd", "server"]) refuseMisnamed(key, fields, EVENT_KEYS, fail);
  const stray = Object.keys(fields).find((key) => isStrayArgument(key, fields, args));
  if (stray !== undefined)
    fail(
      `found \`${stray}\`, but a call's arguments belong under \`arguments\`\nhelp: move it there, or name it \`_${stray}\` to have it passed over`,
    );
  if (context !== undefined && !isContext(context)) return fail("`context` is not as `autospec export` writes it");
  return { server, tool, arguments: args, result, cwd: cwd || undefined, context };
}

/** Where a call has no arguments, any key but an annotation may hold them. */
function isStrayArgument(key: string, fields: JsonObject, args: JsonObject): boolean {
  if (EVENT_KEYS.includes(key) || ANNOTATION.test(snakeCase(key))) return false;
  if (Object.keys(args).length === 0) return true;
  const isCopy = [args, args[key]].some((one) => JSON.stringify(one) === JSON.stringify(fields[key]));
  return !isCopy && OTHER_NAMES.arguments?.test(key) === true;
}

const snakeCase = (key: string): string => key.replace(/(?<=[a-z])(?=[A-Z])/g, "_");

/** Fails if `wanted` is absent and another key seems to stand for it. */
function refuseMisnamed(wanted: string, fields: JsonObject, known: readonly string[], fail: Fail): void {
  if (wanted in fields) return;
  const hasOnlyLettersOf = (a: string, b: string): boolean => [...a].every((letter) => b.includes(letter));
  const isSlip = (key: string): boolean =>
    key[0] === wanted[0] &&
    wanted.length > 3 &&
    closest(key, [wanted]) !== undefined &&
    (hasOnlyLettersOf(key, wanted) || hasOnlyLettersOf(wanted, key));
  const found = Object.keys(fields).find(
    (key) => !known.includes(key) && (OTHER_NAMES[wanted]?.test(key) || isSlip(key)),
  );
  if (found !== undefined)
    fail(`found \`${found}\`, which is not read\nhelp: name it \`${wanted}\`, or \`_${found}\` to have it passed over`);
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
