import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { JsonObject } from "../../base/json.ts";
import { decodeText } from "../../base/text-file.ts";
import type { Config } from "../../config/config.ts";
import { tableOf } from "../fields.ts";
import { isProxied } from "../hook/servers.ts";
import { type Entry, entriesOf, systemFolders } from "../locate.ts";
import { CLAUDE_CODE } from "./config.ts";

interface Search {
  readonly project: string;
  readonly source?: string;
  readonly servers: Config["servers"];
}

/** `scope` is Claude Code's word for where it is configured. */
type ScopedEntry = Entry & { readonly scope: "local" | "project" | "user"; readonly folder?: string };

export function toolPrefix(server: string): string {
  return `mcp__${server.replace(/[^\w-]/g, "_")}__`;
}

/**
 * The server behind an MCP tool's name, and whether a proxy guards it. When in doubt it does not: asking twice is
 * better than never. So a server from a plugin or a connector is unguarded, as is one whose name is configured in
 * several places of which one is unguarded.
 */
export async function findServer(
  tool: string,
  { project, source, servers }: Search,
): Promise<{ name: string; guarded: boolean }> {
  const named = configuredEntries(resolve(project)).filter(({ name }) => tool.startsWith(toolPrefix(name)));
  const inScope = named.filter(({ scope }) => source === undefined || scope === source);
  const winners = inScope.filter(({ scope, folder }) => scope === "local" && folder === resolve(project));
  const candidates = inScope.filter(
    (entry) => winners.includes(entry) || !winners.some(({ name }) => name === entry.name),
  );
  for (const { name, fields } of candidates) {
    if (!(await isProxied(fields, CLAUDE_CODE, servers))) return { name, guarded: false };
  }
  return { name: candidates[0]?.name ?? tool.split("__")[1] ?? "", guarded: candidates.length > 0 };
}

function configuredEntries(project: string): ScopedEntry[] {
  const folders = [project];
  for (let folder = project; folder !== dirname(folder); folder = dirname(folder)) folders.push(dirname(folder));
  const own = CLAUDE_CODE.userFiles(systemFolders()).flatMap((file) => entriesOf(readJson(file), CLAUDE_CODE));
  return [
    ...own.flatMap((entry): ScopedEntry[] => {
      if (entry.path[0] !== "projects") return [{ ...entry, scope: "user" }];
      const folder = resolve(String(entry.path[1]));
      return folders.includes(folder) ? [{ ...entry, scope: "local", folder }] : [];
    }),
    ...folders
      .flatMap((folder) => entriesOf(readJson(join(folder, ".mcp.json")), { sections: [["mcpServers"]] }))
      .map((entry): ScopedEntry => ({ ...entry, scope: "project" })),
  ];
}

/** Claude Code starts no server from a file that is not plain JSON. */
function readJson(file: string): JsonObject {
  try {
    return tableOf(JSON.parse(decodeText(readFileSync(file), file)));
  } catch {
    return {};
  }
}
