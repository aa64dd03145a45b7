import { isObject, type Json } from "../../base/json.ts";

/** Members of an MCP content block that are not for reading. */
const WRAPPING = new Set(["type", "mimeType", "annotations", "_meta", "blob", "isError", "resultType"]);

/** What the agent gets to read of an MCP result, a hook's response, any other JSON or plain text. */
export function resultText(result: Json): string {
  if (typeof result === "string") return result;
  const only = onlyText(result);
  if (only !== undefined) return only;
  const lines: string[] = [];
  const seen = new Set<string>();
  const pending: [key: string, value: Json | undefined][] = [["", result]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [key, value] = next;
    if (Array.isArray(value)) {
      for (let index = value.length - 1; index >= 0; index--) pending.push([key, value[index]]);
    } else if (isObject(value)) {
      const isMedia = value.type === "image" || value.type === "audio";
      const members = isMedia
        ? []
        : Object.entries(value).filter(
            ([name, part]) => !WRAPPING.has(name) || (name === "type" && typeof part === "string" && part.length > 20),
          );
      for (const member of members.reverse()) pending.push(member);
    } else if (value !== null && value !== undefined && value !== "") {
      // Structured content mostly repeats the text. A member's name stays, since it may mark a secret.
      const line = /^(?:|text|content|stdout|stderr|output|result)$/.test(key) ? String(value) : `${key}: ${value}`;
      if (!seen.has(line)) lines.push(line);
      seen.add(line);
    }
  }
  return lines.join("\n");
}

/** Most results are one block of text, so this fast path spares every call the general walk. */
function onlyText(result: Json): string | undefined {
  if (!isObject(result) || !Array.isArray(result.content) || result.content.length !== 1) return undefined;
  const [block] = result.content;
  if (!isObject(block) || typeof block.text !== "string") return undefined;
  for (const key in result) if (key !== "content" && !WRAPPING.has(key)) return undefined;
  return block.text;
}
