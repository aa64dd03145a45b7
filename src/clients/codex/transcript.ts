import { join } from "node:path";
import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import { listOf, tableOf } from "../fields.ts";
import { parsedOrText, textOf } from "../hook/dialect.ts";
import { type CallStep, namedCall, type TranscriptFormat, type TranscriptStep, timeOf } from "../transcripts/format.ts";
import { CODEX_DIALECT } from "./hook.ts";
import { callsInScript } from "./script-calls.ts";

const ROWS = /^(?:session_meta|turn_context|response_item|event_msg|(?:function|local_shell|custom_tool)_call)$/;
const SHELL_TOOLS = /^(?:exec_command|shell|shell_command|local_shell|container\.exec)$/;
const DECLINED = /^(?:Wall time: .*\n)?(?:aborted by user$|.{0,40}rejected by user)/;

export const CODEX_TRANSCRIPTS: TranscriptFormat = {
  dialect: CODEX_DIALECT,
  folders: ({ home, env }) =>
    ["sessions", "archived_sessions"].map((name) => join(env.CODEX_HOME || join(home, ".codex"), name)),
  files: /\/rollout-[^/]*\.jsonl(?:\.zst)?$/,
  recognises: (row) => ROWS.test(String(row.type)) || "record_type" in row,
  reader() {
    let session: { readonly id: string | undefined; readonly hasProject: boolean } | undefined;
    let turnFolder: string | undefined;
    return function* (row) {
      // The oldest versions write an item without a row around it.
      const item = isObject(row.payload) ? row.payload : row;
      if (row.type === "session_meta" || row.type === "turn_context") turnFolder = textOf(item.cwd) ?? turnFolder;
      else if (item.type === "message" && turnFolder === undefined) turnFolder = folderInMessage(item);
      // A fork has its parent's `session_meta` after its own.
      if (!session || (!session.hasProject && turnFolder !== undefined)) {
        session = { id: row.type === "session_meta" ? textOf(item.id) : session?.id, hasProject: !!turnFolder };
        const roots = [turnFolder, ...listOf(item.runtime_workspace_roots)].flatMap((root) => textOf(root) ?? []);
        yield { kind: "session", id: session.id, roots };
      }
      if (row.type === "event_msg") return;
      for (const step of stepsIn(item, timeOf(row.timestamp)))
        yield step.kind === "call" ? { ...step, cwd: folderOf(step.cwd, turnFolder) } : step;
    };
  },
};

function folderInMessage({ content }: JsonObject): string | undefined {
  const text = textOf(tableOf(listOf(content)[0]).text) ?? "";
  return /^<environment_context>\s*(?:<cwd>|Current working directory: )([^<\n]+)/.exec(text)?.[1];
}

function folderOf(workdir: string | undefined, turnFolder: string | undefined): string | undefined {
  const isRelative = workdir !== undefined && !/^(?:[A-Za-z]:)?[\\/~]/.test(workdir);
  return isRelative && turnFolder !== undefined ? `${turnFolder}/${workdir}` : (workdir ?? turnFolder);
}

function stepsIn(item: JsonObject, at: number | undefined): TranscriptStep[] {
  const id = textOf(item.call_id) ?? "";
  const name = textOf(item.name) ?? "";
  const step = (tool: string, input: Json | undefined, callId = id): TranscriptStep =>
    input === undefined ? { kind: "unknown" } : { kind: "call", id: callId, at, ...callOf(tool, input) };
  switch (item.type) {
    case "function_call": {
      const args = typeof item.arguments === "string" ? parsedOrText(item.arguments || "{}") : item.arguments;
      const server = /^mcp__.+?(?=(?:__)?$)/.exec(textOf(item.namespace) ?? "")?.[0];
      return [step(server === undefined ? name : `${server}__${name}`, isObject(args) ? args : undefined)];
    }
    case "local_shell_call":
      return [step("local_shell", item.action)];
    case "custom_tool_call": {
      if (name !== "exec") return [step(name, item.input)];
      const calls = callsInScript(textOf(item.input) ?? "") ?? [{ name, input: undefined }];
      // A script has one result, which goes to its last call.
      return calls.map((one, index) => step(one.name, one.input, index === calls.length - 1 ? id : `${id}.${index}`));
    }
    case "function_call_output":
    case "custom_tool_call_output": {
      const result = item.output ?? "";
      return [{ kind: "result", id, result, declined: typeof result === "string" && DECLINED.test(result) }];
    }
    default:
      return [];
  }
}

/** The hook gets each of the shell tools as `Bash`. */
function callOf(name: string, input: Json): Pick<CallStep, "call" | "cwd"> {
  const args = isObject(input) ? input : { input };
  const own = (tool: string, rest: JsonObject) => namedCall(tool, rest, CODEX_DIALECT);
  if (name === "apply_patch") return { call: own(name, { patch: args.input ?? args.patch }) };
  if (!SHELL_TOOLS.test(name)) return { call: own(name, args) };
  const command = args.cmd ?? args.command;
  const [program, option, script] = listOf(command).map(textOf);
  const cwd = textOf(args.workdir ?? args.working_directory);
  if (program === "apply_patch") return { call: own(program, { patch: option }), cwd };
  const isScript = /(?:^|\/)(?:ba|z)?sh$/.test(program ?? "") && /^-l?c$/.test(option ?? "");
  return { call: own("Bash", { command: isScript && listOf(command).length === 3 ? script : command }), cwd };
}
