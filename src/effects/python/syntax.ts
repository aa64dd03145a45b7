import { lazyModule } from "../../base/lazy-module.ts";
import { SyntaxFault } from "../code/tree.ts";
import type { Range } from "../scope.ts";
import { type Repaired, repair } from "./repair.ts";

const lezer = lazyModule<typeof import("@lezer/python")>("@lezer/python");

/** A node of the concrete syntax tree, without comments. Its range is in the source as written. */
export interface PythonNode extends Range {
  readonly name: string;
  readonly text: string;
  /** Where `text` starts in the text that was parsed. */
  readonly offset: number;
  readonly children: readonly PythonNode[];
}

type Parser = ReturnType<typeof lezer>["parser"];

let parser: Parser | undefined;

function parseStrictly({ text, originalOffset }: Repaired): ReturnType<Parser["parse"]> {
  // Recovery from errors would be slow, and a guess.
  parser ??= lezer().parser.configure({ strict: true });
  try {
    return parser.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new SyntaxFault(originalOffset(Number(/\d+/.exec(error.message)?.[0] ?? 0)));
  }
}

export function parseSyntax(source: string): PythonNode {
  const repaired = repair(source);
  const { text, originalOffset } = repaired;
  const cursor = parseStrictly(repaired).cursor();
  const convert = (): PythonNode => {
    const { name, from, to } = cursor;
    // The parser gives up on a very deep tree by marking a part of it as an error.
    if (cursor.type.isError) throw new RangeError("nested too deeply");
    const children: PythonNode[] = [];
    if (cursor.firstChild()) {
      do if (cursor.name !== "Comment") children.push(convert());
      while (cursor.nextSibling());
      cursor.parent();
    }
    return {
      name,
      text: text.slice(from, to),
      offset: from,
      start: originalOffset(from),
      end: originalOffset(to),
      children,
    };
  };
  return convert();
}

/** The runs of nodes between separators. */
export function splitAt(nodes: readonly PythonNode[], ...separators: string[]): PythonNode[][] {
  const runs: PythonNode[][] = [[]];
  for (const node of nodes) {
    if (separators.includes(node.name)) runs.push([]);
    else runs.at(-1)?.push(node);
  }
  return runs.filter((run) => run.length > 0);
}

export const childNamed = (parent: PythonNode, name: string): PythonNode | undefined =>
  parent.children.find((child) => child.name === name);
