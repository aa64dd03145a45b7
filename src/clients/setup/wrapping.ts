import { existsSync } from "node:fs";
import { isObject, type JsonObject } from "../../base/json.ts";
import type { Client } from "../client.ts";
import { type GuardLaunch, readWrapCommand, shellLine, type WrapCommand, wordsOf } from "../command-line.ts";
import { changed, listOf, tableOf, unlessEmpty } from "../fields.ts";
import type { Entry } from "../locate.ts";
import { unwrapRemote, urlKeyOf, wrapRemote } from "./remote.ts";

const TRANSPORTS = /^(stdio|local|sse|http|streamable[-_]?http)$/i;

/** Why `wrap` cannot stand in for this entry, if it cannot. */
export function obstacleTo(fields: JsonObject, client: Client): string | undefined {
  const [, reason] = Object.entries(client.obstacles ?? {}).find(([key]) => fields[key]) ?? [];
  if (reason) return reason;
  const { type, command, args = [], env = {} } = fields;
  const urlKey = urlKeyOf(fields, client.remote);
  if (type !== undefined && !TRANSPORTS.test(String(type)))
    return `the guard does not speak its transport, \`${type}\``;
  if (args !== null && !Array.isArray(args)) return "its `args` is not a list";
  if (env !== null && !isObject(env)) return "its `env` is not a table";
  if (urlKey) {
    if (command !== undefined) return "it has both a command and a URL";
    return /^(https?:\/\/|\$)/i.test(String(fields[urlKey])) ? undefined : "its URL is not an HTTP one";
  }
  if (typeof command !== "string" || command === "") {
    return client.remote ? "it has neither a command nor a URL" : "it has no command";
  }
  const hasArguments = /^[^/\\]*\s|\s-\S/.test(command.replace(/\$\{[^}]*\}/g, "/")) && !existsSync(command);
  return hasArguments ? "its `command` holds arguments too; move them to `args`" : undefined;
}

/** For an entry without an obstacle. The server's own words stay in the file, where the client expands its variables. */
export function wrapEntry({ name, fields }: Entry, client: Client, { node, program, home }: GuardLaunch): JsonObject {
  const wrap = [program, "wrap", "--name", name];
  const wrapped =
    client.remote && urlKeyOf(fields, client.remote)
      ? wrapRemote(fields, client.remote, [node, ...wrap])
      : changed(
          fields,
          { command: node, args: [...wrap, "--", fields.command ?? "", ...listOf(fields.args)] },
          "command",
        );
  const env = tableOf(wrapped.env);
  return home === undefined || "AUTOSPEC_HOME" in env
    ? wrapped
    : changed(wrapped, { env: { ...env, AUTOSPEC_HOME: home } }, "args");
}

export function mendEntry(fields: JsonObject, { launcher }: WrapCommand, { node, program }: GuardLaunch): JsonObject {
  return changed(fields, { command: node, args: [program, ...listOf(fields.args).slice(launcher.length - 1)] });
}

/** `original` is the entry before `init`, or empty. Gives `undefined` if the client cannot reach the server by itself. */
export function unwrapEntry(
  fields: JsonObject,
  wrap: WrapCommand,
  client: Client,
  original: JsonObject,
): JsonObject | undefined {
  const env = changed(tableOf(fields.env), { AUTOSPEC_HOME: tableOf(original.env).AUTOSPEC_HOME });
  const bare =
    "AUTOSPEC_HOME" in tableOf(fields.env)
      ? changed(fields, { env: unlessEmpty(env) ?? emptyAs(original.env) })
      : fields;
  if (wrap.url !== undefined) return client.remote && unwrapRemote(bare, client.remote, wrap, original);
  if (wrap.server.length === 0) return undefined;
  const [command, ...args] = listOf(fields.args).slice(-wrap.server.length);
  return changed(bare, { command, args: unlessEmpty(args) ?? emptyAs(original.args) });
}

function emptyAs(original: JsonObject[string]): JsonObject[string] {
  return original === undefined || Object.keys(original ?? {}).length === 0 ? original : undefined;
}

/** What an entry starts or contacts, in one line. Variables and header values are left out: they hold the secrets. */
export function describeEntry(fields: JsonObject, client: Client): string {
  const urlKey = urlKeyOf(fields, client.remote);
  return urlKey && !readWrapCommand(fields) ? String(fields[urlKey]) : shellLine(wordsOf(fields));
}
