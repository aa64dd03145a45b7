import type { Call } from "../../base/call.ts";
import { LIMITS } from "../../base/limits.ts";
import { matchesWildcard } from "../../base/wildcard.ts";
import { resolvePath } from "../paths.ts";
import type { Findings, Nesting } from "../scope.ts";
import type { World } from "../world.ts";
import { readCode } from "./code.ts";
import { declaredArguments, type Field, fieldsOf, stringAt } from "./fields.ts";
import { readFiles } from "./files.ts";
import { readGitTool } from "./git.ts";
import type { ToolMapping } from "./mapping.ts";
import { meaningOf } from "./meaning/meaning.ts";
import { meaningOfName, type ToolMeaning } from "./meaning/name.ts";
import { readOutward } from "./outward.ts";
import { findingsAt, relayedBy } from "./relayed.ts";
import { emit, type ToolCall } from "./tool-call.ts";

const MAX_PAIRS = 250_000;
const DRY_RUN_KEYS = ["dryRun", "dry_run", "DryRun", "dry-run", "validate_only", "validateOnly"];
const MACHINE_KEYS = [
  "host",
  "hostname",
  "container",
  "container_id",
  "containerId",
  "container_name",
  "pod",
  "pod_name",
  "sandbox_id",
];

/** Reads a call to any tool, from its name, its definition, its arguments and the user's mappings. */
export function readTool(call: Call, mapping: ToolMapping | undefined, world: World, findings: Findings): void {
  readOwnEffects(call, mapping, world, findings);
  if (mapping?.does) return;
  for (const { call: inner, at } of relayedBy(call)) {
    if (findings.effects.length > LIMITS.effectsPerCall) return;
    readTool(inner, mappingFor(inner, world), world, findingsAt(at, findings));
  }
}

function readOwnEffects(original: Call, mapping: ToolMapping | undefined, world: World, findings: Findings): void {
  const meaning = meaningOf(original, mapping?.does, world.definition);
  const { notable, strings } = fieldsOf(original.arguments, mapping?.arguments, world.definition);
  const { server, tool, arguments: args } = original;
  const nesting = nestingOf(original, meaning, notable, world);
  const call: ToolCall = { server, tool, arguments: args, notable, strings, meaning, world, findings, nesting };

  if (notable.length > 1 && pairsIn(notable) > MAX_PAIRS) {
    emit(call, undefined, { kind: "unreadable", detail: "it sends too many files to too many places" });
    return;
  }
  if (!mapping?.does && readGitTool(call)) return;
  readCode(call);
  const hasCode = findings.effects.length > 0;
  if (!hasCode && isDryRun(call)) {
    emit(call, undefined, {
      kind: "action",
      detail: `${meaning.words.join(" ")}, as a dry run`,
      content: strings.join("\n"),
    });
    return;
  }
  readOutward(call, readFiles(call));
}

/** Files times destinations, which bounds the work: each destination is judged with every file. */
function pairsIn(fields: readonly Field[]): number {
  const targets = fields.filter(({ role }) => role === "url" || role === "recipient" || role === "goal").length;
  return targets * fields.filter(({ role }) => role === "path" || role === "local" || role === "origin").length;
}

/** Later mappings refine earlier ones. */
export function mappingFor({ server, tool }: Call, { mappings }: World): ToolMapping | undefined {
  let merged: ToolMapping | undefined;
  for (const mapping of mappings) {
    if (!matchesWildcard(mapping.tool, tool) || !matchesWildcard(mapping.server ?? "*", server)) continue;
    merged = { tool, does: mapping.does ?? merged?.does, arguments: { ...merged?.arguments, ...mapping.arguments } };
  }
  return merged;
}

/** A dry-run flag counts only if the tool declares it. A server would ignore any other, and really act. */
function isDryRun({ arguments: args, meaning, world }: ToolCall): boolean {
  if (meaning.words.includes("dryrun")) return true;
  const key = DRY_RUN_KEYS.find((one) => args[one] === true);
  return key !== undefined && key in (declaredArguments(world.definition) ?? args);
}

function nestingOf(
  { tool, arguments: args }: Call,
  meaning: ToolMeaning,
  fields: readonly Field[],
  world: World,
): Nesting {
  const hasCommand = fields.some(({ role }) => role === "command" || role === "shell");
  const { words } = meaningOfName(tool);
  const inPod = words.includes("pod") || words.includes("pods") ? stringAt(args, ["name"]) : undefined;
  const remote = hasCommand ? (inPod ?? stringAt(args, MACHINE_KEYS)) : undefined;
  const folder = fields.find(
    ({ role, at }) =>
      role === "cwd" || (hasCommand && meaning.act !== "writes" && /^(?:dir|directory|dir_path)$/.test(String(at[0]))),
  );
  const start = remote === undefined ? world.place.cwd : null;
  const cwd = folder ? (resolvePath(folder.value, { world, cwd: start, remote }).absolute ?? null) : start;
  return { cwd, remote };
}
