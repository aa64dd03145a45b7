import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import type { Call } from "../../base/call.ts";
import type { JsonObject } from "../../base/json.ts";
import { readSmallFile } from "../../judge/disk.ts";
import { listOf, tableOf } from "../fields.ts";
import { textOf } from "../hook/dialect.ts";
import { foldersAbove, type TranscriptFormat, type TranscriptStep, timeOf } from "../transcripts/format.ts";
import { GEMINI_DIALECT } from "./hook.ts";

const ABSOLUTE_PATH = /(?<![^\s"'=])(?:\/|[A-Za-z]:\\)[^\s"']{1,300}/g;
const MAX_TRIED_PATHS = 20;

export const GEMINI_TRANSCRIPTS: TranscriptFormat = {
  dialect: GEMINI_DIALECT,
  folders: ({ home, env }) => [join(env.GEMINI_CLI_HOME || home, ".gemini/tmp")],
  files: /\/(?:session-|chats\/(?:[^/]+\/)?)[^/]*\.jsonl?$/,
  recognises: (row) => "projectHash" in row || row.type === "gemini" || ("sessionId" in row && "messages" in row),
  reader(file) {
    let head: JsonObject | undefined;
    let project = markedProject(file);
    const session = (): TranscriptStep => ({
      kind: "session",
      id: textOf(head?.sessionId),
      roots: project ? [project] : [],
    });
    return function* (row) {
      if (!head) {
        head = row;
        project ??= projectAmong([process.cwd()], head);
        yield session();
      }
      const messages = listOf(row.messages ?? tableOf(row.$set).messages).map(tableOf);
      for (const record of [row, ...messages].flatMap(({ toolCalls }) => listOf(toolCalls).map(tableOf))) {
        if (project === undefined) {
          project = projectAmong(pathsIn(tableOf(record.args)), head);
          if (project !== undefined) yield session();
        }
        yield* stepsOf(record);
      }
    };
  },
};

/** Newer versions name the project in a file beside the folder of chats. */
function markedProject(file: string): string | undefined {
  const chats = foldersAbove(file).find((folder) => /[\\/]chats$/.test(folder));
  return (chats && readSmallFile(join(dirname(chats), ".project_root"))?.trim()) || undefined;
}

/** The transcript itself has only a hash of the project's path, which can confirm a guess. */
function projectAmong(paths: readonly string[], { projectHash }: JsonObject): string | undefined {
  return paths
    .slice(0, MAX_TRIED_PATHS)
    .flatMap((path) => foldersAbove(path))
    .find((folder) => createHash("sha256").update(folder).digest("hex") === projectHash);
}

function pathsIn(args: JsonObject): string[] {
  return Object.entries(args).flatMap(([key, value]) => {
    if (typeof value !== "string") return [];
    return /path|dir/.test(key) ? [value.slice(0, 1000)] : (value.match(ABSOLUTE_PATH) ?? []);
  });
}

/** A call is written again each time that its status changes. */
function* stepsOf(record: JsonObject): Generator<TranscriptStep> {
  const { name, status, result } = record;
  if (typeof name !== "string") return;
  const id = textOf(record.id) ?? "";
  yield { kind: "call", id, call: callOf(name, record), at: timeOf(record.timestamp) };
  if (status !== "success" && status !== "error" && status !== "cancelled") return;
  const responses = listOf(result).map((part) => tableOf(tableOf(part).functionResponse).response ?? part);
  const declined = status === "cancelled" && /User (?:denied|did not allow)/.test(JSON.stringify(responses));
  yield { kind: "result", id, result: responses, failed: status !== "success", declined };
}

/** In `mcp_SERVER_TOOL` both parts may have underscores. The name on the screen tells them apart. */
function callOf(name: string, { displayName, args }: JsonObject): Call {
  const shown = /^(?<tool>\S+) \((?<server>.+) MCP Server\)$/.exec(textOf(displayName) ?? "");
  const parts = (shown ?? /^mcp_(?<server>[^_]+)_(?<tool>.+)$/.exec(name))?.groups;
  return { server: parts?.server ?? GEMINI_DIALECT.client.name, tool: parts?.tool ?? name, arguments: tableOf(args) };
}
