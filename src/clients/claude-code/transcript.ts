import { join } from "node:path";
import { type Call, RESOURCE_READ } from "../../base/call.ts";
import type { JsonObject } from "../../base/json.ts";
import { listOf, tableOf } from "../fields.ts";
import { textOf } from "../hook/dialect.ts";
import { foldersAbove, namedCall, type TranscriptFormat, type TranscriptStep, timeOf } from "../transcripts/format.ts";
import { CLAUDE_CODE_DIALECT } from "./hook.ts";

export const CLAUDE_CODE_TRANSCRIPTS: TranscriptFormat = {
  dialect: CLAUDE_CODE_DIALECT,
  folders: ({ home, env }) => [join(env.CLAUDE_CONFIG_DIR || join(home, ".claude"), "projects")],
  files: /\.jsonl$/,
  recognises: (row) => (row.type === "user" || row.type === "assistant") && "message" in row,
  reader(file) {
    let session: { readonly id: string | undefined; readonly cwd: string | undefined } | undefined;
    return function* (row) {
      if (!("message" in row)) return;
      const [id, cwd] = [textOf(row.sessionId) ?? session?.id, textOf(row.cwd)];
      if (!session || id !== session.id || (session.cwd === undefined && cwd !== undefined)) {
        session = { id, cwd };
        yield { kind: "session", id, roots: cwd === undefined ? [] : [projectOf(cwd, file)] };
      }
      yield* stepsIn(row, cwd);
    };
  },
};

/** A subagent may start in a subfolder. The transcript lies in a folder that is named after the project itself. */
function projectOf(cwd: string, file: string): string {
  const names = new Set(file.split(/[\\/]/));
  return foldersAbove(cwd).find((folder) => names.has(folder.replace(/[^a-zA-Z0-9]/g, "-"))) ?? cwd;
}

function* stepsIn(row: JsonObject, cwd: string | undefined): Generator<TranscriptStep> {
  const blocks = listOf(tableOf(row.message).content).map(tableOf);
  for (const block of blocks) {
    if (block.type === "tool_use" && typeof block.name === "string") {
      const call = callOf(block.name, tableOf(block.input));
      yield { kind: "call", id: textOf(block.id) ?? "", call, at: timeOf(row.timestamp), cwd, isClientFolder: true };
    } else if (block.type === "tool_result") {
      // `toolUseResult` is what the hook gets, but it does not say which block it belongs to.
      const result = (blocks.length === 1 ? row.toolUseResult : undefined) ?? block.content ?? "";
      const failed = block.is_error === true;
      const declined = failed && wasDeclined(row, block);
      yield { kind: "result", id: textOf(block.tool_use_id) ?? "", result, failed, declined };
    }
  }
}

function callOf(name: string, args: JsonObject): Call {
  const { server, uri } = args;
  if (name === "ReadMcpResourceTool" && typeof server === "string")
    return { server, tool: RESOURCE_READ, arguments: { uri } };
  return namedCall(name, args, CLAUDE_CODE_DIALECT);
}

/** Older versions say so only in the words that they give the model. */
function wasDeclined(row: JsonObject, { content }: JsonObject): boolean {
  if (row.toolCallEnded === "stopped_during_run") return false;
  if (row.toolDenialByPerson === true || tableOf(row.permissionDecision).source === "user_reject") return true;
  return typeof content === "string" && content.startsWith("The user doesn't want to");
}
