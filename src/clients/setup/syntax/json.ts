import jsonc, { type Node, type ParseError } from "jsonc-parser";
import { InputError } from "../../../base/errors.ts";
import { isObject, type Json } from "../../../base/json.ts";
import { type FileSyntax, type ParsedItem, type ParsedValue, plainData } from "./syntax.ts";

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

/** JSON as editors take it: with comments and trailing commas. */
export const JSON_SYNTAX: FileSyntax = {
  parse(text, file) {
    const errors: ParseError[] = [];
    const root = jsonc.parseTree(text, errors, OPTIONS);
    const [first] = errors;
    if (first) {
      const lines = text.slice(0, first.offset).split(/\r\n?|\n/);
      const cause = jsonc
        .printParseErrorCode(first.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      throw new InputError(`${file}:${lines.length}:${(lines.at(-1) ?? "").length + 1}: not valid JSON: ${cause}`);
    }
    const document = root ? plainData(jsonc.getNodeValue(root)) : {};
    if (!isObject(document)) throw new InputError(`${file}:1:1: the file must hold a JSON object`);
    return document;
  },
  scan(text) {
    const root = jsonc.parseTree(text, [], OPTIONS);
    return root ? located(root) : { start: 0, end: 0 };
  },
  stringOrComment: /"(?:[^"\\]|\\.)*"|(\/\/[^\r\n]*|\/\*[\s\S]*?\*\/)/g,
  writeValue,
  writeKey: (key) => `${JSON.stringify(key[0])}: `,
};

function located(node: Node): ParsedValue {
  const items = node.children?.map((child, index): ParsedItem => {
    const [key, value] = child.type === "property" ? (child.children ?? []) : [];
    return {
      start: child.offset,
      end: child.offset + child.length,
      key: [key?.value ?? index],
      value: located(value ?? child),
    };
  });
  return { start: node.offset, end: node.offset + node.length, items };
}

function writeValue(value: Json, indent: string): string {
  const isWords = Array.isArray(value) && value.every((item) => typeof item === "string");
  return isWords ? `[${value.map((word) => JSON.stringify(word)).join(", ")}]` : JSON.stringify(value, null, indent);
}
