import { resolvePath } from "../paths.ts";
import type { Field } from "./fields.ts";
import type { ToolCall } from "./tool-call.ts";

/** A file's header in a unified diff, or in the `*** Update File:` form that agents write. */
const HEADER =
  /^(?:\*\*\* (?<verb>Add File|Update File|Delete File|Move to): (?<named>.+)|--- (?:a\/)?(?<old>[^\t\n]+)(?:\t.*)?\n\+\+\+ (?:b\/)?(?<fresh>[^\t\n]+).*)/gm;

/** Reads a patch as a change to each file that it names. */
export function readPatch(call: ToolCall, { at, value }: Field): void {
  const scope = call.findings.scope(at, value, call.nesting);
  const headers = [...value.matchAll(HEADER)];
  for (const [position, { 0: header, index, groups: { verb, named, old, fresh } = {} }] of headers.entries()) {
    const range = { start: index, end: index + header.length };
    const isDeleted = verb === "Delete File" || fresh?.trim() === "/dev/null";
    const path = resolvePath((named ?? (isDeleted ? old : fresh) ?? "").trim(), scope);
    const lines = value.slice(range.end, headers[position + 1]?.index).split("\n");
    const content = lines.flatMap((line) => (line.startsWith("+") ? [line.slice(1)] : [])).join("\n");
    const isWhole = verb === "Add File" || old?.trim() === "/dev/null";
    scope.emit(
      isDeleted ? { kind: "delete", path } : { kind: "write", path, content, traits: isWhole ? [] : ["partial"] },
      range,
    );
  }
}
