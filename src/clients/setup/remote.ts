import type { Json, JsonObject } from "../../base/json.ts";
import type { RemoteForm } from "../client.ts";
import type { WrapCommand } from "../command-line.ts";
import { changed, tableOf, unlessEmpty } from "../fields.ts";

const HEADER_VARIABLE = "AUTOSPEC_HEADER_";
const REFERENCE = /\$\{(\w+)\}|^\$(\w+)$/g;

export function urlKeyOf(fields: JsonObject, form: RemoteForm | undefined): string | undefined {
  return form?.url.find((key) => typeof fields[key] === "string");
}

/**
 * A remote server's entry as a local one that runs `wrap`, given as `words`. Header values move to the entry's `env`:
 * the client expands its variables there as well, and other users of the machine cannot list them.
 */
export function wrapRemote(fields: JsonObject, form: RemoteForm, [command, ...args]: readonly string[]): JsonObject {
  const urlKey = urlKeyOf(fields, form) ?? form.url[0];
  const env: Record<string, Json> = {};
  const headers = Object.entries(tableOf(fields[form.headers])).map(([name, value]) => {
    let variable = HEADER_VARIABLE + name.toUpperCase().replace(/\W/g, "_");
    while (variable in env) variable += "_";
    env[variable] = String(value);
    // Without braces, or Claude Code would look for the variable in its own environment, and warn.
    return `${name}: $${variable}`;
  });
  const changes: Record<string, Json | undefined> = Object.fromEntries(
    [...form.url, form.headers].map((key) => [key, undefined]),
  );
  if (form.variables) {
    const bearer = fields[form.variables.bearer];
    const named = Object.entries(tableOf(fields[form.variables.headers]));
    headers.push(...named.map(([name, variable]) => `${name}: \${${variable}}`));
    if (bearer) headers.push(`Authorization: Bearer \${${bearer}}`);
    changes[form.variables.bearer] = changes[form.variables.headers] = undefined;
    changes[form.variables.passed] = unlessEmpty(
      [...named.map(([, variable]) => variable), bearer].flatMap((name) => name ?? []),
    );
  }
  const local = {
    type: fields.type === undefined ? undefined : "stdio",
    command,
    args: [...args, "--url", String(fields[urlKey]), ...headers.flatMap((header) => ["--header", header])],
    env: unlessEmpty({ ...tableOf(fields.env), ...env }),
  };
  return changed(fields, { ...local, ...changes }, urlKey);
}

/** The reverse of `wrapRemote`. Only `original`, the entry from a backup, knows for sure which transport it named. */
export function unwrapRemote(
  fields: JsonObject,
  form: RemoteForm,
  wrap: WrapCommand,
  original: JsonObject,
): JsonObject {
  const env = tableOf(fields.env);
  const headers: Record<string, string> = {};
  const named: Record<string, string> = {};
  let bearer: string | undefined;
  for (const header of wrap.headers) {
    const [, name = "", value = ""] = /^\s*([^:]*?)\s*:\s*(.*)$/s.exec(header) ?? [];
    const [, prefix, variable] = /^(Bearer )?\$\{(\w+)\}$/.exec(value) ?? [];
    if (!form.variables || variable === undefined || variable in env) {
      headers[name] = value.replace(REFERENCE, (whole, braced, bare) => String(env[braced ?? bare] ?? whole));
    } else if (prefix) bearer = variable;
    else named[name] = variable;
  }
  const isSse = /\/sse\/?(\?|$)/.test(wrap.url ?? "");
  const originalKey = urlKeyOf(original, form);
  const guessedType = form.typed || fields.type ? (isSse ? "sse" : "http") : undefined;
  const ownEnv = Object.entries(env).filter(([name]) => !name.startsWith(HEADER_VARIABLE));
  const remote = {
    type: originalKey ? original.type : guessedType,
    [originalKey ?? (isSse ? "url" : form.url[0])]: wrap.url,
    [form.headers]: unlessEmpty(headers),
    command: undefined,
    args: undefined,
  };
  if (!form.variables) return changed(fields, { ...remote, env: unlessEmpty(Object.fromEntries(ownEnv)) }, "command");
  // Such a client refuses the keys of a local server beside a URL.
  const { variables } = form;
  const local = { env: undefined, cwd: undefined, [variables.passed]: undefined };
  return changed(
    fields,
    { ...remote, ...local, [variables.bearer]: bearer, [variables.headers]: unlessEmpty(named) },
    "command",
  );
}
