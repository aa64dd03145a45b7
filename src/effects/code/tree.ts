import type { Range } from "../scope.ts";

export type Primitive = string | number | boolean | null;

/** Where an assignment puts a new variable. Without one it goes to the nearest variable of that name. */
export type Declaration = "block" | "function";

interface Shapes {
  literal: { value: Primitive };
  name: { name: string };
  module: { name: string };
  member: { object: Node; key: Node; computed: boolean };
  /** Keyword arguments are pairs. */
  call: { callee: Node; args: readonly Node[] };
  pair: { key: Node; value: Node };
  spread: { value: Node };
  /** Operators are Python's, with `template` for text that is put together and `slice` for `a:b:c`. */
  operation: { operator: string; operands: readonly Node[] };
  list: { items: readonly Node[] };
  record: { entries: readonly Node[] };
  /** Parameters are patterns: names, lists, records, spreads, and assignments for defaults. */
  function: { name: string; parameters: readonly Node[]; body: Node; decorators: readonly string[] };
  class: { name: string; bases: readonly Node[]; body: readonly Node[] };
  assign: { target: Node; value: Node; declares?: Declaration };
  /** `if`, `a ? b : c`, and with a subject `match` and `switch`. */
  branch: { subject?: Node; arms: readonly NodeOf<"arm">[] };
  /** Without a test it is the `else`, the default case, or a handler of every error. */
  arm: { test?: Node; body: Node };
  /** Its value is the list of its body's values, so it is also a comprehension. */
  loop: { target?: Node; over?: Node; test?: Node; body: Node; declares?: Declaration };
  try: { body: Node; handlers: readonly NodeOf<"arm">[]; cleanup?: Node };
  exit: { how: "return" | "yield" | "throw" | "break"; value?: Node };
  /** Python's `global` and `nonlocal`. */
  outer: { names: readonly string[] };
  block: { body: readonly Node[]; scoped?: boolean };
}

type Shape = { [Type in keyof Shapes]: { readonly type: Type } & Readonly<Shapes[Type]> }[keyof Shapes];

/** The one syntax tree that Python and JavaScript are both turned into. */
export type Node = Range & Shape;
export type NodeOf<Type extends keyof Shapes> = Extract<Node, { readonly type: Type }>;

export function node<Type extends keyof Shapes>(type: Type, at: Range, fields: Shapes[Type]): NodeOf<Type> {
  return { type, start: at.start, end: at.end, ...fields } as unknown as NodeOf<Type>;
}

export const literal = (at: Range, value: Primitive): Node => node("literal", at, { value });
export const block = (at: Range, body: readonly Node[]): Node => node("block", at, { body });

export function operation(at: Range, operator: string, operands: readonly Node[]): Node {
  return node("operation", at, { operator, operands });
}

export function member(at: Range, object: Node, name: string): Node {
  return node("member", at, { object, key: literal(at, name), computed: false });
}

/** Visits `root` and all below it, outermost first. Where `visit` gives `false`, it goes no deeper. */
export function walk(root: Node, visit: (node: Node) => unknown): void {
  if (visit(root) === false) return;
  for (const field of Object.values(root) as unknown[]) {
    if (typeof field !== "object" || field === null) continue;
    if (!Array.isArray(field)) walk(field as Node, visit);
    else for (const item of field) if (typeof item === "object") walk(item, visit);
  }
}

/** Source that its language would refuse. */
export class SyntaxFault extends Error {
  constructor(readonly offset: number) {
    super("syntax error");
  }
}
