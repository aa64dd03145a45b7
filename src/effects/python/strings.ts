import { literal, type Node, operation, SyntaxFault } from "../code/tree.ts";
import type { PythonNode } from "./syntax.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  a: "\x07",
  b: "\b",
  f: "\f",
  v: "\v",
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

function unescaped(body: string): string {
  return body.replace(
    /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[0-7]{1,3}|[\s\S])/g,
    (whole, code: string) => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
      return code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole);
    },
  );
}

/** A string or an f-string. `field` turns the inside of a pair of braces into a node. */
export function lowerString(syntax: PythonNode, field: (replacement: PythonNode) => Node): Node {
  const [opening = "", prefix = "", quote = ""] = /^(\w*)("""|'''|"|')/.exec(syntax.text) ?? [];
  if (!syntax.text.endsWith(quote) || syntax.text === opening) throw new SyntaxFault(syntax.start);
  const formats = syntax.name === "FormatString";
  const piece = (from: number, to: number): Node => {
    const raw = syntax.text.slice(from, to);
    const body = formats ? raw.replace(/([{}])\1/g, "$1") : raw;
    return literal(syntax, /r/i.test(prefix) ? body : unescaped(body));
  };
  const parts: Node[] = [];
  let done = opening.length;
  for (const child of syntax.children.filter(({ name }) => name === "FormatReplacement")) {
    const from = child.offset - syntax.offset;
    const marks = child.children.some((one) => one.name === "FormatConversion" && one.text === "!r");
    const around = literal(child, marks ? "'" : "");
    parts.push(piece(done, from), around, field(child), around);
    done = from + child.text.length;
  }
  const last = piece(done, -quote.length);
  return parts.length === 0
    ? last
    : operation(
        syntax,
        "template",
        [...parts, last].filter((part) => part.type !== "literal" || part.value !== ""),
      );
}
