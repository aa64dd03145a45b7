import type { ToolDefinition } from "../base/call.ts";
import { canonicalJson, isObject, type Json, type JsonObject, type JsonPath } from "../base/json.ts";
import type { Span } from "../effects/effect.ts";
import { fullDiff, lineDiff } from "./line-diff.ts";
import type { DiffLine, MarkedRange, Part } from "./review.ts";

/** The names under which editing tools take the text to find and the text to put there. */
const EDIT_PAIRS = [
  ["oldText", "newText"],
  ["old_text", "new_text"],
  ["oldString", "newString"],
  ["old_string", "new_string"],
  ["old_str", "new_str"],
  ["old", "new"],
  ["search", "replace"],
] as const;

const PATCH_SIGNS: Readonly<Record<string, DiffLine["kind"]>> = { "+": "added", "-": "removed", " ": "same" };

type MarksAt = (path: JsonPath, text: string) => MarkedRange[];

/** A call's arguments, each value a part, with `spans` marked. Marked parts come first. */
export function argumentParts(args: JsonObject, spans: readonly Span[]): Part[] {
  const byArgument = new Map<string, Span[]>();
  for (const span of spans) {
    const key = JSON.stringify(span.argument);
    byArgument.set(key, byArgument.get(key) ?? []);
    byArgument.get(key)?.push(span);
  }
  const marksAt: MarksAt = (path, text) =>
    merged(
      (byArgument.get(JSON.stringify(path)) ?? []).map(({ start, end }) => [start, end > start ? end : text.length]),
    );
  const parts = Object.keys(args).length > 0 ? partsOf(args, [], marksAt) : [];
  return [...parts.filter(isMarked), ...parts.filter((part) => !isMarked(part))];
}

/** What changed in a tool's definition. */
export function definitionPart(before: ToolDefinition, after: ToolDefinition): Part {
  const flat = (definition: ToolDefinition): string => leavesOf(JSON.parse(canonicalJson(definition)), []).join("\n");
  return { name: "changed definition", diff: lineDiff(flat(before), flat(after)) };
}

function leavesOf(value: Json | undefined, path: JsonPath): string[] {
  const children = childrenOf(value);
  if (children.length === 0) return [`${nameOf(path)}: ${textOf(value)}`];
  return children.flatMap(([key, child]) => leavesOf(child, [...path, key]));
}

function partsOf(value: Json | undefined, path: JsonPath, marksAt: MarksAt): Part[] {
  const children = childrenOf(value);
  if (children.length === 0) return [leafPart(textOf(value), path, marksAt)];
  if (Array.isArray(value) && value.every((item) => childrenOf(item).length === 0)) {
    return [listPart(value, path, marksAt)];
  }
  const pair = isObject(value)
    ? EDIT_PAIRS.find((keys) => keys.every((key) => typeof value[key] === "string"))
    : undefined;
  return children.flatMap(([key, child]) => {
    if (pair && key === pair[0]) return [];
    if (pair && key === pair[1]) return [editPart(value as JsonObject, pair, path, marksAt)];
    return partsOf(child, [...path, key], marksAt);
  });
}

function leafPart(text: string, path: JsonPath, marksAt: MarksAt): Part {
  const [name, marks] = [nameOf(path), marksAt(path, text)];
  if (!/(patch|diff)$/i.test(name) || !/^[+-]/m.test(text)) return { name, text, marks };
  let offset = 0;
  const diff = text.split("\n").map((line): DiffLine => {
    const kind = PATCH_SIGNS[line.charAt(0)];
    const rest = kind ? line.slice(1) : line;
    offset += line.length + 1;
    return { kind: kind ?? "same", text: rest, marks: within(marks, offset - 1 - rest.length, rest.length) };
  });
  return { name, diff };
}

/** A list of plain values on one line, like a command's words. Quotes show where a value with spaces ends. */
function listPart(items: readonly Json[], path: JsonPath, marksAt: MarksAt): Part {
  const whole = marksAt(path, " ").length > 0;
  const marks: MarkedRange[] = [];
  let text = "";
  for (const [index, item] of items.entries()) {
    const word = /^[^\s"]+$/.test(textOf(item)) ? textOf(item) : JSON.stringify(item);
    if (index > 0) text += " ";
    if (whole || marksAt([...path, index], word).length > 0) marks.push([text.length, text.length + word.length]);
    text += word;
  }
  return { name: `${nameOf(path)}[]`, text, marks };
}

function editPart(
  edit: JsonObject,
  [oldKey, newKey]: readonly [string, string],
  path: JsonPath,
  marksAt: MarksAt,
): Part {
  const [before, after] = [textOf(edit[oldKey]), textOf(edit[newKey])];
  const [oldMarks, newMarks] = [marksAt([...path, oldKey], before), marksAt([...path, newKey], after)];
  let [oldOffset, newOffset] = [0, 0];
  const diff = fullDiff(before, after).map(({ kind, text }) => {
    const marks =
      kind === "removed" ? within(oldMarks, oldOffset, text.length) : within(newMarks, newOffset, text.length);
    if (kind !== "added") oldOffset += text.length + 1;
    if (kind !== "removed") newOffset += text.length + 1;
    return { kind, text, marks };
  });
  return { name: path.length > 0 ? nameOf(path) : `${oldKey} → ${newKey}`, diff };
}

function childrenOf(value: Json | undefined): [string | number, Json | undefined][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

function textOf(value: Json | undefined): string {
  return typeof value === "string" ? value : JSON.stringify(value ?? null);
}

function nameOf(path: JsonPath): string {
  return path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("");
}

function merged(marks: MarkedRange[]): MarkedRange[] {
  const apart: [number, number][] = [];
  for (const [start, end] of marks.sort(([a], [b]) => a - b)) {
    const last = apart.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else apart.push([start, end]);
  }
  return apart;
}

/** The marks on one line of a text, as offsets into that line. */
function within(marks: readonly MarkedRange[], offset: number, length: number): MarkedRange[] {
  return marks
    .filter(([start, end]) => start < offset + length && end > offset)
    .map(([start, end]) => [Math.max(0, start - offset), Math.min(length, end - offset)]);
}

function isMarked(part: Part): boolean {
  return "diff" in part ? part.diff.some((line) => line.marks?.length) : part.marks.length > 0;
}
