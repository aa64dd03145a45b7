import type { JsonObject } from "../../base/json.ts";
import { wordSet } from "../word-list.ts";
import { asText, isSet, stringAt } from "./fields.ts";
import { meaningOfName } from "./meaning/name.ts";
import { quoted, type ToolCall } from "./tool-call.ts";

/** A git server's tools are git's subcommands, so they are read as the command line that they stand for. */

const SUBCOMMANDS = wordSet(`add blame branch checkout clean clone commit diff fetch gc init log merge pull push rebase
  reflog remote reset restore revert rm show stash status switch tag worktree`);

const FLAGS: readonly (readonly [keys: readonly string[], flag: string])[] = [
  [["force"], "--force"],
  [["forceWithLease", "force_with_lease"], "--force-with-lease"],
  [["hard"], "--hard"],
  [["dryRun", "dry_run"], "--dry-run"],
  [["delete"], "--delete"],
  [["mirror"], "--mirror"],
  [["staged"], "--staged"],
  [["amend"], "--amend"],
  [["noVerify", "no_verify"], "--no-verify"],
  [["directories"], "-d"],
  [["ignored"], "-x"],
];

const OPERANDS = [
  "remote",
  "url",
  "branch",
  "branchName",
  "branch_name",
  "name",
  "tagName",
  "refspec",
  "target",
  "ref",
  "commit",
];

export function readGitTool(call: ToolCall): boolean {
  const { words } = meaningOfName(call.tool);
  if (words[0] !== "git" && call.server !== "git") return false;
  const subcommand = words.find((word) => SUBCOMMANDS.has(word));
  if (!subcommand || call.notable.some((field) => field.role === "command" || field.isMapped)) return false;
  const args = call.arguments;
  const line = [
    subcommand,
    ...modeOf(subcommand, words, args),
    ...FLAGS.filter(([keys]) => isSet(args, keys)).map(([, flag]) => flag),
    ...OPERANDS.map((key) => args[key]).filter((value) => typeof value === "string"),
    ...filesOf(args),
  ];
  const folder = stringAt(args, ["repo_path", "repoPath", "path", "cwd"]);
  const command = `${folder ? `cd ${quoted(folder)} && ` : ""}git ${line.map(quoted).join(" ")}`;
  call.findings.scope([], "").read("shell", command);
  return true;
}

function modeOf(subcommand: string, words: readonly string[], args: JsonObject): string[] {
  const inName = words.find((word) => /^(?:hard|force|delete|drop|clear|remove|pop|list)$/.test(word));
  const mode = stringAt(args, ["mode", "operation", "action"]) ?? inName;
  if (subcommand === "clean") return ["--force"];
  if (mode === undefined) return [];
  if (/^(?:stash|remote|worktree|reflog)$/.test(subcommand)) return [mode];
  return /^(?:hard|soft|mixed|force|delete|list|abort)$/.test(mode) ? [`--${mode}`] : [];
}

function filesOf(args: JsonObject): string[] {
  const files = args.files ?? args.paths;
  return Array.isArray(files) && files.length > 0 ? ["--", ...files.map(asText)] : [];
}
