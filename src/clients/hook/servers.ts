import type { Call } from "../../base/call.ts";
import type { JsonObject } from "../../base/json.ts";
import type { Client } from "../client.ts";
import { readWrapCommand } from "../command-line.ts";
import { type Entry, entriesOf, findFiles } from "../locate.ts";
import { isServed } from "../served.ts";
import type { HookEvent, HookSurroundings } from "./dialect.ts";
import { settingsWith } from "./settings.ts";

/** Whether a proxy guards the server of an entry, so that the hook can leave its calls alone. */
export async function isProxied(
  fields: JsonObject,
  client: Client,
  servers: HookSurroundings["servers"],
): Promise<boolean> {
  return readWrapCommand(fields) !== undefined || isServed(fields, client, servers);
}

export async function configuredEntries(client: Client, { folders }: HookSurroundings): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const { file } of findFiles([client], folders)) entries.push(...entriesOf(await settingsWith("", file), client));
  return entries;
}

/**
 * The call behind a tool whose name starts with its server's, or `undefined` if a proxy will judge it. When in doubt
 * the hook judges it: asking twice is better than never. `otherwise` stands for a server that is in none of the client's files.
 */
export async function prefixedCall(
  { dialect: { client }, tool, arguments: args }: HookEvent,
  surroundings: HookSurroundings,
  prefixesOf: (server: string) => string[],
  otherwise: Call,
): Promise<Call | undefined> {
  let isConfigured = false;
  for (const { name, fields } of await configuredEntries(client, surroundings)) {
    const prefix = prefixesOf(name).find((one) => tool.startsWith(one));
    if (prefix === undefined) continue;
    if (!(await isProxied(fields, client, surroundings.servers)))
      return { server: name, tool: tool.slice(prefix.length), arguments: args };
    isConfigured = true;
  }
  return isConfigured ? undefined : otherwise;
}
